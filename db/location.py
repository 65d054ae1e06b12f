"""Where a log is: a SQLite file or a PostgreSQL database."""

from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from db.errors import LogError

_POSTGRES_SCHEMES = ("postgres", "postgresql", "postgresql+psycopg")


@dataclass(frozen=True)
class Location:
    url: sa.URL
    path: Path | None

    @classmethod
    def parse(cls, text: str | Path) -> "Location":
        text = str(text)
        if "://" not in text:
            return cls._file(text)
        try:
            url = sa.make_url(text)
        except (sa.exc.ArgumentError, ValueError):
            # The text is not repeated: it may hold a password.
            raise LogError(
                "The log's address is not understood. Write it as postgresql://USER@HOST/DATABASE."
            ) from None
        if url.drivername == "sqlite" and url.database:
            return cls._file(url.database)
        if url.drivername not in _POSTGRES_SCHEMES:
            raise LogError(f"A log is a file or a postgresql:// address; {url.drivername}:// is neither.")
        return cls(url.set(drivername="postgresql+psycopg"), None)

    @classmethod
    def _file(cls, name: str) -> "Location":
        path = Path(name).expanduser().absolute()
        return cls(sa.URL.create("sqlite", database=str(path)), path)

    def __str__(self) -> str:
        """Safe to show: no password."""
        if self.path:
            return str(self.path)
        url = self.url
        return sa.URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database
        ).render_as_string()
