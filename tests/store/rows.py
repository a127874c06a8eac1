"""Reading whole databases without the code that copies them, and loading a release's dump."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from uuid import UUID

from sqlalchemy import JSON, Uuid

from twin.store.engines import connect, resolve_url
from twin.store.tables import metadata
from twin.store.tables.base import UtcTime

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.sql"))


def load(release, file):
    """Gives the database's URL."""
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA synchronous = OFF")
        connection.executescript(release.read_text(encoding="utf-8"))
    return f"sqlite:///{file}"


def all_rows(url, *, without=("workers",)):
    """By table. JSON is compared as text, so the order of keys counts, and its null is not None."""
    engine, rows = connect(resolve_url(url)), {}
    with engine.connect() as connection:
        for name in metadata.tables.keys() - set(without):
            columns = list(metadata.tables[name].columns)
            cast = "::text" if engine.dialect.name == "postgresql" else ""
            wanted = ", ".join(f'"{each.name}"{cast if isinstance(each.type, JSON) else ""}' for each in columns)
            found = connection.exec_driver_sql(f"SELECT {wanted} FROM {name}")
            rows[name] = sorted((tuple(map(_plain, columns, row)) for row in found), key=repr)
    engine.dispose()
    return rows


def execute(url, *statements):
    """Gives the rows of the last one, if it has any."""
    engine = connect(resolve_url(url))
    with engine.begin() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement)
        rows = result.all() if result.returns_rows else None
    engine.dispose()
    return rows


def _plain(column, value):
    if value is None:
        return None
    if isinstance(column.type, UtcTime):
        return datetime.fromisoformat(value + "Z") if isinstance(value, str) else value.astimezone(UTC)
    if isinstance(column.type, Uuid):
        return UUID(str(value))
    if isinstance(column.type, JSON) and not isinstance(value, str):
        return json.dumps(value)
    return int(value) if isinstance(value, bool) else value
