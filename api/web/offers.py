"""What a page may offer its reader. Templates ask the gate's own table of rights, so the two cannot disagree."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from api.gate.rights import role_needed
from twin.services.access.accounts import Account

# Not a template's variable, since an imported macro would not see that.
_reader: ContextVar[Account | None] = ContextVar("reader", default=None)


@contextmanager
def offered_to(account: Account | None) -> Iterator[None]:
    """Draw pages for this account within the block. While a shop has no accounts, everything is offered."""
    token = _reader.set(account)
    try:
        yield
    finally:
        _reader.reset(token)


def may_open(path: str) -> bool:
    return _may("GET", path)


def may_post(path: str) -> bool:
    return _may("POST", path)


def _may(method: str, path: str) -> bool:
    account, role = _reader.get(), role_needed(method, path)
    return account is None or role is None or account.is_at_least(role)
