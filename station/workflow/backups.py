"""Backing a log up, and putting a backup back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from db import checking, copying, links, opening, restoring, sqlite
from db.engine import Database
from db.errors import LogDamaged
from db.location import Location
from station.workflow import verification
from station.workflow.errors import LogError, UsageError
from station.workflow.logbook import Logbook, own_log

RESTORE = "restore"


@dataclass(frozen=True)
class Restored:
    location: str
    records: int
    set_aside: Path | None  # the log that was there before


def back_up(logbook: Logbook, target: Path, *, overwrite: bool = False) -> list[str]:
    """Returns the heads of the copy. Without `overwrite`, only an earlier backup of this log is replaced."""
    target = target.expanduser().resolve()
    if target.is_dir() or not target.parent.is_dir():
        raise UsageError(f"Cannot write {target}. Give the name of a file in a folder that exists.")
    if target.name.endswith(sqlite.SIDE_FILES):
        raise UsageError(f"SQLite keeps names such as {target.name} for itself. Choose another.")
    if target.exists():
        _refuse_to_replace(logbook, target, overwrite)
    elif sqlite.has_write_ahead_file(target):
        raise UsageError(f"{target}-wal belongs to a log that is in use or was moved. Choose another name.")
    copying.back_up(logbook.database, target)
    with Database(Location.parse(target)) as copy, copy.reading() as connection:
        return [verification.head_text(head) for head in links.heads(connection)]


def restore(backup: Path, db: str | None, operator: str | None = None, *, unsound: bool = False) -> Restored:
    """The backup is only read. `unsound` takes one that does not pass `verify`."""
    location = Location.parse(db or own_log())
    path = location.path.resolve() if location.path else None
    if not backup.is_file():
        raise UsageError(f"There is no backup at {backup}.")
    if path and path.exists() and (not path.is_file() or path.samefile(backup)):
        raise UsageError(f"{path} cannot be replaced by the backup. Name the log to restore with --db.")
    set_aside = None
    with _scratch_file(path) as copy_path:
        with _opened_as_it_is(backup) as source:
            copying.copy_to_file(source, copy_path)
        with Logbook(copy_path) as copy:  # this migrates a backup of an older format
            findings = verification.verify(copy)
            if not findings.sound and not unsound:
                raise LogError(
                    f"The backup {backup} does not pass the check. {findings.problems[0].text} "
                    "Nothing was restored. Take another backup, or take this one as it is with --force."
                )
            if path is None:
                with Logbook(db) as server:
                    restoring.fill_server(server.database, copy.database)
        if path:
            set_aside = _replace(path, copy_path)
    with Logbook(db, operator=operator) as logbook:
        logbook.leave_chain("a backup was restored")
        logbook.add_event(
            RESTORE, backup.name, heads=findings.heads, set_aside=str(set_aside) if set_aside else None
        )
    return Restored(str(location), findings.records, set_aside)


def _replace(path: Path, copy: Path) -> Path | None:
    try:
        return restoring.replace_file(path, copy, f"replaced-{datetime.now(UTC):%Y%m%d-%H%M%S}")
    except OSError as error:
        raise LogError(f"The log {path} cannot be replaced: {error.strerror}. Is it in use?") from None


@contextmanager
def _scratch_file(beside: Path | None) -> Iterator[Path]:
    """On the log's own disk, so that it can take the log's place in one step."""
    try:
        if beside:
            beside.parent.mkdir(parents=True, exist_ok=True)
        scratch = TemporaryDirectory(prefix=".restoring-", dir=beside and beside.parent)
    except OSError as error:
        raise LogError(f"The backup cannot be copied to {error.filename}: {error.strerror}.") from None
    with scratch as folder:
        yield Path(folder) / "copy.db"


@contextmanager
def _opened_as_it_is(path: Path) -> Iterator[Database]:
    with Database(Location.parse(path)) as database:
        try:
            version = opening.checked_version(database)
        except LogDamaged:
            version = None
        if version is None:
            raise LogError(f"{path} is not a Tristim log, or is damaged. Take another backup.")
        yield database


def _refuse_to_replace(logbook: Logbook, target: Path, overwrite: bool) -> None:
    is_the_log = logbook.location.path and target.samefile(logbook.location.path)
    if is_the_log or not target.is_file() or sqlite.has_write_ahead_file(target):
        raise UsageError(f"{target} is in use, perhaps as a log. Choose another name for the backup.")
    if overwrite or not target.stat().st_size:
        return
    if not _is_earlier_copy(logbook, target):
        raise UsageError(
            f"{target} exists, and holds something that this log does not. "
            "Choose another name, or replace it with --force."
        )
    if _has_broken_chain(logbook):
        raise LogError(
            f"The log {logbook.location} does not pass `tristim verify`, and {target} may be its last sound "
            "copy. Keep that file, and back up under another name."
        )


def _has_broken_chain(logbook: Logbook) -> bool:
    with logbook.database.reading() as connection, sqlite.with_any_text(connection):
        return any(checking.breaks(connection, lambda records: None))


def _is_earlier_copy(logbook: Logbook, path: Path) -> bool:
    try:
        with _opened_as_it_is(path) as other, other.reading() as connection:
            its_heads = links.heads(connection)
    except LogError:
        return False
    with logbook.database.reading() as connection:
        return all(links.holds(connection, head) for head in its_heads)
