"""An open log, with the station and the operator who write to it."""

import getpass
import json
import platform
import secrets
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from db import queries
from db.engine import LOCK_WAIT_S, Database
from db.errors import LogError
from db.location import Location
from db.records import EventRecord, Record, timestamp
from db.versions import make_current
from db.writer import Writer
from station.workflow.settings import Settings, home_folder

Clock = Callable[[], datetime]

to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


@dataclass(frozen=True)
class Event:
    """Something that a person did: calibrating, voiding, retiring, releasing a lot."""

    id: str
    kind: str
    subject: str
    reason: str
    detail: dict[str, Any]
    time: datetime
    operator: str
    station: str

    @classmethod
    def from_record(cls, record: EventRecord) -> Self:
        return cls(
            id=record.id,
            kind=record.kind,
            subject=record.subject,
            reason=record.reason,
            detail=json.loads(record.detail),
            time=datetime.fromisoformat(record.logged_at),
            operator=record.operator,
            station=record.station,
        )


class Logbook:
    """Safe to share between threads. `db` is a file, a PostgreSQL URL, or None for the user's own log."""

    def __init__(
        self,
        db: str | Path | None = None,
        *,
        operator: str | None = None,
        must_exist: bool = False,
        clock: Clock = lambda: datetime.now(UTC),
        lock_wait_s: float = LOCK_WAIT_S,
    ) -> None:
        self.location = Location.parse(db or _own_log())
        if must_exist and self.location.path and not self.location.path.exists():
            raise LogError(f"There is no log at {self.location}. Check the path given with --db.")
        self.database = Database(self.location, lock_wait_s)
        try:
            make_current(self.database)
        except BaseException:
            self.database.close()
            raise
        self.now = clock
        self.settings = Settings(self.location)
        self.operator: str = operator or self.settings.get("operator") or _login_name()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.close()

    @property
    def station(self) -> str:
        """The name of this station's chain. A copy of the log file gets a new one, so chains never fork."""
        if not self.settings.get("station"):
            self.settings.remember(station=f"{platform.node() or 'station'}-{secrets.token_hex(4)}")
        return str(self.settings.get("station"))

    def change_operator(self, name: str) -> None:
        self.operator = name.strip() or _login_name()
        self.settings.remember(operator=self.operator)

    @contextmanager
    def writing(self) -> Iterator[Writer]:
        """For a write that depends on a look-up: nobody else writes in between."""
        with self.database.writing() as connection:
            yield Writer(connection, self.station, self.operator, timestamp(self.now()))

    def add(self, records: Iterable[Record]) -> None:
        """All or nothing, and durable on return."""
        with self.writing() as writer:
            writer.add(records)

    def add_event(self, kind: str, subject: str, reason: str = "", **detail: Any) -> Event:
        record = EventRecord(kind=kind, subject=subject, reason=reason, detail=to_json(detail))
        self.add([record])
        return Event.from_record(record)

    def events(
        self,
        kinds: Collection[str] | None = None,
        *,
        subject: str | None = None,
        since: datetime | None = None,
        before: datetime | None = None,
    ) -> list[Event]:
        """Oldest first."""
        with self.database.reading() as connection:
            records = queries.events(
                connection,
                kinds,
                subject=subject,
                since=timestamp(since) if since else None,
                before=timestamp(before) if before else None,
            )
        return [Event.from_record(record) for record in records]


def _own_log() -> Path:
    folder = home_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LogError(f"The log's folder {folder} cannot be made: {error.strerror}. Use --db.") from None
    return folder / "tristim.db"


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "operator"
