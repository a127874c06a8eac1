"""Bringing a database's schema up to date, while other processes may be doing the same."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, func, inspect, select, text

from twin.store.engines import StoreError, location_of
from twin.store.tables import SCHEMA_VERSION

# Beside this package both in a checkout and in a wheel. An import could find some other `migrations`.
MIGRATIONS = Path(__file__).parents[2] / "migrations"
POSTGRESQL_LOCK_KEY = int.from_bytes(b"twin")

# Alembic keeps the running migration in module globals.
_one_thread = threading.Lock()


def stored_version(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))


def migrate(engine: Engine) -> None:
    with engine.connect() as connection:
        if stored_version(connection) == SCHEMA_VERSION:
            return

    # Alembic is slow to import, and most starts do not need it.
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _one_thread, migration_transaction(engine) as connection:
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        version = stored_version(connection)
        if version is not None and version not in known:
            raise StoreError.because(
                f"{location_of(engine.url)} was written by a newer version of Machine Twin, or by another program "
                f"(its schema is {version}, and this version's is {SCHEMA_VERSION}); nothing was changed"
            )
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


@contextmanager
def migration_transaction(engine: Engine) -> Iterator[Connection]:
    """One process at a time, and all or nothing."""
    with engine.connect().execution_options(writes=True) as connection:
        if engine.dialect.name == "sqlite":
            with _foreign_keys_checked_last(connection):
                yield connection
        else:
            with connection.begin():
                connection.execute(select(func.pg_advisory_xact_lock(POSTGRESQL_LOCK_KEY)))
                yield connection


@contextmanager
def _foreign_keys_checked_last(connection: Connection) -> Iterator[None]:
    # SQLite alters a table by copying and dropping it, which enforced keys would take for a deletion.
    # The switch works only outside a transaction, hence the driver's own cursor.
    cursor = connection.connection.cursor()
    cursor.execute("PRAGMA foreign_keys = OFF")
    try:
        with connection.begin():
            yield
            if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise StoreError.because(f"the table {orphan[0]} refers to missing rows; nothing was changed")
    finally:
        cursor.execute("PRAGMA foreign_keys = ON")
