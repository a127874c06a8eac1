"""What the tables of axis runs and of traces share."""

from typing import Any

from twin.formats.tables.grid import Grid
from twin.formats.tables.header import ROLE_OF, Column
from twin.formats.units import factor


def figures(grid: Grid, column: Column, unit: str, *, required: bool = True) -> list[float | None]:
    """A column's numbers in `unit`. The file must state its own, since a guess could be a thousand times off."""
    if not column.any_unit:
        raise grid.header_error(f"{column.title!r:.60} has no unit; add it, as in {column.name[:60]}_{unit}")
    return grid.numbers(column, unit, required=required)


def is_length(column: Column) -> bool:
    try:
        return bool(factor(column.any_unit or "mm", "mm"))
    except ValueError:
        return False


def provenance(grid: Grid, used: list[Column | None]) -> dict[str, Any]:
    """The last time and the first origin that the table states. Warns of the columns that nothing reads."""
    day, clock, origin = (
        next((each for each in grid.columns if ROLE_OF.get(each.name) == role), None)
        for role in ("measured_at", "time", "origin")
    )
    times = [moment for moment in grid.times(day, clock) if moment]
    if unread := [each.title for each in grid.columns if each not in (*used, day, day and clock, origin)]:
        grid.warnings.append(f"These columns are not read: {', '.join(unread[:20])}.")
    stated = {"measured_at": max(times).isoformat() if times else None}
    stated["origin"] = next(filter(None, grid.texts(origin)), None)
    return {name: value for name, value in stated.items() if value}
