"""Telling whether a database is ours, and bringing it to today's format."""

from pathlib import Path

import sqlalchemy as sa

from db.engine import Database
from db.errors import LogError

VERSION_TABLE = "tristim_version"
VERSIONS = ("0001",)  # repeats db/migrations, so that opening a current log need not load Alembic


def make_current(database: Database) -> None:
    with database.reading() as connection:
        version = _stored_version(connection, database)
    database.use_write_ahead_log()
    if version != VERSIONS[-1]:
        with database.writing() as connection:
            _upgrade(connection)


def _stored_version(connection: sa.Connection, database: Database) -> str | None:
    """None for an empty database. Anything that we must not write to is refused."""
    tables = sa.inspect(connection).get_table_names()
    if not tables:
        return None
    if VERSION_TABLE not in tables:
        raise LogError(
            f"{database.location} is another program's database, not a Tristim log. It was left untouched. "
            "Choose another with --db."
        )
    version: str | None = connection.scalar(
        sa.select(sa.column("version_num")).select_from(sa.table(VERSION_TABLE))
    )
    if version not in VERSIONS:
        raise LogError(
            f"The log {database.location} was written by a newer Tristim (format {version}). "
            "It was left untouched. Update Tristim to open it."
        )
    return version


def _upgrade(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")
