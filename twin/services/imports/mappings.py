"""Other programs' names for our quantities: given once at an import, and remembered."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import Connection, select

from twin.base.problems import NotFoundError, suggest
from twin.services.imports.letter_case import rival_quantities, spelling, symbol_quantity, symbols_in
from twin.services.shared.lookup import fold
from twin.services.shared.paging import Page
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import Mapping
from twin.store.tables.records import mappings

IGNORE = "ignore"
USAGES = ("usage_parts", "usage_hours")
# Begins the key of a name whose case matters. No folded name holds it.
CASE_MARK = "\t"


class Meaning(NamedTuple):
    quantity: str | None
    unit: str | None = None

    @classmethod
    def of(cls, text: str) -> "Meaning":
        """Read a mapping's target: `edge_form_um`, `edge_form_um:mm` or `ignore`."""
        quantity, _, unit = text.partition(":")
        return cls(None) if fold(quantity) == IGNORE else cls(fold(quantity), unit.strip() or None)


class Rule(NamedTuple):
    name: str
    meaning: Meaning
    minds_case: bool = False
    """It was given for this very spelling."""


class Rules:
    """Mappings, looked up by a file's name."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._by_fold: dict[str, list[Rule]] = defaultdict(list)
        for rule in rules:
            self._by_fold[fold(rule.name)].append(rule)

    def find(self, name: str, *, exact: bool = False) -> Rule | None:
        """The rule of this spelling. Unless `exact`, also the one in another case that cannot mean something else."""
        alike = self._by_fold.get(fold(name), [])
        if same := next((rule for rule in alike if spelling(rule.name) == spelling(name)), None):
            return same
        fitting = [] if exact else [rule for rule in alike if _holds_in_another_case(rule, name)]
        return fitting[0] if len({rule.meaning for rule in fitting}) == 1 else None


def _holds_in_another_case(rule: Rule, name: str) -> bool:
    if not symbols_in(name):
        return not rule.minds_case
    if symbols_in(name) == symbols_in(rule.name):
        return True
    own = symbol_quantity(name)
    return own == rule.meaning.quantity if own else not rival_quantities(name)


def page(shop: Shop) -> Page[Mapping]:
    with shop.reading() as connection:
        return Page(items=stored(connection), next=None)


def forget(shop: Shop, name: str) -> Mapping:
    """Forget a mapping. What was imported under it stays."""
    with shop.writing() as connection:
        known = stored(connection)
        alike = [each for each in known if fold(each.name) == fold(name)]
        meant = [each for each in alike if spelling(each.name) == spelling(name)] or alike
        if len(meant) != 1:
            hint = suggest("" if alike else name, [each.name for each in alike or known])
            raise NotFoundError("name", f"there is no mapping for {name[:200]!r}; {hint}")
        connection.execute(mappings.delete().where(mappings.c.name == meant[0].name))
        return meant[0]


def stored(connection: Connection) -> list[Mapping]:
    found = (Mapping.model_validate(dict(row)) for row in connection.execute(select(mappings)).mappings())
    return sorted(found, key=lambda each: (fold(each.name), each.name))


def remembered(connection: Connection) -> Rules:
    rows = connection.execute(select(mappings))
    return Rules(Rule(row.name, Meaning(row.quantity, row.unit), row.folded_name.startswith(CASE_MARK)) for row in rows)


def remember(connection: Connection, rule: Rule) -> None:
    """Keep a mapping in place of the earlier one for its name. One that minds case leaves the other spellings be."""
    exact_key = CASE_MARK + spelling(rule.name)
    keys = {row.folded_name: row.name for row in connection.execute(select(mappings))}
    key = exact_key if rule.minds_case or exact_key in keys else fold(rule.name)
    replaced = [each for each, name in keys.items() if each == key or spelling(name) == spelling(rule.name)]
    connection.execute(mappings.delete().where(mappings.c.folded_name.in_(replaced)))
    row = {"folded_name": key, "name": rule.name, "created_at": now()}
    connection.execute(mappings.insert(), row | rule.meaning._asdict())
