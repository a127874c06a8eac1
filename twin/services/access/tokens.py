"""Tokens for scripts and sessions. They are long and random, so a plain hash keeps them safe."""

import hashlib
import secrets
from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, RowMapping, select

from twin.base.authors import note_created
from twin.base.models import Name, Record, Spec, parse
from twin.base.problems import ConflictError, NotFoundError
from twin.services.access import accounts
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.store.database import lock_for
from twin.store.tables import access
from twin.store.tables.access import tokens

Kind = Literal["script", "session"]

_OF_SCRIPTS = (
    select(tokens, access.accounts.c.name.label("account"))
    .join_from(tokens, access.accounts)
    .where(tokens.c.kind == "script")
)


class NewToken(Spec):
    account: Name
    """It has this account's role, and writes in its name."""
    label: Name | None = None
    """What uses it."""


class Token(Record):
    id: int
    account: str
    label: str | None
    created_at: datetime
    revoked_at: datetime | None
    secret: str | None = None
    """Given once, when it is made."""


def add(shop: Shop, fields: Mapping[str, Any]) -> Token:
    new = parse(NewToken, fields)
    with shop.writing() as connection:
        lock_for(connection, "accounts")
        account = accounts.find(connection, new.account)
        if account["disabled_at"]:
            raise ConflictError("account", f"{account['name']!r} is disabled; enable it first")
        token_id, secret = issue(connection, account["id"], "script", label=new.label)
        note_created(token_id)
        return _find(connection, token_id).model_copy(update={"secret": secret})


def issue(connection: Connection, account_id: int, kind: Kind, **more: Any) -> tuple[int, str]:
    secret = "twin_" + secrets.token_urlsafe(32)
    row = {"account_id": account_id, "kind": kind, "sha256": sha256(secret), "created_at": now()}
    return connection.scalars(tokens.insert().returning(tokens.c.id), row | more).one(), secret


def get(shop: Shop, token_id: int | str) -> Token:
    with shop.reading() as connection:
        return _find(connection, token_id)


def page(shop: Shop, *, cursor: str | None = None, limit: int = DEFAULT_LIMIT) -> Page[Token]:
    """The tokens, newest first."""
    query = _OF_SCRIPTS.order_by(tokens.c.id.desc())
    if cursor is not None:
        query = query.where(tokens.c.id < serial_cursor(cursor))
    with shop.reading() as connection:
        return fetch_page(connection, query, _view, limit=limit)


def revoke(shop: Shop, token_id: int | str) -> Token:
    with shop.writing() as connection:
        found = _find(connection, token_id)
        valid = tokens.update().where(tokens.c.id == found.id, tokens.c.revoked_at.is_(None))
        connection.execute(valid, {"revoked_at": now()})
        note_created(found.id)
        return _find(connection, found.id)


def holder(shop: Shop, secret: str, kind: Kind) -> accounts.Account | None:
    """The account that a secret belongs to. It is read each time, so a revocation holds at once in every process."""
    token, account = tokens.c, access.accounts
    query = select(account).join(tokens).where(token.sha256 == sha256(secret), token.kind == kind)
    query = query.where(token.revoked_at.is_(None), token.expires_at.is_(None) | (token.expires_at > now()))
    with shop.reading() as connection:
        row = connection.execute(query.where(account.c.disabled_at.is_(None))).mappings().first()
    return None if row is None else accounts.view(row)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _find(connection: Connection, token_id: int | str) -> Token:
    row = connection.execute(_OF_SCRIPTS.where(tokens.c.id == serial(token_id))).mappings().first()
    if row is None:
        raise NotFoundError("token", f"there is no token {token_id!r:.60}")
    return _view(row)


def _view(row: RowMapping) -> Token:
    return Token.model_validate(dict(row))
