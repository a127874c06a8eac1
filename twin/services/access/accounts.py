"""Accounts and their roles. Once there is one, the service asks everyone who they are."""

import hashlib
import threading
import unicodedata
from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, get_args

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import AfterValidator, Field
from sqlalchemy import Connection, RowMapping, select

from twin.base.authors import note_created
from twin.base.models import Name, Record, Spec, parse
from twin.base.problems import ConflictError, InputError, NotFoundError
from twin.services.shared.lookup import fold, is_storable
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.stale import Sides, StaleError
from twin.services.shared.times import now
from twin.store.database import lock_for
from twin.store.tables.access import accounts, login_failures, tokens

AccountRole = Literal["viewer", "editor", "administrator"]
ACCOUNT_ROLES: tuple[AccountRole, ...] = get_args(AccountRole)
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1000

_hasher = PasswordHasher()
# Each hash takes 64 MB.
_hashing = threading.Semaphore(2)


def _account_name(name: str) -> str:
    if {":", "/"} & set(name) or not name.strip("."):
        raise ValueError("must hold no colon or slash, and more than dots")
    return name


class NewAccount(Spec):
    name: Annotated[Name, AfterValidator(_account_name)]
    role: AccountRole
    password: str | None = Field(None, description="Without one, it can only be used with a token.")


class AccountChange(Spec):
    role: AccountRole | None = None
    password: str | None = Field(None, description="A new one ends its log-ins, and a lock-out.")
    disabled: bool | None = Field(None, description="Disabling revokes its tokens and ends its log-ins.")
    seen_role: AccountRole | None = Field(None, description="With `role`: refuse if its role is no longer this one.")


class Account(Record):
    id: int
    name: str
    role: AccountRole
    has_password: bool
    created_at: datetime
    disabled_at: datetime | None

    def is_at_least(self, role: AccountRole) -> bool:
        return ACCOUNT_ROLES.index(self.role) >= ACCOUNT_ROLES.index(role)


def add(shop: Shop, fields: Mapping[str, Any]) -> Account:
    new = _parsed(NewAccount, fields)
    row = {"name": new.name, "folded_name": fold(new.name), "role": new.role, "created_at": now()}
    row["password_hash"] = None if new.password is None else _hash_of_new(new.password)
    with shop.writing() as connection:
        lock_for(connection, "accounts")
        if taken := named(connection, new.name):
            raise ConflictError("name", f"there is already an account {taken['name']!r}")
        connection.execute(accounts.insert(), row)
        note_created(new.name)
        return view(find(connection, new.name))


def get(shop: Shop, name: str) -> Account:
    with shop.reading() as connection:
        return view(find(connection, name))


def page(shop: Shop, *, cursor: str | None = None, limit: int = DEFAULT_LIMIT) -> Page[Account]:
    """The accounts, oldest first."""
    query = select(accounts).order_by(accounts.c.id)
    if cursor is not None:
        query = query.where(accounts.c.id > serial_cursor(cursor))
    with shop.reading() as connection:
        return fetch_page(connection, query, view, limit=limit)


def change(shop: Shop, name: str, fields: Mapping[str, Any], *, by: Account | None = None) -> Account:
    """Change an account. `by` may not lock themselves out. An account is never deleted, since records name it."""
    wanted = _parsed(AccountChange, fields)
    values: dict[str, Any] = {"role": wanted.role} if wanted.role else {}
    if wanted.password is not None:
        values["password_hash"] = _hash_of_new(wanted.password)
    with shop.writing() as connection:
        lock_for(connection, "accounts")
        found = find(connection, name)
        if wanted.role and wanted.seen_role and found["role"] not in (wanted.seen_role, wanted.role):
            sides = Sides(found["name"], {"role": wanted.seen_role}, {"role": found["role"]}, {"role": wanted.role})
            again = {"role": wanted.role, "seen_role": found["role"]}
            message = f"{found['name']!r} now has the role {found['role']}; read it again and redo the change"
            raise StaleError.between("role", message, sides, again)
        if by and by.id == found["id"] and (wanted.disabled or wanted.role not in (None, found["role"])):
            raise ConflictError("disabled" if wanted.disabled else "role", "ask another administrator to change yours")
        if wanted.disabled is not None:
            values["disabled_at"] = (found["disabled_at"] or now()) if wanted.disabled else None
        if values:
            connection.execute(accounts.update().where(accounts.c.id == found["id"]), values)
        if wanted.disabled or wanted.password is not None:
            valid = tokens.update().where(tokens.c.account_id == found["id"], tokens.c.revoked_at.is_(None))
            ended = valid if wanted.disabled else valid.where(tokens.c.kind == "session")
            connection.execute(ended, {"revoked_at": now()})
        if wanted.password is not None:
            connection.execute(login_failures.delete().where(login_failures.c.name_sha256 == name_sha256(name)))
        note_created(found["name"])
        return view(find(connection, name))


def any_exist(shop: Shop) -> bool:
    """Whether there is any account. A disabled one counts, so that disabling the last does not open the service."""
    with shop.reading() as connection:
        return connection.scalar(select(accounts.c.id).limit(1)) is not None


def has_password(account: RowMapping | None, password: str) -> bool:
    """Whether this is the account's password. It takes as long for an unknown account as for a known one."""
    typed = _normal(password[: LONGEST_PASSWORD + 1])
    with _hashing:
        if account is None or account["password_hash"] is None:
            _hasher.hash(typed)
            return False
        try:
            return _hasher.verify(account["password_hash"], typed)
        except VerificationError:
            return False


def name_sha256(name: str) -> str:
    """What a failed log-in is stored under, since people type their password as the name by mistake."""
    return hashlib.sha256(fold(name).encode(errors="replace")).hexdigest()


def named(connection: Connection, name: str) -> RowMapping | None:
    query = select(accounts).where(accounts.c.folded_name == fold(name))
    return connection.execute(query).mappings().first() if is_storable(name) else None


def find(connection: Connection, name: str) -> RowMapping:
    if (row := named(connection, name)) is None:
        raise NotFoundError("account", f"there is no account {name!r:.60}")
    return row


def view(row: RowMapping) -> Account:
    return Account.model_validate({**row, "has_password": row["password_hash"] is not None})


def _parsed(model: type[NewAccount] | type[AccountChange], fields: Mapping[str, Any]) -> Any:
    # Checked apart, since the usual message would quote it.
    if not isinstance(fields.get("password"), str | None):
        raise InputError("password", "must be text")
    return parse(model, fields)


def _hash_of_new(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError("password", f"must have from {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters")
    with _hashing:
        return _hasher.hash(_normal(password))


def _normal(password: str) -> bytes:
    """The text in Unicode's normal form, since keyboards differ in how they compose accented letters."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
