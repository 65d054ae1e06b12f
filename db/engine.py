"""Connections, transactions, and the engines' errors as sentences."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from db.errors import LogError
from db.location import Location

LOCK_WAIT_S = 5.0
_WRITERS_LOCK = 0x7472_6973  # any number that all writers to one PostgreSQL database agree on

_DAMAGED = "is damaged. Keep the file as it is, and restore the latest backup."
_SQLITE_ADVICE = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Close that program, then try again.",
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Free some space, then try again.",
    sqlite3.SQLITE_READONLY: "is read-only. Allow writing to it and to its folder, then try again.",
    sqlite3.SQLITE_IOERR: "met a disk error. Check that the disk is connected and has room, then try again.",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that its folder exists and that you may write there.",
    sqlite3.SQLITE_NOTADB: "is not a Tristim log, or is damaged. Choose another file, or restore a backup.",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
}


class Database:
    def __init__(self, location: Location, lock_wait_s: float = LOCK_WAIT_S) -> None:
        self.location = location
        self._engine = _sqlite(location, lock_wait_s) if location.path else _postgres(location, lock_wait_s)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A connection that sees the log as it was at its first query, and holds up no writer."""
        with self._explained(), self._engine.connect() as connection:
            if self.location.path:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """The only writer until the block ends. What it wrote is then durable, or all undone."""
        with self._explained(), self._engine.begin() as connection:
            if self.location.path:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_WRITERS_LOCK)))
            yield connection

    def use_write_ahead_log(self) -> None:
        """This changes the file, so it waits until the file is known to be ours."""
        if self.location.path:
            with self._explained(), self._engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            raise LogError(f"The log {self.location} {_advice(error.orig, self.location)}") from None


def _advice(cause: BaseException | None, location: Location) -> str:
    said = str(cause).strip().partition("\n")[0]
    if location.path:
        primary_code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
        return _SQLITE_ADVICE.get(primary_code, f"cannot be used ({said}). Run `tristim verify` on it.")
    return f"cannot be used: {said}. Check the address, the network and the server, then try again."


def _sqlite(location: Location, lock_wait_s: float) -> sa.Engine:
    # With isolation_level None, sqlite3 leaves BEGIN to us.
    engine = sa.create_engine(location.url, connect_args={"timeout": lock_wait_s, "isolation_level": None})

    @sa.event.listens_for(engine, "connect")
    def survive_power_cuts(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute("PRAGMA synchronous=FULL")
        connection.execute("PRAGMA fullfsync=ON")  # on macOS a plain fsync stops at the drive's cache

    return engine


def _postgres(location: Location, lock_wait_s: float) -> sa.Engine:
    settings = {"connect_timeout": 5, "options": f"-c lock_timeout={round(lock_wait_s * 1000)}"}
    try:
        return sa.create_engine(location.url, pool_pre_ping=True, connect_args=settings)
    except ImportError:
        raise LogError(
            'PostgreSQL needs an extra part. In the Tristim folder, run: pip install ".[postgres]"'
        ) from None
