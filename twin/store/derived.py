"""Keeping what took long to compute. Nothing here waits for a writer or fails: what is missing is computed again."""

import hashlib
import json
import logging
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, exc, select
from sqlalchemy.dialects import postgresql, sqlite

from twin.store.database import Database
from twin.store.engines import BUSY_TIMEOUT_S, StoreError
from twin.store.tables.derived import derived

log = logging.getLogger(__name__)

MOST_ROWS = 5000
PATIENCE_MS = 50


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


def recall(database: Database, keys: Collection[str]) -> dict[str, Any]:
    """By key, what is kept and can be read."""
    found = {}
    with suppress(StoreError), database.reading() as connection:
        for key, content in connection.execute(select(derived.c.key, derived.c.content).where(derived.c.key.in_(keys))):
            with suppress(zlib.error, ValueError):
                found[key] = json.loads(zlib.decompress(content))
    return found


def keep(database: Database, contents: Mapping[str, Any]) -> None:
    """Store these if the database takes them at once, and drop the oldest rows. It is no act for the journal."""
    if not contents:
        return
    made_at = datetime.now(UTC)
    rows = [
        {"key": key, "made_at": made_at, "content": zlib.compress(json.dumps(contents[key]).encode(), 1)}
        for key in sorted(contents)
    ]
    insert = (sqlite if database.engine.dialect.name == "sqlite" else postgresql).insert(derived)
    newer = {name: insert.excluded[name] for name in ("made_at", "content")}
    oldest = select(derived.c.key).order_by(derived.c.made_at.desc()).offset(MOST_ROWS)
    try:
        with database.engine.connect() as connection, _impatient_writing(connection):
            connection.execute(insert.on_conflict_do_update(index_elements=["key"], set_=newer), rows)
            connection.execute(derived.delete().where(derived.c.key.in_(oldest)))
    except exc.SQLAlchemyError as error:
        log.debug("Derived data was not kept: %s", type(error).__name__)


@contextmanager
def _impatient_writing(connection: Connection) -> Iterator[None]:
    connection.execution_options(writes=True)
    if connection.dialect.name == "postgresql":
        with connection.begin():
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = {PATIENCE_MS}")
            yield
        return
    driver: Any = connection.connection.driver_connection
    driver.execute(f"PRAGMA busy_timeout = {PATIENCE_MS}")
    try:
        with connection.begin():
            yield
    finally:
        driver.execute(f"PRAGMA busy_timeout = {1000 * BUSY_TIMEOUT_S}")
