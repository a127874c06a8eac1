"""Logging in to the pages with a password, and slowing down whoever guesses."""

from datetime import timedelta

from sqlalchemy import ColumnElement, Connection, RowMapping, func, select

from twin.base.problems import InputError
from twin.services.access import accounts, tokens
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.store.database import lock_for
from twin.store.tables import access
from twin.store.tables.access import login_failures

SESSION_LIFE = timedelta(hours=12)
THROTTLE_MINUTES = 15
# The first is lower, so that one computer cannot lock a person out of all the others.
MOST_FAILURES_OF_NAME_AT_ADDRESS, MOST_FAILURES_OF_EITHER = 5, 25


class ThrottledError(InputError):
    """Too many log-ins have failed."""


def log_in(shop: Shop, name: str, password: str, *, address: str) -> str:
    """Start a session, and return its secret."""
    account = verify(shop, name, password, address=address)
    with shop.writing() as connection:
        lock_for(connection, "accounts")
        if accounts.find(connection, name) != account:
            raise InputError("password", "the account has just been changed; try again")
        connection.execute(access.tokens.delete().where(access.tokens.c.expires_at < now()))
        return tokens.issue(connection, account["id"], "session", expires_at=now() + SESSION_LIFE)[1]


def log_out(shop: Shop, secret: str) -> None:
    session = access.tokens.c
    this = access.tokens.delete().where(session.kind == "session", session.sha256 == tokens.sha256(secret))
    with shop.writing() as connection:
        connection.execute(this)


def verify(shop: Shop, name: str, password: str, *, address: str) -> RowMapping:
    """Check a password. The attempt counts as failed until it succeeds, so simultaneous guesses are throttled too."""
    attempt = {"name_sha256": accounts.name_sha256(name), "address": address[:100]}
    same_name, same_address = (login_failures.c[column] == value for column, value in attempt.items())
    with shop.writing() as connection:
        lock_for(connection, "accounts")
        forgotten = login_failures.c.failed_at < now() - timedelta(minutes=THROTTLE_MINUTES)
        connection.execute(login_failures.delete().where(forgotten))
        if (
            _failures(connection, same_name & same_address) >= MOST_FAILURES_OF_NAME_AT_ADDRESS
            or max(_failures(connection, same_name), _failures(connection, same_address)) >= MOST_FAILURES_OF_EITHER
        ):
            raise ThrottledError("password", f"too many log-ins have failed; wait {THROTTLE_MINUTES} minutes")
        connection.execute(login_failures.insert(), attempt | {"failed_at": now()})
        account = accounts.named(connection, name)
    if not accounts.has_password(account, password) or account is None or account["disabled_at"]:
        raise InputError("password", "the name or the password is wrong")
    with shop.writing() as connection:
        connection.execute(login_failures.delete().where(same_name & same_address))
    return account


def _failures(connection: Connection, which: ColumnElement[bool]) -> int:
    return connection.scalars(select(func.count()).where(which)).one()
