"""The backup file: an SQLite database in one piece, with a mark and a checksum in its header.

Nothing here knows today's tables, since the backup before an upgrade has an earlier schema.
"""

import os
import shutil
import sqlite3
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, MetaData, NullPool, create_engine, exc, inspect, table

from twin.base import settings
from twin.base.problems import InputError
from twin.store import schema
from twin.store.copying import copy_rows
from twin.store.engines import connect, location_of, read_only
from twin.store.failures import cause_of, lack_of_room

SQLITE_START = b"SQLite format 3\0"
HEADER_BYTES = 100
# Where SQLite's header keeps `user_version` and `application_id`.
CHECKSUM_AT, MARK_AT = slice(60, 64), slice(68, 72)
MARK = b"TWIN"


class BackupError(InputError):
    """A backup cannot be written, or a file cannot be restored. Its field is the file."""


def dated_file(folder: Path, stem: str) -> Path:
    """A path in the folder, named by the time, that no file has yet."""
    dated = f"{stem}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    files = (folder / f"{dated}{f'-{number}' if number > 1 else ''}.db" for number in count(1))
    return next(file for file in files if not os.path.lexists(file))


def save_before(engine: Engine, occasion: str) -> Path:
    """Back up before a risky step: beside an SQLite file, and for PostgreSQL in the data folder."""
    if engine.dialect.name == "sqlite":
        database = Path(location_of(engine.url)).absolute()
        folder, name = database.parent, database.stem
    else:
        folder, name = settings.data_folder(), "postgresql"
        # If it cannot be made, the backup says so.
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
    file = dated_file(folder, f"{name}-before-{occasion}")
    write_backup(engine, file)
    return file


def write_backup(engine: Engine, file: Path) -> None:
    """Write a backup from one snapshot, which blocks no writer. The file gets its name only once it is verified."""
    _require_free(file)
    with engine.connect() as source, _failures_of_writing(file), _draft_beside(file) as draft:
        if engine.dialect.name == "sqlite":
            # Through the driver, since it cannot run within a transaction.
            source.connection.cursor().execute("VACUUM INTO ?", (str(draft),))
        else:
            _copy_tables(source.execution_options(isolation_level="REPEATABLE READ"), draft)
        if flaw := _flaw_in(draft):
            raise BackupError(str(file), f"no backup was made, since the copy is damaged: {flaw}")
        _seal(draft)
        _give_name(draft, file)


@contextmanager
def opened_backup(file: Path) -> Iterator[Connection]:
    """A connection to a backup, verified and brought to today's schema. The file itself is only read."""
    _verify(file)
    with _reading(file) as connection:
        version = schema.stored_version(connection)
        if schema.is_current(version):
            yield connection
            return
    if version is None or not schema.is_known(version):
        raise BackupError(str(file), schema.refusal_of(version))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "upgraded.db")
        engine = connect(URL.create("sqlite", database=str(copy)))
        try:
            try:
                shutil.copyfile(file, copy)
                with schema.migration_transaction(engine) as connection:
                    schema.upgrade(connection)
            except (OSError, exc.DBAPIError) as error:
                cause = lack_of_room(error) or cause_of(error)
                raise BackupError(str(file), f"its copy in {folder} cannot be upgraded: {cause}") from error
            with engine.connect() as connection:
                yield connection
        finally:
            engine.dispose()


def _require_free(file: Path) -> None:
    if os.path.lexists(file):
        raise BackupError(str(file), "already exists; choose another name")


@contextmanager
def _failures_of_writing(file: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error, exc.DBAPIError) as error:
        if full := lack_of_room(error):
            raise BackupError(str(file), f"{full}, and no backup was made; make room, or choose another") from error
        raise BackupError(str(file), f"no backup was made: {cause_of(error)}") from error


@contextmanager
def _draft_beside(file: Path) -> Iterator[Path]:
    """An empty temporary file beside the target, which only its owner can open."""
    handle, name = tempfile.mkstemp(prefix="twin-", suffix=".partial", dir=file.absolute().parent)
    os.close(handle)
    try:
        yield Path(name)
    finally:
        for ending in ("", "-journal"):
            Path(name + ending).unlink(missing_ok=True)


def _copy_tables(source: Connection, draft: Path) -> None:
    version = schema.stored_version(source)
    assert version is not None
    with create_engine(URL.create("sqlite", database=str(draft)), poolclass=NullPool).begin() as target:
        # A draft that fails is thrown away, and one that does not is flushed at the end.
        target.exec_driver_sql("PRAGMA journal_mode = MEMORY")
        target.exec_driver_sql("PRAGMA synchronous = OFF")
        schema.upgrade(target, version)
        # The migrations say which tables are ours, and PostgreSQL's types tell a UUID from text.
        names = [name for name in inspect(target).get_table_names() if name != schema.VERSION_TABLE]
        shapes = MetaData()
        shapes.reflect(source, only=names)
        for name in names:
            # A migration may have put rows there.
            target.execute(table(name).delete())
            copy_rows(shapes.tables[name], source, target)


def _flaw_in(file: Path) -> str | None:
    with closing(read_only(file, immutable=True)) as connection:
        [finding] = connection.execute("PRAGMA integrity_check(1)").fetchone()
        if finding != "ok":
            return finding.splitlines()[-1]
        orphan = connection.execute("PRAGMA foreign_key_check").fetchone()
    return orphan and f"the table {orphan[0]} refers to missing rows"


def _checksum(file: Path) -> bytes:
    """The checksum of all but the header. SQLite's own check would miss a changed digit in a value."""
    crc = 0
    with file.open("rb") as stream:
        stream.seek(HEADER_BYTES)
        while block := stream.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc.to_bytes(4)


def _seal(draft: Path) -> None:
    checksum = _checksum(draft)
    with draft.open("r+b") as stream:
        for place, content in ((CHECKSUM_AT, checksum), (MARK_AT, MARK)):
            stream.seek(place.start)
            stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _give_name(draft: Path, file: Path) -> None:
    try:
        # Unlike renaming, this fails if the name has been taken meanwhile.
        os.link(draft, file)
    except OSError:
        # Memory sticks and some network shares have no links.
        _require_free(file)
        draft.rename(file)
    # So that the name outlasts a power cut. Windows cannot open a folder, and has no need to.
    with suppress(OSError):
        folder = os.open(draft.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _verify(file: Path) -> None:
    try:
        if not file.is_file():
            raise BackupError(str(file), "is not a file" if file.exists() else "there is no such file")
        with file.open("rb") as stream:
            header = stream.read(HEADER_BYTES)
        if not header.startswith(SQLITE_START):
            raise BackupError(str(file), "is no backup of Machine Twin")
        if header[MARK_AT] != MARK:
            remedy = "if it holds a shop, back it up with: twin --database FILE backup NEW_FILE"
            raise BackupError(str(file), f"is a database, but no backup of Machine Twin; {remedy}")
        flaw = _flaw_in(file) if header[CHECKSUM_AT] == _checksum(file) else "its checksum differs"
    except OSError as error:
        raise BackupError(str(file), f"cannot be read: {cause_of(error)}") from None
    except sqlite3.Error as error:
        flaw = cause_of(error)
    if flaw:
        raise BackupError(str(file), f"is damaged, or has been changed since it was made: {flaw}")


def _reading(file: Path) -> Connection:
    return create_engine("sqlite://", creator=lambda: read_only(file, immutable=True), poolclass=NullPool).connect()
