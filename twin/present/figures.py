"""Numbers, times and field names as a person reads them."""

import math
from datetime import datetime
from decimal import Decimal
from typing import Any

from twin.base import settings
from twin.base.assets import ROLES
from twin.errors.sizes import ErrorSize
from twin.errors.sources import UNITS

NOTHING = "-"
UNIT_BY_ENDING = UNITS | {
    "_mm_per_rev": "mm/rev",
    "_mm_per_stroke": "mm/stroke",
    "_m_per_min": "m/min",
    "_per_min": "a minute",
    "_rpm": "rpm",
    "_min": "min",
    "_per_mm": "1/mm",
    "_mm": "mm",
    "_deg": "°",
    "_mpa": "MPa",
    "_n": "N",
    "_ppm": "ppm",
    "_percent": "%",
}
# A micrometre on a length, and a tenth of one on a deviation, is the finest that a shop can measure.
DECIMALS = {"µm": 1, "mm": 3}
SIZE_DECIMALS = DECIMALS | {"°": 3, "N": 0, "MPa": 0, "rpm": 2, "min": 2}


def amount(value: float | None, unit: str = "") -> str:
    """A deviation or a reading, without its unit: to what a shop can measure, or else to four digits."""
    if value is None:
        return NOTHING
    if unit in DECIMALS:
        return f"{value:z.{0 if unit == 'µm' and abs(value) >= 99.95 else DECIMALS[unit]}f}"
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    return _without_trailing_zeros(f"{value:z.{min(max(3 - magnitude, 0), 4)}f}")


def computed(value: float, unit: str) -> str:
    """A size or a setting that someone may work to, without its unit. It has finer angles and ratios than `amount`."""
    if unit in SIZE_DECIMALS:
        return f"{value:z.{SIZE_DECIMALS[unit]}f}"
    return as_typed(round(value) if abs(value) >= 1e5 else float(f"{round(value, 4):.5g}"))


def as_typed(value: float) -> str:
    """An input, with all the digits that it was given."""
    return significant(value, 10)


def significant(value: float, digits: int) -> str:
    """To so many digits, and never with an exponent."""
    return f"{Decimal(f'{value:z.{digits}g}'):f}"


def recorded(value: float, unit: str) -> str:
    """A figure that may have been typed or evaluated, with its unit. Only an evaluated one has endless digits."""
    return with_unit(as_typed(value) if round(value, 5) == value else amount(value, unit), unit)


def limit(value: float | None) -> str:
    """A limit, with all the digits that a drawing would give it."""
    return NOTHING if value is None else _without_trailing_zeros(f"{value:.4f}")


def limits(lower: float | None, upper: float | None) -> str:
    """One limit or two, without their unit."""
    if lower is None:
        return limit(upper)
    return f"≥ {limit(lower)}" if upper is None else f"{limit(lower)} to {limit(upper)}"


def predicted_range(p05: float | None, p95: float | None, unit: str) -> str:
    """What 95 % of parts stay within, and for a size also what 95 % stay above. It has no unit."""
    return amount(p95, unit) if p05 is None else f"{amount(p05, unit)} to {amount(p95, unit)}"


def _without_trailing_zeros(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def chance(probability: float | None, *, certain: bool = False) -> str:
    """A probability, rounded down so that it never reads as a pass too soon. 0 and 100 % need `certain`."""
    if probability is None:
        return NOTHING
    if not certain and not 0.01 <= probability <= 0.99:
        return "<1 %" if probability < 0.01 else ">99 %"
    return f"{math.floor(100 * probability + 1e-9)} %"


def share(fraction: float) -> str:
    return "<1 %" if fraction < 0.01 else f"{100 * fraction:.0f} %"


def moment(time: datetime | None, *, with_zone: bool = False) -> str:
    """A date and time in the shop's time zone."""
    if time is None:
        return NOTHING
    return time.astimezone(settings.timezone()).strftime("%Y-%m-%d %H:%M" + " %Z" * with_zone)


def name_and_unit(field: str) -> tuple[str, str]:
    """`tool.errors.edge_form_um` is ("edge form", "µm")."""
    name = field.rpartition(".")[2]
    ending = next((ending for ending in UNIT_BY_ENDING if name.endswith(ending)), "")
    stem = name.removesuffix(ending) + "_speed" * (ending == "_rpm")
    return stem.replace("_", " "), UNIT_BY_ENDING.get(ending, "")


def words(field: str) -> str:
    return name_and_unit(field)[0]


def source_name(field: str) -> str:
    """`tool.errors.edge_form_um` is "edge form (tool)", and `part.nut.tip_diameter_mm` "nut tip diameter (part)"."""
    owner, _, rest = field.partition(".")
    if owner not in (*ROLES, "setup") or not rest:
        return words(field.replace(".", "_"))
    return f"{words(rest.removeprefix('errors.').replace('.', '_'))} ({owner})"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def with_unit(number: str, unit: str) -> str:
    return number + (unit if unit in ("", "°") else f" {unit}")


def error_size(size: ErrorSize, unit: str) -> str:
    """Such as "0 to 5 µm" or "4 µm, sd 1, at 90°"."""
    ends = (size.min, size.max) if size.value is None else (size.value,)
    text = with_unit(" to ".join(significant(end or 0, 4) for end in ends), unit)
    if size.sd:
        below, above = (significant(sd, 3) for sd in size.side_sds)
        text += f", sd {below}" if below == above else f", sd {below} down and {above} up"
    return text if size.phase_deg is None else f"{text}, at {significant(size.phase_deg, 4)}°"


def scalar(value: Any, unit: str = "") -> str:
    """Any single value: yes or no, a number with its unit, or text."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return with_unit(amount(value, unit), unit)
    return str(value)
