"""Writing a file so that it is either whole or not there."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from station.formats.errors import FormatError


@contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields an empty file beside `target`, which takes its place only if the block succeeds."""
    shown = Path(target)
    final = Path(os.path.realpath(shown))
    if final.exists() and not final.is_file():
        raise FormatError(f"Cannot write {shown}: it is a folder or a device. Give the name of a file.")
    if not final.parent.is_dir():
        raise FormatError(f"Cannot write {shown}: the folder {shown.parent} does not exist.")
    draft = final.with_name(f".{final.stem[:40]}.{os.urandom(4).hex()}.part{final.suffix}")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if final.exists():
            draft.chmod(final.stat().st_mode)
        draft.replace(final)
    except OSError as error:
        advice = " Is it open in another program?" if isinstance(error, PermissionError) else ""
        raise FormatError(f"Cannot write {shown}: {error.strerror or error}.{advice}") from error
    finally:
        with suppress(OSError):
            draft.unlink()
