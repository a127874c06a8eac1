"""An open database, and the one place where transactions begin and commit."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from sqlalchemy import Connection, exc, func, select

from twin.store.engines import StoreError, connect, location_of, resolve_url
from twin.store.schema import migrate

IMPORT_LOCK_KEY = int.from_bytes(b"twin-imp")


def take_turns(connection: Connection) -> None:
    """Wait for any other import to end. On SQLite, a writing transaction already does."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(IMPORT_LOCK_KEY)))


class Database:
    """Connects and migrates when made. Threads may share one."""

    def __init__(self, url: str | None = None) -> None:
        self.engine = connect(resolve_url(url))
        self.location = location_of(self.engine.url)
        try:
            with self._failures_in_plain_words():
                migrate(self.engine)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view, which holds up no writer."""
        with self._failures_in_plain_words(), self.engine.connect() as connection:
            if self.engine.dialect.name == "postgresql":
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Commits at the end, unless something is raised. Keep it short: on SQLite, other writers wait."""
        with self._failures_in_plain_words(), self.engine.connect() as connection:
            connection.execution_options(writes=True)
            with connection.begin():
                yield connection

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _failures_in_plain_words(self) -> Iterator[None]:
        try:
            yield
        except (exc.IntegrityError, exc.DataError):
            # These are faults of the statement, not of the database.
            raise
        except exc.DBAPIError as error:
            cause = str(error.orig).strip().partition("\n")[0]
            raise StoreError.because(f"the database {self.location} cannot be used: {cause}") from error
        except exc.TimeoutError as error:
            raise StoreError.because(f"the database {self.location} is too busy; try again") from error
