"""Finding what a server has that a station needs."""

from collections.abc import Collection, Mapping

import sqlalchemy as sa

from db import chain, links, queries, received
from db.engine import Database
from db.errors import LogError
from db.measurements import VOID
from db.records import EventRecord, RevisionRecord
from db.rows import Row
from db.schema import event, measurement, revision


def lacking(log: Database, server: Database, event_kinds: Collection[str]) -> dict[tuple[str, str], Row]:
    """By kind and id: revisions, events of these kinds, and voids of the log's own measurements."""
    with log.reading() as here:
        stations = [head.station for head in links.heads(here)]
    with server.reading() as there:
        offered = _offered(there, event_kinds, stations)
    with log.reading() as here:
        wanted = offered - _offered(here, event_kinds, stations)
    if not wanted:
        return {}
    with server.reading() as there:
        found = links.named_rows(there, sorted(wanted))
        _refuse_changed(there, server, found)
    return found


def _offered(
    connection: sa.Connection, event_kinds: Collection[str], stations: Collection[str]
) -> set[tuple[str, str]]:
    published = sa.select(revision.c.id, revision.c.import_id).where(queries.is_published(revision))
    revisions = connection.execute(published).all()
    is_own = sa.exists().where(measurement.c.id == event.c.subject, measurement.c.station.in_(stations))
    events = {
        *connection.scalars(sa.select(event.c.id).where(event.c.kind.in_(event_kinds))),
        *connection.scalars(sa.select(event.c.id).where(event.c.kind == VOID, is_own)),
        *(row.import_id for row in revisions if row.import_id),  # these make imported standards visible
    }
    return {(RevisionRecord.table, row.id) for row in revisions} | {
        (EventRecord.table, id_) for id_ in events
    }


def _refuse_changed(there: sa.Connection, server: Database, found: Mapping[tuple[str, str], Row]) -> None:
    """A standard that was edited on the server must not enter a station's log with a fresh digest."""
    chains = [head.station for head in links.heads(there)]
    receipts = None
    for (kind, record_id), row in found.items():
        digest = chain.digest(kind, row)
        own_chains = (name for name in chains if chain.station_of(name) == row["station"])
        if any(_is_linked(there, name, row["seq"], digest) for name in own_chains):
            continue
        receipts = receipts or set(received.receipts(there))
        if (kind, record_id, digest) not in receipts:
            raise LogError(
                f"The {kind} {record_id} on {server.location} is not as it was logged, so nothing was "
                "brought down. Run `tristim verify` on the server."
            )


def _is_linked(connection: sa.Connection, station: str, seq: int, digest: str) -> bool:
    previous = links.link_at(connection, station, seq - 1) or ""
    return chain.link(previous, digest) == links.link_at(connection, station, seq)
