"""Records copied down from a server. They are in no chain here, so an event of the station's lists them."""

import json
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import sqlalchemy as sa

from db import chain, links, rows, schema
from db.records import EventRecord
from db.rows import Row
from db.writer import Writer

RECEIVED = "received"


class Receipt(NamedTuple):
    kind: str
    record_id: str
    digest: str


def add(writer: Writer, server: str, found: Mapping[tuple[str, str], Row]) -> int:
    """Returns how many were new."""
    present = links.named_rows(writer.connection, found)
    new = [(kind, row) for (kind, record_id), row in found.items() if (kind, record_id) not in present]
    for kind, row in new:
        rows.insert(writer.connection, kind, [row])
    if new:
        listed = [Receipt(kind, row["id"], chain.digest(kind, row)) for kind, row in new]
        detail = json.dumps({"records": listed}, separators=(",", ":"))
        writer.add([EventRecord(kind=RECEIVED, subject=server, detail=detail)])
    return len(new)


def receipts_in(kind: str, row: Row) -> list[Receipt]:
    """None unless the record is such an event. One that was garbled fails its own link."""
    if kind != EventRecord.table or row["kind"] != RECEIVED:
        return []
    try:
        return [Receipt(*map(str, listed)) for listed in json.loads(row["detail"])["records"]]
    except (ValueError, KeyError, TypeError):
        return []


def receipts(connection: sa.Connection) -> Iterator[Receipt]:
    query = schema.event.select().where(schema.event.c.kind == RECEIVED)
    for row in connection.execute(query).all():
        yield from receipts_in(EventRecord.table, row._asdict())
