"""Adding records to the end of a station's chain."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa

from db import chain, schema
from db.records import Record


def chain_head(connection: sa.Connection, station: str) -> chain.Head:
    links = schema.chain.c
    last = connection.execute(
        sa.select(links.seq, links.link).where(links.station == station).order_by(links.seq.desc()).limit(1)
    ).first()
    return chain.Head(station, *last) if last else chain.Head(station)


class Writer:
    """Works inside `Database.writing`, whose lock keeps the chain's head still."""

    def __init__(self, connection: sa.Connection, station: str, operator: str, logged_at: str) -> None:
        self.connection = connection
        self._station = station
        self._operator = operator
        self._logged_at = logged_at

    def add(self, records: Iterable[Record]) -> None:
        head = chain_head(self.connection, self._station)
        seq, link = head.seq, head.link
        rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for record in records:
            seq += 1
            record.station, record.seq, record.logged_at = self._station, seq, self._logged_at
            record.operator = record.operator or self._operator
            row = _row(record)
            link = chain.link(link, chain.digest(record.table, row))
            rows[record.table].append(row)
            rows["chain"].append(
                {
                    "station": self._station,
                    "seq": seq,
                    "kind": record.table,
                    "record_id": record.id,
                    "link": link,
                }
            )
        for table, new_rows in rows.items():
            self.connection.execute(schema.metadata.tables[table].insert(), new_rows)


def _row(record: Record) -> dict[str, Any]:
    """The values as every engine will give them back, since they are hashed before they are stored."""
    row = {name: getattr(record, name) for name in record.__dataclass_fields__ if name != "table"}
    for name, value in row.items():
        if isinstance(value, float):
            row[name] = float(value) + 0.0  # SQLite drops the sign of a zero
        elif isinstance(value, str) and not value.isprintable():
            row[name] = storable_text(value)
    return row


def storable_text(text: str) -> str:
    """PostgreSQL holds no NUL, and neither engine holds what a broken console encoding leaves."""
    return text.replace("\0", "").encode("utf-8", "replace").decode("utf-8")
