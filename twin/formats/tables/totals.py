"""Telling the rows that sum up a table from its readings."""

import math
from collections.abc import Sequence

from twin.formats.dates import is_date
from twin.formats.numbers import possible_values, split_amount
from twin.formats.tables.header import ROLE_OF, Column

SUMMARY_WORDS = {"total", "sum", "mean", "average", "min", "max", "summe", "gesamt", "mittelwert"}
ALSO_FIRST_NAMES = {"max": max, "min": min}
PEOPLE = {"name", "operator", "inspector", "by", "who", "prufer", "pruefer", "bediener", "werker", "mitarbeiter"}
Table = Sequence[Sequence[str]]


def summary_label(cells: Sequence[str], columns: Sequence[Column], above: Table) -> str | None:
    """The word that marks this row as a total, mean or extreme of those above it. Max may also be an operator."""
    index = 0 if cells[0] else next(place for place, cell in enumerate(cells) if cell)
    if (word := cells[index].lower().rstrip(":")) not in SUMMARY_WORDS:
        return None
    name = next((each.name for each in columns if each.index == index), "")
    if ROLE_OF.get(name) == "quantity" or name == "name":
        return None
    if word not in ALSO_FIRST_NAMES or cells[index].endswith(":") or ROLE_OF.get(name) == "measured_at":
        return cells[index]
    if PEOPLE & set(name.split("_")) or any(is_date(cell) and not _values(cell) for cell in cells):
        return None
    others = _texts(above[-200:], index)
    if cells[index] in others:
        return None
    if others and all(_values(text) or is_date(text) for text in others):
        return cells[index]
    for place, cell in enumerate(cells):
        column = [values[0] for text in _texts(above, place) if (values := _values(text))]
        if _values(cell) and (not column or ALSO_FIRST_NAMES[word](column) not in _values(cell)):
            return None
    return cells[index]


def sums_in(cells: Sequence[str], above: Table) -> int:
    """How many numbers an unlabelled row has, if each is the sum of its column above; else 0.

    A row is unlabelled if it has only numbers, and lacks a cell that all the rows above have.
    """
    filled = {place: _values(cell) for place, cell in enumerate(cells) if cell}
    if len(above) < 2 or not all(filled.values()):
        return 0
    lacking = (place for place, cell in enumerate(above[-1]) if cell and place not in filled)
    if not any(len(_texts(above, place)) == len(above) for place in lacking):
        return 0
    for place, values in filled.items():
        column = [found for text in _texts(above, place) if (found := _values(text))]
        sums = [math.fsum(each[way] for each in column) for way in (0, -1)]
        if sum(bool(each[0]) for each in column) < 2 or not any(math.isclose(a, b) for a in values for b in sums):
            return 0
    return len(filled)


def _texts(rows: Table, place: int) -> list[str]:
    return [cells[place] for cells in rows if place < len(cells) and cells[place]]


def _values(text: str) -> list[float]:
    return possible_values(split_amount(text)[0])
