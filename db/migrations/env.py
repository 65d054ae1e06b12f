"""Alembic's entry point. It runs inside the caller's transaction, so a failed upgrade changes nothing."""

from alembic import context

from db.versions import VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"],
    version_table=VERSION_TABLE,
    render_as_batch=True,
)
context.run_migrations()
