"""Fields and figures as the sheet prints them."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from twin.base import settings
from twin.present.figures import UNIT_BY_ENDING, capital

NOTHING = "–"
DECIMALS = {"µm": 1, "mm": 3, "°": 3, "N": 0, "MPa": 0}
MOST_LISTED = 12


def name_and_unit(field: str) -> tuple[str, str]:
    ending = next((ending for ending in UNIT_BY_ENDING if field.endswith(ending)), "")
    return field.removesuffix(ending).replace("_", " ").replace(".", ", "), UNIT_BY_ENDING.get(ending, "")


def figure(value: float | None, unit: str) -> str:
    """A computed one, with no more digits than a shop can measure."""
    if value is None:
        return NOTHING
    return (f"{value:z.{DECIMALS[unit]}f}" if unit in DECIMALS else f"{round(value, 4):z.5g}").replace("-", "−")


def as_typed(value: float) -> str:
    return f"{value:z.10g}".replace("-", "−")


def limit(value: float | None, unit: str) -> str:
    """With the digits that a drawing would give it."""
    return NOTHING if value is None else as_typed(round(value, 2 if unit == "µm" else DECIMALS.get(unit, 4)))


def with_unit(number: str, unit: str) -> str:
    return number + (unit if unit in ("", "°") else f" {unit}")


def moment(time: datetime) -> str:
    return time.astimezone(settings.timezone()).strftime("%Y-%m-%d %H:%M %Z")


def field_pairs(fields: Mapping[str, Any], *, computed: bool = False, within: str = "") -> Iterator[tuple[str, str]]:
    """Nested tables, flattened. A long list is counted if it is an input, and left out if it is computed."""
    for field, value in fields.items():
        name, unit = name_and_unit(field)
        name = f"{within}, {name}" if within else capital(name)
        if isinstance(value, Mapping):
            yield from field_pairs(value, computed=computed, within=name)
        elif isinstance(value, list | tuple):
            if value and not computed:
                is_short = len(value) <= MOST_LISTED and all(isinstance(each, int | float | str) for each in value)
                listed = with_unit(", ".join(_value(each, "", computed=False) for each in value), unit)
                yield name, listed if is_short else f"{len(value):,} values"
        elif value is not None:
            yield name, _value(value, unit, computed=computed)


def _value(value: Any, unit: str, *, computed: bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return with_unit(figure(value, unit) if computed else as_typed(value), unit)
    text = str(value)
    return text.replace("_", " ") if text.isidentifier() and text.isascii() and text.islower() else text
