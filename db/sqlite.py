"""What is particular to a log in a SQLite file."""

import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from db import schema
from db.errors import LogDamaged, LogError, damaged

SIDE_FILES = ("-wal", "-shm", "-journal")
CHECKED_WHOLE_BYTES = 16 * 2**20  # up to here, checking every page does not slow opening noticeably
_SPARE_BYTES = 256 * 2**10  # one measurement, with the pages of all its indexes, fits in this

_FULL = "cannot grow: the disk is full. Free some space, then try again."
_ADVICE = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Close that program, then try again.",
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_READONLY: "is read-only. Allow writing to it and to its folder, then try again.",
    sqlite3.SQLITE_IOERR: "met a disk error. Check that the disk is connected and not full, then try again.",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that its folder exists and that you may write there.",
}


def create_engine(url: sa.URL, path: Path, lock_wait_s: float, *, read_only: bool) -> sa.Engine:
    engine = sa.create_engine(url, max_overflow=-1)
    was_there = False
    write_ahead = side_file(path, "-wal")

    @sa.event.listens_for(engine, "do_connect")
    def connect(_dialect: Any, record: Any, *_arguments: Any) -> sqlite3.Connection:
        nonlocal was_there
        if was_there and not path.exists():
            raise LogError(f"The log {path} is gone. Put it back or reconnect its disk, then try again.")
        # Unless told that a write-protected log is immutable, SQLite fails or leaves protected side files.
        frozen = path.is_file() and not _is_writable(path) and not has_write_ahead_file(path)
        connection = sqlite3.connect(
            _uri(path, "immutable=1" if frozen else "mode=ro") if frozen or read_only else path,
            uri=frozen or read_only,
            timeout=lock_wait_s,
            isolation_level=None,  # leaves BEGIN to us
            check_same_thread=False,
        )
        try:
            connection.execute("PRAGMA synchronous=FULL")
            connection.execute("PRAGMA fullfsync=ON")  # on macOS a plain fsync stops at the drive's cache
            connection.execute("PRAGMA journal_size_limit=33554432")
        except sqlite3.Error:
            connection.close()
            raise
        was_there = True
        record.info.update(frozen=frozen, files={path: _identity(path)})
        return connection

    @sa.event.listens_for(engine, "checkout")
    def follow_the_files(_connection: Any, record: Any, _proxy: Any) -> None:
        # An open connection would go on writing to a file that no longer has a name.
        if any(_identity(file) != identity for file, identity in record.info["files"].items()):
            engine.pool.dispose()  # the idle ones too, or the next would share their index of that file
            raise sa.exc.DisconnectionError

    @sa.event.listens_for(engine, "checkin")
    def put_away(_connection: Any, record: Any) -> None:
        if record.info.get("frozen"):
            record.invalidate()
        elif "files" in record.info and (identity := _identity(write_ahead)):
            record.info["files"].setdefault(write_ahead, identity)

    return engine


def explained(cause: BaseException | None, path: Path) -> LogError:
    code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_CORRUPT:
        return damaged(path, "SQLite cannot follow its pages")
    if code == sqlite3.SQLITE_NOTADB:
        return _not_a_log(path)
    advice = _ADVICE.get(code, f"cannot be used ({cause}). Run `tristim verify` on it.")
    return LogError(f"The log {path} {advice}")


def refuse_false_start(path: Path) -> None:
    """SQLite would begin anew in a file of one byte, and delete a write-ahead file that has lost its log."""
    left_behind = _size(side_file(path, "-wal"))  # first, since a new log's own file is written first
    if _size(path) == 1:
        raise _not_a_log(path)
    if left_behind and not _size(path):
        raise LogDamaged(
            f"The log {path} is gone or empty, but its newest records are still in {path.name}-wal. "
            "Put the log back, or a backup with `tristim restore BACKUP`. To begin anew, move that file away."
        )


def check_room(path: Path) -> None:
    if shutil.disk_usage(path.parent).free < _SPARE_BYTES:
        raise LogError(f"The log {path} {_FULL}")


def check_quickly(connection: sa.Connection, path: Path) -> None:
    """A small log is read whole; of a big one, both ends of each table, where new records go."""
    if path.stat().st_size <= CHECKED_WHOLE_BYTES:
        check_pages(connection, path, "quick_check")
        return
    present = sa.inspect(connection).get_table_names()
    for table in (name for name in schema.metadata.tables if name in present):
        first, last = ("station", "station DESC") if table == "chain" else ("rowid", "rowid DESC")
        for order in (first, last):
            connection.exec_driver_sql(f"SELECT * FROM {table} ORDER BY {order} LIMIT 1").all()


def check_pages(connection: sa.Connection, path: Path, pragma: str = "integrity_check") -> None:
    """`integrity_check` also holds each index to its table."""
    finding = str(connection.exec_driver_sql(f"PRAGMA {pragma}(1)").scalar())
    if finding != "ok":
        raise damaged(path, finding.splitlines()[-1])


@contextmanager
def with_any_text(connection: sa.Connection) -> Iterator[None]:
    """Text that is no longer UTF-8 is read with escapes, so that its record can be named."""
    driver = connection.connection.driver_connection
    if not isinstance(driver, sqlite3.Connection):
        yield
        return
    driver.text_factory = partial(str, encoding="utf-8", errors="backslashreplace")
    try:
        yield
    finally:
        driver.text_factory = str


def side_file(path: Path, suffix: str) -> Path:
    real = path.resolve()
    return real.with_name(real.name + suffix)


def has_write_ahead_file(path: Path) -> bool:
    """The log is then open somewhere, or was when its program died."""
    return side_file(path, "-wal").exists()


def _not_a_log(path: Path) -> LogDamaged:
    return LogDamaged(
        f"{path} is not a Tristim log, or is damaged. It was left untouched. Choose another file with "
        "--db, or put the latest backup in its place with `tristim restore BACKUP`."
    )


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _is_writable(path: Path) -> bool:
    effective = os.access in os.supports_effective_ids
    return all(os.access(place, os.W_OK, effective_ids=effective) for place in (path, path.resolve().parent))


def _uri(path: Path, option: str) -> str:
    # SQLite takes no host name in a URI, so that of a Windows share goes in the path.
    return "file://" + re.sub(r"^file://(?=/)|^file:", "", path.as_uri()) + f"?{option}"


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_dev, found.st_ino
