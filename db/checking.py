"""Holding every record to its link, and every link to the one before."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from db import chain, links, received, rows, schema
from db.links import Link
from db.records import RECORD_TYPES
from db.rows import Row

_LINKS_PER_QUERY = 2000
_NEARBY = 100  # how far to look for the place that a record was moved from

Fault = Literal["edited", "removed", "reordered", "added"]


@dataclass(frozen=True)
class Break:
    """`kind` and `record_id` are empty where the link is gone too; `row` is None where the record is."""

    fault: Fault
    station: str
    seq: int
    kind: str = ""
    record_id: str = ""
    row: Row | None = None
    count: int = 1


def breaks(connection: sa.Connection, on_progress: Callable[[int], None]) -> Iterator[Break]:
    """Those of each chain in its order. `on_progress` is told how many more records were checked."""
    vouched: set[str] = set()  # ids that are accounted for, though not by a link in their own place
    for head in links.heads(connection):
        yield from _in_chain(connection, head.station, vouched, on_progress)
    yield from _among_received(connection, vouched)
    for kind in RECORD_TYPES:
        for row in rows.with_ids(connection, kind, _unlinked(connection, kind) - vouched):
            yield Break("added", row["station"], row["seq"], kind, row["id"], row)


def follows(previous_link: str, link: Link, row: Row | None) -> bool:
    return row is not None and chain.link(previous_link, chain.digest(link.kind, row)) == link.link


def _in_chain(
    connection: sa.Connection, station: str, vouched: set[str], on_progress: Callable[[int], None]
) -> Iterator[Break]:
    is_branch = chain.trunk_of(station) is not None
    seq = links.start(connection, station)
    previous = links.link_at(connection, station, seq) or ""
    may_look_around = True  # it is slow, and the first break is the one that matters
    while some := links.following(connection, station, seq, _LINKS_PER_QUERY):
        found = links.linked_rows(connection, some)
        for link in some:
            row = found.get((link.kind, link.record_id))
            place = (station, link.seq, link.kind, link.record_id)
            if gap := link.seq - seq - 1:
                yield Break("removed", station, seq + 1, count=gap)
            if row is None:
                yield Break("removed", *place)
            elif (row["station"], row["seq"]) != (chain.station_of(station), link.seq):
                yield Break("reordered", *place, row)
            elif not gap and not follows(previous, link, row):
                moved = may_look_around and _was_moved(connection, link, row)
                may_look_around = False
                yield Break("reordered" if moved else "edited", *place, row)
            if row and (is_branch or (row["station"], row["seq"]) != (station, link.seq)):
                vouched.add(link.record_id)
            seq, previous = link.seq, link.link
        on_progress(len(some))


def _was_moved(connection: sa.Connection, link: Link, row: Row) -> bool:
    """Whether the record is as it was logged, but under another number nearby."""
    nearby = links.following(connection, link.station, link.seq - _NEARBY, 2 * _NEARBY)
    hashes = {"", *(other.link for other in nearby)}
    for seq in range(max(link.seq - _NEARBY, 1), link.seq + _NEARBY):
        digest = chain.digest(link.kind, {**row, "seq": seq})
        if seq != link.seq and any(chain.link(previous, digest) in hashes for previous in hashes):
            return True
    return False


def _among_received(connection: sa.Connection, vouched: set[str]) -> Iterator[Break]:
    receipts = sorted(set(received.receipts(connection)))
    found = links.named_rows(connection, ((receipt.kind, receipt.record_id) for receipt in receipts))
    for kind, record_id, digest in receipts:
        vouched.add(record_id)
        row = found.get((kind, record_id))
        if row is None:
            yield Break("removed", "", 0, kind, record_id)
        elif chain.digest(kind, row) != digest:
            yield Break("edited", row["station"], row["seq"], kind, record_id, row)


def _unlinked(connection: sa.Connection, kind: str) -> set[str]:
    table, link = schema.metadata.tables[kind], schema.chain.c
    linked = sa.exists().where(
        link.station == table.c.station,
        link.seq == table.c.seq,
        link.kind == kind,
        link.record_id == table.c.id,
        links.numbered_after(0),
    )
    return set(connection.scalars(sa.select(table.c.id).where(~linked)))
