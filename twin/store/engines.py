"""From a database's URL to an engine that is safe to share between threads and processes."""

import re
import sqlite3
import time
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Dialect, Engine, QueuePool, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError
from sqlalchemy.pool import ConnectionPoolEntry

from twin.base import settings
from twin.base.problems import InputError

BUSY_TIMEOUT_S = 30
CONNECT_TIMEOUT_S = 10
KEPT_CONNECTIONS = 15
DRIVERS = {
    "sqlite": "sqlite",
    "sqlite+pysqlite": "sqlite",
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "postgresql+psycopg": "postgresql+psycopg",
    "postgresql+psycopg2": "postgresql+psycopg",
}
URL_FORMS = "must look like sqlite:///shop.db or postgresql://user:password@host/database"


class StoreError(InputError):
    """The database cannot be used. The request itself may be sound."""

    @classmethod
    def because(cls, message: str) -> "StoreError":
        return cls("TWIN_DATABASE_URL", message)


def resolve_url(given: str | None) -> URL:
    """The given URL, else the setting's, else that of the default file."""
    text = given or settings.database_url()
    if text is None:
        return URL.create("sqlite", database=str(_default_file()))
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise StoreError.because(URL_FORMS) from None
    if url.drivername not in DRIVERS:
        raise StoreError.because(f"{url.drivername} is not supported; the URL {URL_FORMS}")
    return url.set(drivername=DRIVERS[url.drivername])


def _default_file() -> Path:
    folder = settings.data_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError.because(f"is not set, and the folder {folder} cannot be made: {error.strerror}") from None
    return folder / "twin.db"


def location_of(url: URL) -> str:
    """Where the database is, without any password."""
    if url.drivername == "sqlite":
        return url.database or ":memory:"
    return URL.create("postgresql", url.username, None, url.host, url.port, url.database).render_as_string()


def connect(url: URL) -> Engine:
    try:
        return _sqlite_engine(url) if url.drivername == "sqlite" else _postgresql_engine(url)
    except ImportError:
        raise StoreError.because("PostgreSQL needs its driver: pip install 'psycopg[binary]'") from None
    except (ArgumentError, ValueError):
        raise StoreError.because(URL_FORMS) from None


def read_only(file: Path, *, immutable: bool = False) -> sqlite3.Connection:
    """Open an SQLite file to read. `immutable`, for a file that nobody writes to, takes no locks and adds no files."""
    # SQLite takes no host, so the name of a Windows share has to be part of the path.
    address = re.sub(r"^file://(?!/)", "file:////", file.absolute().as_uri())
    return sqlite3.connect(f"{address}?mode=ro&immutable={immutable:d}", uri=True, timeout=BUSY_TIMEOUT_S)


def _postgresql_engine(url: URL) -> Engine:
    patience = {} if "connect_timeout" in url.query else {"connect_timeout": CONNECT_TIMEOUT_S}
    engine = create_engine(url, pool_pre_ping=True, connect_args=patience | {"client_encoding": "UTF8"})
    event.listen(engine, "connect", _use_iso_dates, insert=True)
    return engine


def _use_iso_dates(connection: Any, _: ConnectionPoolEntry) -> None:
    # The driver reads no other style. As a start-up option it would replace the URL's own, and poolers refuse those.
    connection.execute("SET DateStyle = 'ISO'")
    connection.commit()


def _sqlite_engine(url: URL) -> Engine:
    # A database in memory lives in one connection, so its users take turns.
    # A file's connections cost little, so no thread has to wait for one.
    size, overflow = (1, 0) if location_of(url) == ":memory:" else (KEPT_CONNECTIONS, -1)
    # With no isolation level the driver begins nothing, and `_begin` says which lock to take.
    driver = {"timeout": BUSY_TIMEOUT_S, "check_same_thread": False, "isolation_level": None}
    engine = create_engine(url, poolclass=QueuePool, connect_args=driver, pool_size=size, max_overflow=overflow)
    event.listen(engine, "do_connect", _open)
    event.listen(engine, "checkin", _let_others_in)
    event.listen(engine, "begin", _begin)
    return engine


def _open(_: Dialect, entry: ConnectionPoolEntry, arguments: list[Any], options: dict[str, Any]) -> sqlite3.Connection:
    try:
        return _prepared(sqlite3.connect(*arguments, **options), alone=False)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname not in ("SQLITE_IOERR_SHMOPEN", "SQLITE_IOERR_SHMSIZE"):
            raise
    # A full disk has no room for the index that connections share. One that is alone keeps it in memory.
    entry.info["is_alone"] = True
    return _prepared(sqlite3.connect(*arguments, **options), alone=True)


def _prepared(connection: sqlite3.Connection, *, alone: bool) -> sqlite3.Connection:
    try:
        if alone:
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        _switch_to_wal(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
    except BaseException:
        connection.close()
        raise
    return connection


def _let_others_in(_: sqlite3.Connection | None, entry: ConnectionPoolEntry) -> None:
    if entry.info.pop("is_alone", False):
        entry.invalidate()


def _switch_to_wal(connection: sqlite3.Connection) -> None:
    # Switching a new file to WAL does not wait for a lock as other statements do.
    deadline = time.monotonic() + BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _begin(connection: Connection) -> None:
    # A reader that turns writer fails at once on a busy file; one that locks at the start waits its turn.
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")
