"""An open database, and the one place where transactions begin and commit."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import UTC, datetime
from typing import Self

from sqlalchemy import Connection, exc, func, select

from twin.base.authors import Act, current_act
from twin.base.problems import ConflictError
from twin.store.engines import BUSY_TIMEOUT_S, connect, location_of, resolve_url
from twin.store.failures import in_plain_words
from twin.store.tables.access import journal
from twin.store.upgrading import bring_up_to_date
from twin.store.write_queue import write_queue

LOCKS = {"imports": b"twin-imp", "standings": b"twin-std", "accounts": b"twin-acc"}


def lock_for(connection: Connection, work: str) -> None:
    """Lock out other transactions of the same kind of work. On SQLite, any writing transaction already does."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(int.from_bytes(LOCKS[work]))))


def _add_to_journal(connection: Connection, act: Act) -> None:
    names = ("author", "action", "record_id", "idempotency_key", "request_sha256")
    try:
        row = {name: getattr(act, name) for name in names}
        connection.execute(journal.insert(), row | {"written_at": datetime.now(UTC)})
    except exc.IntegrityError:
        raise ConflictError("Idempotency-Key", "was used by a request that ran at the same time") from None


class Database:
    """An open database, migrated as it is opened. Threads may share one."""

    def __init__(self, url: str | None = None) -> None:
        self.engine = connect(resolve_url(url))
        self.location = location_of(self.engine.url)
        self._write_queue = write_queue(self.location) if self.engine.dialect.name == "sqlite" else None
        try:
            with in_plain_words(self.location):
                bring_up_to_date(self.engine)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A read-only transaction: one consistent view, which blocks no writer."""
        with in_plain_words(self.location), self.engine.connect() as connection:
            if self.engine.dialect.name == "postgresql":
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that commits unless something is raised. Keep it short: on SQLite, other writers wait."""
        with in_plain_words(self.location), self._turn(), self.engine.connect() as connection:
            connection.execution_options(writes=True)
            act = current_act()
            with connection.begin():
                yield connection
                if act and act.action and not act.is_in_journal:
                    _add_to_journal(connection, act)
            if act:
                act.is_in_journal = True

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _turn(self) -> AbstractContextManager[None]:
        """Wait in the write queue.

        It comes before taking a connection, so waiting writers leave the pool to readers.
        """
        return self._write_queue.turn(BUSY_TIMEOUT_S) if self._write_queue else nullcontext()
