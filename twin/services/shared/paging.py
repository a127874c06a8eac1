"""Lists, a page at a time. A cursor names the last item seen, so new rows shift nothing."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from pydantic import BaseModel
from sqlalchemy import Connection, RowMapping, Select

from twin.base.problems import InputError

DEFAULT_LIMIT = 100
LARGEST_LIMIT = 1000

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None
    """The `cursor` of the following page, or None on the last one."""


def every(lister: Callable[..., Page[Item]], *arguments: Any, **filters: Any) -> Iterator[Item]:
    """All items of a list, as in `every(entries.page, shop, "tool")`."""
    cursor = None
    while True:
        page = lister(*arguments, **filters, cursor=cursor, limit=LARGEST_LIMIT)
        yield from page.items
        if (cursor := page.next) is None:
            return


def fetch_page(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    view: Callable[[RowMapping], Item],
    *,
    limit: int,
    cursor_column: str = "id",
) -> Page[Item]:
    if not 1 <= limit <= LARGEST_LIMIT:
        raise InputError("limit", f"must be from 1 to {LARGEST_LIMIT}")
    rows = connection.execute(query.limit(limit + 1)).mappings().all()
    following = str(rows[limit - 1][cursor_column]) if len(rows) > limit else None
    return Page(items=[view(row) for row in rows[:limit]], next=following)


def bad_cursor() -> InputError:
    return InputError("cursor", "must be the `next` of an earlier page of this list")


def serial(given: int | str) -> int | None:
    """A row's number, or None for what cannot be one."""
    if isinstance(given, str):
        return int(given) if given.isascii() and given.isdigit() and len(given) <= 18 else None
    return given if 0 <= given < 10**18 else None


def serial_cursor(cursor: str) -> int:
    number = serial(cursor)
    if number is None:
        raise bad_cursor()
    return number
