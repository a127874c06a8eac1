"""Matching a table's column names to error sources and characteristics, with the factor to each one's unit."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from twin.errors.sources import UNITS
from twin.formats.tables.header import as_name, title_and_unit
from twin.formats.units import factor, find_unit, same_unit, split_unit

GEAR_ERRORS = ("_per_turn", "_per_tooth")


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str | None
    factor: float = 1
    nature: Literal["source", "characteristic", "either", "foreign"] = "foreign"


@cache
def source_names() -> frozenset[str]:
    from twin.processes.registry import PROCESSES

    owners = (model for each in PROCESSES for model in (each.machine, each.tool, each.part, each.setup))
    return frozenset(source.name for owner in owners for source in getattr(owner, "SOURCES", ()))


@cache
def reported_names() -> frozenset[str]:
    """The characteristics that an inspection report can give, each with its unit's ending."""
    from twin.processes.registry import characteristics

    return frozenset(f"{name}_um" for name, each in characteristics().items() if each.is_reported)


@cache
def _names_by_stem() -> dict[str, list[str]]:
    by_stem: dict[str, list[str]] = {}
    for name in sorted(source_names() | reported_names()):
        by_stem.setdefault(split_unit(name)[0], []).append(name)
    return by_stem


def own_unit(name: str) -> str:
    return next(unit for ending, unit in UNITS.items() if name.endswith(ending))


def quantity_of(written: str, *units: str | None) -> Quantity:
    """`units` are those that the file states for the value. Raises `ValueError` with the end of a message."""
    title, apart = title_and_unit(written)
    stated = [unit for unit in (*units, apart) if unit]
    name = as_name(title)
    stem, ending = split_unit(name)
    ours = [f"{stem}_um"] if stem.endswith(GEAR_ERRORS) else _names_by_stem().get(stem, [])
    # Our own name says what the value becomes. Any other ending says what it is in now.
    if ours and ending and (name not in ours or not stated):
        stated.append(ending)
    if other := next((unit for unit in stated if not same_unit(unit, stated[0])), None):
        raise ValueError(f"{title!r:.60} is given in both {stated[0]!r:.20} and {other!r:.20}")
    if not ours:
        return Quantity(title, stated[0] if stated else None)
    if not stated:
        raise ValueError(f"{title!r:.60} has no unit; name it {ours[0]}, or state the unit")
    if name not in ours:
        name = next((each for each in ours if _same_dimension(stated[0], own_unit(each))), ours[0])
    try:
        by = factor(stated[0], own_unit(name))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    if name not in reported_names():
        return Quantity(name, own_unit(name), by, "source")
    return Quantity(name, own_unit(name), by, "either" if name in source_names() else "characteristic")


def _same_dimension(one: str, other: str) -> bool:
    first, second = find_unit(one), find_unit(other)
    return first is not None and second is not None and first.dimension == second.dimension
