"""Adding records to the end of a station's chain."""

from collections import defaultdict
from collections.abc import Iterable

import sqlalchemy as sa

from db import chain, links, rows
from db.records import Record
from db.rows import Row


class Writer:
    """Works inside `Database.writing`, whose lock keeps the chain's head still."""

    def __init__(self, connection: sa.Connection, station: str, operator: str, logged_at: str) -> None:
        self.connection = connection
        self.head = links.head(connection, station)
        self._operator = operator
        self._logged_at = logged_at

    def add(self, records: Iterable[Record]) -> None:
        station, seq, link = self.head.station, self.head.seq, self.head.link
        new_rows: dict[str, list[Row]] = defaultdict(list)
        for record in records:
            seq += 1
            record.station, record.seq, record.logged_at = station, seq, self._logged_at
            record.operator = record.operator or self._operator
            row = rows.row_of(record)
            link = chain.link(link, chain.digest(record.table, row))
            new_rows[record.table].append(row)
            new_rows["chain"].append(
                {"station": station, "seq": seq, "kind": record.table, "record_id": record.id, "link": link}
            )
        for table, added in new_rows.items():
            rows.insert(self.connection, table, added)
        self.head = chain.Head(station, seq, link)
