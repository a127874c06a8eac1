"""Machines, tools, parts and saved setups. Every change adds a revision; `key` is a name or an id."""

from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection
from sqlalchemy.exc import IntegrityError

from twin.base.authors import author, note_created
from twin.base.inches import faults_as_typed
from twin.base.problems import ConflictError, InputError
from twin.processes.registry import parse_asset
from twin.services.records.due_marks import mark_due
from twin.services.records.resolving import resolve
from twin.services.shared.computing.calls import computed
from twin.services.shared.lookup import (
    entry_of,
    find,
    find_id,
    fold,
    in_use,
    name_contains,
    name_follows,
)
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.stale import Sides, StaleError
from twin.services.shared.times import now, read_as_of
from twin.services.shared.views import Entry, EntryRole
from twin.store.queries import all_revisions, latest_revisions, revision_in_force
from twin.store.tables.records import entries, revisions
from twin.verdict.decision import judge

BOOKKEEPING = ("id", "revision", "retired", "created_at", "revised_at", "revised_by")


def register(shop: Shop, role: EntryRole, fields: Mapping[str, Any]) -> Entry:
    data = _validated(shop, role, fields)
    try:
        with shop.writing() as connection:
            entry_id = insert_entry(connection, role, data)
            mark_due(connection, entry_id)
            note_created(entry_id)
            return entry_of(revision_in_force(connection, entry_id, None))
    except IntegrityError:
        holder = get(shop, role, data["name"])
        remedy = "it is retired, so reinstate it" if holder.retired else "revise it"
        raise ConflictError(
            "name", f"there is already a {role} {holder.name!r}; {remedy} or choose another name"
        ) from None


def get(shop: Shop, role: EntryRole, key: str, *, as_of: object = None) -> Entry:
    with shop.reading() as connection:
        return find(connection, role, key, as_of=read_as_of(as_of))


def page(
    shop: Shop,
    role: EntryRole,
    *,
    search: str | None = None,
    include_retired: bool = False,
    only_retired: bool = False,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[Entry]:
    """The entries of a role, by name. `search` is a part of a name."""
    query = latest_revisions(role).order_by(entries.c.folded_name)
    if search is not None:
        query = query.where(name_contains(search))
    if only_retired:
        query = query.where(revisions.c.retired)
    elif not include_retired:
        query = query.where(~revisions.c.retired)
    with shop.reading() as connection:
        if cursor is not None:
            query = query.where(name_follows(connection, role, cursor))
        return fetch_page(connection, query, entry_of, limit=limit)


def history(
    shop: Shop, role: EntryRole, key: str, *, cursor: str | None = None, limit: int = DEFAULT_LIMIT
) -> Page[Entry]:
    """An entry's revisions, newest first."""
    query = all_revisions().order_by(revisions.c.revision.desc())
    if cursor is not None:
        query = query.where(revisions.c.revision < min(serial_cursor(cursor), 2**31 - 1))
    with shop.reading() as connection:
        query = query.where(entries.c.id == find_id(connection, role, key))
        return fetch_page(connection, query, entry_of, limit=limit, cursor_column="revision")


def at_revision(shop: Shop, role: EntryRole, key: str, revision: object) -> Entry:
    with shop.reading() as connection:
        if found := _at_revision(connection, find_id(connection, role, key), serial(str(revision))):
            return found
    raise InputError("revision", "must be the number of the revision that the form was opened on")


def sides_of(seen: Entry, current: Entry, data: Mapping[str, Any], *, retired: bool = False) -> Sides:
    """Of an edit that began at `seen`, and wants these fields."""
    sides = ((seen.data, seen.retired), (current.data, current.retired), (data, retired))
    before, theirs, mine = ({**fields} | ({"retired": True} if is_retired else {}) for fields, is_retired in sides)
    return Sides(current.name, before, theirs, mine, current.revised_by, current.revised_at)


def revise(
    shop: Shop, role: EntryRole, key: str, fields: Mapping[str, Any], *, expected_revision: int | None = None
) -> Entry:
    """Replace all fields. What `Entry.as_data` gave may be sent back: its `revision` is then the expected one."""
    known = get(shop, role, key)
    if expected_revision is None:
        expected_revision = fields.get("revision")
    own_fields = {name: value for name, value in fields.items() if name not in BOOKKEEPING}
    data = _validated(shop, role, {"name": known.name} | own_fields)
    if fold(data["name"]) != fold(known.name):
        raise InputError("name", f"cannot change from {known.name!r}, because jobs and setups refer to it")
    if data.get("kind") != known.data.get("kind"):
        raise InputError("kind", f"cannot change from {known.data['kind']!r}; register a new {role} instead")
    with shop.writing() as connection:
        data |= {"name": known.name}
        current = in_use(_locked(connection, role, known.id, expected_revision, data=data))
        return append_revision(connection, current, data=data, retired=False)


def retire(shop: Shop, role: EntryRole, key: str, *, expected_revision: int | None = None) -> Entry:
    """Take an entry out of lists and new checks. Its name, history and measurements stay."""
    with shop.writing() as connection:
        current = _locked(connection, role, key, expected_revision, retired=True)
        return append_revision(connection, current, data=current.data, retired=True)


def reinstate(shop: Shop, role: EntryRole, key: str, *, expected_revision: int | None = None) -> Entry:
    with shop.writing() as connection:
        current = _locked(connection, role, key, expected_revision)
        return append_revision(connection, current, data=current.data, retired=False)


def _validated(shop: Shop, role: EntryRole, fields: Mapping[str, Any]) -> dict[str, Any]:
    data = _setup_data(shop, fields) if role == "setup" else parse_asset(role, fields).as_data()
    if "name" not in data:
        raise InputError("name", f"is required to store a {role}")
    return data


@computed
def _setup_data(shop: Shop, fields: Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(fields.get("setup"), str):
        raise InputError("setup", "must be a table of fields; a saved setup cannot name another")
    resolved = resolve(shop, fields)
    # Only the process can tell whether the setup can work.
    with faults_as_typed(fields):
        judge(resolved.job)
    data = resolved.job.as_data()
    if "pass_probability" not in fields:
        # Left open, so that the setup follows the shop's setting.
        del data["pass_probability"]
    return data | {role: used.name for role, used in resolved.evidence.items()}


def _locked(
    connection: Connection,
    role: EntryRole,
    key: str,
    expected_revision: object,
    *,
    data: Mapping[str, Any] | None = None,
    retired: bool = False,
) -> Entry:
    """The entry, if it is as the editor saw it. `data` and `retired` are what the editor wants."""
    if expected_revision is not None and type(expected_revision) is not int:
        raise InputError("revision", "must be a whole number")
    current = find(connection, role, key, lock=True)
    if expected_revision in (None, current.revision):
        return current
    seen = _at_revision(connection, current.id, serial(str(expected_revision))) or current
    raise StaleError.between(
        "revision",
        f"{current.name!r} is now at revision {current.revision}; read it again and redo the change",
        sides_of(seen, current, data or seen.data, retired=retired),
        None if data else {"revision": str(current.revision)},
    )


def _at_revision(connection: Connection, entry_id: str, revision: int | None) -> Entry | None:
    query = all_revisions().where(entries.c.id == entry_id, revisions.c.revision == min(revision or 0, 2**31 - 1))
    row = connection.execute(query).mappings().first()
    return None if row is None else entry_of(row)


def insert_entry(connection: Connection, role: EntryRole, data: dict[str, Any], *, retired: bool = False) -> str:
    """Insert an entry with its first revision, and return its id. `data` has been validated."""
    entry_id, moment = str(uuid4()), now()
    entry = {"id": entry_id, "role": role, "name": data["name"], "folded_name": fold(data["name"])}
    connection.execute(entries.insert(), entry | {"latest_revision": 1, "created_at": moment})
    first = {"entry_id": entry_id, "revision": 1, "revised_at": moment, "retired": retired, "data": data}
    connection.execute(revisions.insert(), first)
    return entry_id


def append_revision(connection: Connection, current: Entry, *, data: dict[str, Any], retired: bool) -> Entry:
    if (data, retired) == (current.data, current.retired):
        return current
    # A clock that was set back must not put a revision before its predecessor.
    change = {"revision": current.revision + 1, "revised_at": max(now(), current.revised_at)}
    change |= {"revised_by": author(), "retired": retired, "data": data}
    connection.execute(revisions.insert(), change | {"entry_id": current.id})
    connection.execute(entries.update().where(entries.c.id == current.id).values(latest_revision=change["revision"]))
    mark_due(connection, current.id)
    return current.model_copy(update=change)
