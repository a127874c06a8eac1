"""Other programs' names for our quantities: given once at an import, and remembered."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from twin.base.problems import NotFoundError, suggest
from twin.services.shared.lookup import fold
from twin.services.shared.paging import Page
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import Mapping
from twin.store.tables.records import mappings

IGNORE = "ignore"


class Meaning(NamedTuple):
    quantity: str | None
    unit: str | None = None

    @classmethod
    def of(cls, text: str) -> "Meaning":
        """Read a mapping's target: `edge_form_um`, `edge_form_um:mm` or `ignore`."""
        quantity, _, unit = text.partition(":")
        return cls(None) if fold(quantity) == IGNORE else cls(fold(quantity), unit.strip() or None)


def page(shop: Shop) -> Page[Mapping]:
    with shop.reading() as connection:
        return Page(items=stored(connection), next=None)


def forget(shop: Shop, name: str) -> Mapping:
    """Forget a mapping. What was imported under it stays."""
    with shop.writing() as connection:
        known = {fold(each.name): each for each in stored(connection)}
        if fold(name) not in known:
            hint = suggest(name, [each.name for each in known.values()])
            raise NotFoundError("name", f"there is no mapping for {name[:200]!r}; {hint}")
        connection.execute(mappings.delete().where(mappings.c.folded_name == fold(name)))
        return known[fold(name)]


def stored(connection: Connection) -> list[Mapping]:
    rows = connection.execute(select(mappings).order_by(mappings.c.folded_name)).mappings()
    return [Mapping.model_validate(dict(row)) for row in rows]


def remembered(connection: Connection) -> dict[str, Meaning]:
    return {fold(each.name): Meaning(each.quantity, each.unit) for each in stored(connection)}


def remember(connection: Connection, name: str, meaning: Meaning) -> None:
    connection.execute(mappings.delete().where(mappings.c.folded_name == fold(name)))
    row = {"folded_name": fold(name), "name": name, "created_at": now()}
    connection.execute(mappings.insert(), row | meaning._asdict())
