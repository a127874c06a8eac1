"""Bringing a database up to date as it is opened, while other processes may be doing the same."""

import logging
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import Connection, Engine, exc

from twin.store import schema
from twin.store.engines import StoreError, location_of, read_only
from twin.store.failures import UNICODE_REMEDY

log = logging.getLogger(__name__)


def bring_up_to_date(engine: Engine) -> None:
    """Migrate the database to today's schema, after backing it up."""
    if schema.is_current(known_version(engine)):
        return
    saved = None
    try:
        with schema.migration_transaction(engine) as connection:
            # Another process may have been first.
            version = _known(engine, schema.stored_version(connection))
            if version is not None and not schema.is_current(version):
                saved = _save(engine, version)
            schema.upgrade(connection)
    except BaseException:
        # A service that restarts after each failure would fill the disk with copies of an unchanged database.
        with suppress(exc.DBAPIError, OSError):
            if saved and known_version(engine) == version:
                saved.unlink()
        raise
    if saved:
        log.warning("The database has been upgraded. Its earlier state is saved in %s", saved)


def known_version(engine: Engine) -> str | None:
    """The database's schema version, or None if it has no tables. One from a newer release is refused."""
    if engine.dialect.name == "sqlite":
        # A first look that cannot write: the engine would switch the file to WAL, or fold in a log that a crash left.
        with suppress(sqlite3.Error), closing(read_only(Path(location_of(engine.url)))) as look:
            for [version] in look.execute(f"SELECT version_num FROM {schema.VERSION_TABLE}").fetchall():
                _known(engine, version)
    with engine.connect() as connection:
        version = _known(engine, schema.stored_version(connection))
        if version is None and engine.dialect.name == "postgresql":
            _require_unicode(connection)
        return version


def _require_unicode(connection: Connection) -> None:
    """No shop is begun where a name or a symbol could not be stored. One that already has records still opens."""
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding != "UTF8":
        location = location_of(connection.engine.url)
        raise StoreError.because(f"the database {location} has the encoding {encoding}; {UNICODE_REMEDY}")


def _known(engine: Engine, version: str | None) -> str | None:
    if version is not None and not schema.is_known(version):
        raise StoreError.because(f"{location_of(engine.url)} {schema.refusal_of(version)}")
    return version


def _save(engine: Engine, version: str) -> Path:
    from twin.store.backup_files import BackupError, save_before

    try:
        return save_before(engine, f"upgrade-from-{version}")
    except BackupError as error:
        raise StoreError.because(
            f"{location_of(engine.url)} must be backed up before it is upgraded, so nothing was changed; {error}"
        ) from error
