"""Runs on the product's connection, or, under the `alembic` command, on TWIN_DATABASE_URL."""

from alembic import context
from sqlalchemy import Connection

from twin.store.engines import connect, resolve_url
from twin.store.schema import migration_transaction
from twin.store.tables import metadata


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with migration_transaction(connect(resolve_url(None))) as opened:
        run(opened)
