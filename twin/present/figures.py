"""Numbers, times and field names as a person reads them."""

import math
from datetime import datetime
from typing import Any

from twin.base import settings
from twin.errors.sources import UNITS

NOTHING = "-"
UNIT_BY_ENDING = UNITS | {
    "_mm_per_rev": "mm/rev",
    "_per_mm": "/mm",
    "_mm": "mm",
    "_deg": "°",
    "_mpa": "MPa",
    "_n": "N",
    "_ppm": "ppm",
    "_percent": "%",
}
# A micrometre on a length, and a tenth of one on a deviation, is the finest that a shop can measure.
DECIMALS = {"µm": 1, "mm": 3}


def amount(value: float | None, unit: str = "") -> str:
    if value is None:
        return NOTHING
    if unit in DECIMALS:
        return f"{value:z.{0 if unit == 'µm' and abs(value) >= 99.95 else DECIMALS[unit]}f}"
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    return _without_trailing_zeros(f"{value:z.{min(max(3 - magnitude, 0), 4)}f}")


def limit(value: float | None) -> str:
    """With all the digits that a drawing would give it."""
    return NOTHING if value is None else _without_trailing_zeros(f"{value:.4f}")


def _without_trailing_zeros(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def chance(probability: float | None, *, certain: bool = False) -> str:
    """Rounded down, so that what is short of a pass never reads as one. A sample alone shows no certainty."""
    if probability is None:
        return NOTHING
    if not certain and not 0.01 <= probability <= 0.99:
        return "<1 %" if probability < 0.01 else ">99 %"
    return f"{math.floor(100 * probability + 1e-9)} %"


def share(fraction: float) -> str:
    return "<1 %" if fraction < 0.01 else f"{100 * fraction:.0f} %"


def moment(time: datetime | None) -> str:
    return NOTHING if time is None else time.astimezone(settings.timezone()).strftime("%Y-%m-%d %H:%M")


def name_and_unit(field: str) -> tuple[str, str]:
    """`tool.errors.edge_form_um` is ("edge form", "µm")."""
    name = field.rpartition(".")[2]
    ending = next((ending for ending in UNIT_BY_ENDING if name.endswith(ending)), "")
    return name.removesuffix(ending).replace("_", " "), UNIT_BY_ENDING.get(ending, "")


def words(field: str) -> str:
    return name_and_unit(field)[0]


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def scalar(value: Any, unit: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return amount(value, unit) + (unit if unit in ("", "°") else f" {unit}")
    return str(value)
