"""The author of the current request or command, which every write records without being passed it."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

# No account's name holds a colon.
ANONYMOUS = "local:anonymous"
SCHEDULE = "twin:schedule"


@dataclass
class Act:
    """One request or command, as the journal records it."""

    author: str
    action: str | None = None
    """What the journal calls it. With None, it is left out of the journal."""
    idempotency_key: str | None = None
    request_sha256: str | None = None
    record_id: str | None = None
    is_in_journal: bool = False


_current: ContextVar[Act | None] = ContextVar("act", default=None)


@contextmanager
def acting(act: Act) -> Iterator[None]:
    """Make this the current request or command within the block."""
    token = _current.set(act)
    try:
        yield
    finally:
        _current.reset(token)


def current_act() -> Act | None:
    return _current.get()


def author() -> str:
    act = _current.get()
    return act.author if act else local_user()


def local_user() -> str:
    try:
        return "local:" + "".join(filter(str.isprintable, getpass.getuser()))
    except (OSError, KeyError, ImportError):
        return ANONYMOUS


def note_created(record_id: int | str) -> None:
    """Note the new record's id for the journal. Call it within the transaction that stores the record."""
    if act := _current.get():
        act.record_id = str(record_id)
