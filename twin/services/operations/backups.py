"""Saving all records to one file, and bringing them back into a database of either kind.

Both take a database's URL, not an open shop, since opening one would create or upgrade it.
"""

import os
from pathlib import Path

from sqlalchemy import Connection, exc

from twin.base.models import Record
from twin.base.problems import ConflictError
from twin.services.operations import workers
from twin.services.shared.shop import Shop, StoreError
from twin.store import restoring
from twin.store.backup_files import BackupError, dated_file, opened_backup, save_before, write_backup
from twin.store.engines import connect, location_of, resolve_url
from twin.store.failures import cause_of, in_plain_words
from twin.store.upgrading import known_version


class Backup(Record):
    database: str
    file: Path
    size_bytes: int


class Restoration(Record):
    database: str
    file: Path
    rows: dict[str, int]
    """By table."""
    replaced_saved_in: Path | None


def back_up(file: Path, database_url: str | None = None) -> Backup:
    """Save the database to a file, or under a dated name in a folder. It may be in use, and is not changed."""
    url = resolve_url(database_url)
    location = location_of(url)
    # A mistyped setting must not give good backups of nothing, night after night.
    nothing_there = StoreError.because(f"there is no database of Machine Twin at {location}")
    if url.drivername == "sqlite" and not os.path.isfile(location):
        raise nothing_there
    if os.path.isdir(file):
        file = dated_file(file, "twin")
    engine = connect(url)
    try:
        with in_plain_words(location):
            if known_version(engine) is None:
                raise nothing_there
            write_backup(engine, file)
    finally:
        engine.dispose()
    return Backup(database=location, file=file.absolute(), size_bytes=file.stat().st_size)


def restore(
    file: Path, database_url: str | None = None, *, replace: bool = False, worker_timeout_s: float
) -> Restoration:
    """Restore a backup, all or nothing. A server or worker heard within `worker_timeout_s` counts as running."""
    url = resolve_url(database_url)
    location = location_of(url)
    if location == ":memory:":
        raise StoreError.because("a backup needs a database in a file or on a server, not in memory")
    with opened_backup(file) as backup:
        if url.drivername == "sqlite" and os.path.exists(location) and file.samefile(location):
            raise BackupError(str(file), "is the database in use; name another with --database")
        with Shop(database_url) as shop:
            # Also before locking, which would hold up a running service.
            with shop.reading() as connection:
                _require_unused(connection, location, worker_timeout_s)
            with shop.writing() as connection:
                restoring.shut_out_writers(connection)
                _require_unused(connection, location, worker_timeout_s)
                saved = _save_records(shop, connection, replace=replace)
                restoring.empty(connection)
                rows = _fill(connection, backup, file)
    return Restoration(database=location, file=file.absolute(), rows=rows, replaced_saved_in=saved)


def _require_unused(connection: Connection, location: str, timeout_s: float) -> None:
    if running := workers.alive(connection, timeout_s=timeout_s):
        remedy = f"stop it first, or if it was killed, wait {timeout_s:g} s"
        raise ConflictError("", f"twin serve or twin worker is using {location} ({', '.join(running)}); {remedy}")


def _save_records(shop: Shop, connection: Connection, *, replace: bool) -> Path | None:
    if not restoring.has_records(connection):
        return None
    if not replace:
        remedy = "give --replace to save them to a file and put the backup's in their place"
        raise ConflictError("", f"{shop.location} already holds records; {remedy}")
    try:
        return save_before(shop.engine, "restore")
    except BackupError as error:
        raise ConflictError("--replace", f"the present records cannot be saved, so they stay; {error}") from error


def _fill(connection: Connection, backup: Connection, file: Path) -> dict[str, int]:
    rows = {}
    for table in restoring.record_tables():
        try:
            rows[table.name] = restoring.fill(table, backup, connection)
        except (exc.IntegrityError, exc.DataError) as error:
            refused = f"the database refuses a row of its table {table.name}"
            raise BackupError(str(file), f"{refused}, so nothing was changed: {cause_of(error)}") from error
    return rows
