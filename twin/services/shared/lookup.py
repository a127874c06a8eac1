"""Finding a stored entry by its name or id, inside a transaction."""

import re
import unicodedata
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, RowMapping, select

from twin.base.problems import ConflictError, InputError, NotFoundError, suggest
from twin.errors.owner import ErrorOwner
from twin.errors.sources import Source
from twin.processes.registry import parse_asset
from twin.services.shared.paging import bad_cursor
from twin.services.shared.views import Entry, EntryRole
from twin.store.queries import revision_in_force
from twin.store.tables.records import entries

ID_FORM = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
NAMES_TO_SUGGEST_FROM = 2000


def fold(name: str) -> str:
    """A name as it is compared: letter case and spacing make no difference."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def is_storable(text: str) -> bool:
    return not UNSTORABLE.search(text)


def name_contains(search: str) -> ColumnElement[bool]:
    """The condition that an entry's name holds this text."""
    if not is_storable(search):
        raise InputError("search", "must not hold control characters")
    return entries.c.folded_name.contains(fold(search)[:1000], autoescape=True)


def name_follows(connection: Connection, role: EntryRole, cursor: str) -> ColumnElement[bool]:
    """The condition that an entry's name sorts after that of the entry whose id is the cursor."""
    last_seen = select(entries.c.folded_name).where(entries.c.role == role, entries.c.id == cursor)
    if not ID_FORM.fullmatch(cursor) or (last_name := connection.scalar(last_seen)) is None:
        raise bad_cursor()
    return entries.c.folded_name > last_name


def find_id(connection: Connection, role: EntryRole, key: str, *, lock: bool = False) -> str:
    """The id of the entry with this name or id. With `lock`, its other writers wait until the transaction ends."""
    folded = fold(key)
    query = select(entries.c.id).where(entries.c.role == role)
    if lock:
        query = query.with_for_update()
    if ID_FORM.fullmatch(folded) and (found := connection.scalar(query.where(entries.c.id == folded))):
        return found
    if is_storable(folded) and (found := connection.scalar(query.where(entries.c.folded_name == folded))):
        return found
    names = select(entries.c.name).where(entries.c.role == role).order_by(entries.c.folded_name)
    hint = suggest(key, connection.scalars(names.limit(NAMES_TO_SUGGEST_FROM)).all())
    raise NotFoundError(role, f"there is no {role} {key[:200]!r}; {hint}")


def find(
    connection: Connection, role: EntryRole, key: str, *, as_of: datetime | None = None, lock: bool = False
) -> Entry:
    return entry_of(revision_in_force(connection, find_id(connection, role, key, lock=lock), as_of))


def entry_of(row: RowMapping) -> Entry:
    return Entry.model_validate(dict(row))


def in_use(entry: Entry) -> Entry:
    """The entry, unless it is retired, which is refused."""
    if entry.retired:
        raise ConflictError(
            entry.role, f"{entry.name!r} was retired on {entry.revised_at:%Y-%m-%d}; reinstate it first"
        )
    return entry


def sources_of(entry: Entry) -> dict[str, Source]:
    if entry.role == "setup":
        return {}
    asset = parse_asset(entry.role, entry.data, at=entry.role)
    return asset.sources() if isinstance(asset, ErrorOwner) else {}
