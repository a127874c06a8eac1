"""Every request and command that stored something, with who made it."""

from datetime import datetime

from sqlalchemy import RowMapping, select

from twin.base.models import Record
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial_cursor
from twin.services.shared.shop import Shop
from twin.store.tables.access import journal


class JournalEntry(Record):
    id: int
    written_at: datetime
    author: str
    action: str
    """The request's method and path, or the command."""
    record_id: str | None
    """Of the record that it made."""


def page(shop: Shop, *, cursor: str | None = None, limit: int = DEFAULT_LIMIT) -> Page[JournalEntry]:
    """The journal's entries, newest first."""
    query = select(journal).order_by(journal.c.id.desc())
    if cursor is not None:
        query = query.where(journal.c.id < serial_cursor(cursor))
    with shop.reading() as connection:
        return fetch_page(connection, query, lambda row: JournalEntry.model_validate(dict(row)), limit=limit)


def with_key(shop: Shop, author: str, idempotency_key: str) -> RowMapping | None:
    query = select(journal).filter_by(author=author, idempotency_key=idempotency_key)
    with shop.reading() as connection:
        return connection.execute(query).mappings().first()
