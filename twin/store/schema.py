"""A schema's version, and the migrations between versions."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, Engine, func, inspect, select, text

from twin.store.engines import StoreError
from twin.store.tables import SCHEMA_VERSION

if TYPE_CHECKING:
    from alembic.config import Config

# Beside this package both in a checkout and in a wheel. An import could find some other `migrations`.
MIGRATIONS = Path(__file__).parents[2] / "migrations"
VERSION_TABLE = "alembic_version"
POSTGRESQL_LOCK_KEY = int.from_bytes(b"twin")

# Alembic keeps the running migration in module globals.
_one_thread = threading.Lock()


def stored_version(connection: Connection) -> str | None:
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    return connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))


def is_current(version: str | None) -> bool:
    return version == SCHEMA_VERSION


def is_known(version: str) -> bool:
    if is_current(version):
        return True
    from alembic.script import ScriptDirectory

    return any(script.revision == version for script in ScriptDirectory.from_config(_config()).walk_revisions())


def refusal_of(version: str | None) -> str:
    return (
        "was written by a newer version of Machine Twin, or by another program "
        f"(its schema is {version}, and this version's is {SCHEMA_VERSION}); nothing was changed"
    )


def upgrade(connection: Connection, version: str = "head") -> None:
    from alembic import command

    config = _config()
    config.attributes["connection"] = connection
    with _one_thread:
        command.upgrade(config, version)


def _config() -> "Config":
    # Alembic is slow to import, and most starts do not need it.
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


@contextmanager
def migration_transaction(engine: Engine) -> Iterator[Connection]:
    """The transaction for a migration: one process at a time, and all or nothing."""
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
