"""Forecasts for a bare table of usage and values. No database is involved."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise

from twin.base.problems import InputError, suggest
from twin.formats.contents import ReadOptions
from twin.formats.dates import is_date
from twin.formats.numbers import clock_hours, is_number
from twin.formats.reading import ENCODING_REMEDY, UNREAD_MARKS, WORKBOOK_MARKS
from twin.formats.tables.grid import Grid
from twin.formats.tables.header import ROLE_OF, Column, as_name, column_of
from twin.formats.tables.json_rows import is_json, json_rows
from twin.formats.tables.rows import LARGEST_BYTES, text_rows, too_large, workbook_rows
from twin.formats.text import decode
from twin.formats.units import factor, find_unit, same_unit
from twin.studies.wear.report import LARGEST_FIGURE, Trend, no_trend, require_limit, trend_of
from twin.studies.wear.series import Series

MOST_GROUPS = 500
DAY_SECONDS = 86_400
YEAR_3000_DAYS = 376_000
# The first of each that a table has is taken.
USUAL_NAMES = {
    "usage": "usage usage_parts parts parts_cut teile stuckzahl usage_hours hours operating_hours cycles "
    "measured_at date datetime timestamp datum time days minutes",
    "value": "value measured_value reading wear flank_wear vb error deviation wert messwert",
    "sd": "sd std_dev stdev standard_deviation standard_uncertainty sigma uncertainty",
}
COUNTED = {"parts", "pieces", "pcs", "cycles", "gears", "teile", "stuck", "stk", "stuckzahl", "zyklen"}
TIMED = {"hours", "days", "minutes", "time", "stunden", "betriebsstunden", "zeit"}
NOT_MEASURED = ("", "-", "na", "n/a", "nan", "null")


class GroupForecast(Trend):
    group: dict[str, str]
    """The cells that its rows share. Empty where the table is not grouped."""
    usage_column: str
    value_column: str
    readings: int
    skipped: int
    """Rows with no usage or no value, or marked as retracted."""
    wild_rows: list[int]
    warnings: list[str]


def forecast_table(
    content: bytes,
    *,
    label: str,
    limit: float | None,
    usage: str | None = None,
    value: str | None = None,
    sd: str | None = None,
    group: Sequence[str] = (),
    options: ReadOptions,
) -> list[GroupForecast]:
    """A forecast for each group of rows, in the table's order. `usage`, `value`, `sd` and `group` name columns."""
    require_limit(limit)
    grid = _grid(content, label, options)
    by = [_named(grid, "group", name) for name in group]
    usage_column, value_column, sd_column = _columns(grid, {"usage": usage, "value": value, "sd": sd}, by)
    first_usage = next((text for text in grid.texts(usage_column) if text.lower() not in NOT_MEASURED), "0")
    dated = is_date(first_usage) and (not is_number(first_usage) or ROLE_OF.get(usage_column.name) == "measured_at")
    used = _days(grid, usage_column) if dated else _usage(grid, usage_column)
    own_units, sd_units = grid.take_units(value_column), grid.take_units(sd_column)
    values, sds = _numbers(grid, value_column), _numbers(grid, sd_column, least=0)
    retracted = grid.texts(grid.column("retracted_at"))
    values = [None if mark else value for value, mark in zip(values, retracted, strict=True)]
    unit_column = grid.only([each for each in grid.columns if ROLE_OF.get(each.name) == "unit"])
    units = [unit or value_column.any_unit or "" for unit in grid.texts(unit_column)]
    for row, unit, own in zip(grid.rows, units, own_units, strict=True):
        if unit and own and not same_unit(unit, own):
            grid.fault(row, f"{value_column.title}: is given in both {unit!r:.20} and {own!r:.20}")
    units = [own or unit for unit, own in zip(units, own_units, strict=True)]
    if sd_column:
        columns = (replace(sd_column, unit=own) if own else sd_column for own in sd_units)
        sds = list(map(_sd_in, units, sds, columns))
    grid.finish()

    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, (_, *cells) in enumerate(zip(grid.rows, *map(grid.texts, by), strict=True)):
        groups[tuple(cells)].append(index)
    if len(groups) > MOST_GROUPS:
        raise InputError("group", f"makes {len(groups):,} groups, and at most {MOST_GROUPS} are forecast")

    def forecast_of(cells: tuple[str, ...], indexes: list[int]) -> GroupForecast:
        full = [(grid.rows[at], x, y, sds[at]) for at in indexes if None not in (x := used[at], y := values[at])]
        _require_one_unit([(grid.rows[at], units[at]) for at in indexes if values[at] is not None and units[at]])
        trend, wild_rows, warnings = no_trend(limit, "No row has both a usage and a value."), [], list(grid.warnings)
        if full:
            rows, usage, read, stated_sds = zip(*full, strict=True)
            trend, outliers = trend_of(Series(usage, read, stated_sds), limit=limit, place=_moment if dated else float)
            wild_rows = sorted(rows[at] for at in outliers)
            steps = [after - before for before, after in pairwise(usage)]
            if min(steps, default=0) < 0 < max(steps, default=0):
                warnings.append("The usage goes up and down. If the table holds several tools or lives, group it.")
        return GroupForecast(
            **dict(trend),
            group={column.title: cell for column, cell in zip(by, cells, strict=True)},
            usage_column=usage_column.title,
            value_column=value_column.title,
            readings=len(full),
            skipped=len(indexes) - len(full),
            wild_rows=wild_rows,
            warnings=warnings,
        )

    return [forecast_of(*each) for each in groups.items()]


def _grid(content: bytes, label: str, options: ReadOptions) -> Grid:
    if len(content) > LARGEST_BYTES:
        raise too_large(label)
    if trouble := UNREAD_MARKS.get(content[:4]):
        raise InputError(label, trouble)
    if content.startswith(WORKBOOK_MARKS):
        rows = workbook_rows(content, label=label, sheet=options.sheet)
    else:
        text = decode(content, label=label, encoding=options.encoding, remedy=ENCODING_REMEDY)
        rows = json_rows(text, label=label) if is_json(text) else text_rows(text)
    if not rows.cells:
        raise InputError(label, "is empty")
    return Grid(rows, label=label, options=options)


def _named(grid: Grid, field: str, name: str) -> Column:
    wanted = column_of(0, name).name
    found = (
        [column for column in grid.columns if column.title == name]
        or [column for column in grid.columns if column.name in (wanted, as_name(name))]
        or [column for column in grid.columns if column.stem == wanted]
    )
    if column := grid.only(found):
        return column
    raise InputError(field, f"there is no column {name!r:.60}; {suggest(name, (each.title for each in grid.columns))}")


def _columns(grid: Grid, given: dict[str, str | None], by: list[Column]) -> tuple[Column, Column, Column | None]:
    """The columns of usage, value and sd: as given, else by their usual names, else by their order."""
    chosen = {field: _named(grid, field, name) for field, name in given.items() if name is not None}

    def free() -> list[Column]:
        return [column for column in grid.columns if column not in (*chosen.values(), *by)]

    for field, names in USUAL_NAMES.items():
        usual = (each for name in names.split() for each in free() if name in (each.name, each.stem))
        if field not in chosen and (column := next((each for each in usual if any(grid.texts(each))), None)):
            chosen[field] = column
    missing = [field for field in ("usage", "value") if field not in chosen]
    unknown = [column for column in free() if column.name not in ROLE_OF]
    left = unknown if len(unknown) == len(missing) == 1 and "value" in missing else free()
    if missing and len(left) != len(missing):
        hint = suggest("", (column.title for column in grid.columns))
        raise InputError(missing[0], f"name its column with --{missing[0]}; {hint}")
    chosen |= dict(zip(missing, left, strict=False))
    if chosen["usage"] == chosen["value"]:
        raise InputError("value", "must be another column than the usage")
    for column in free():
        if column.name in ("quantity", "tool", "machine") and len(set(grid.texts(column)) - {""}) > 1:
            raise InputError("group", f"the table holds more than one {column.name}; add --group {column.name}")
    return chosen["usage"], chosen["value"], chosen.get("sd")


def _usage(grid: Grid, column: Column) -> list[float | None]:
    """Parts are whole, so 1.500 of them are 1500. Hours may be written as 10:30."""
    own = [(row, unit) for row, unit in zip(grid.rows, grid.take_units(column), strict=True) if unit]
    _require_one_unit([(grid.header_row, column.any_unit), *own] if column.any_unit else own)
    words, unit = set(column.name.split("_")), find_unit(own[0][1] if own else column.any_unit or "")
    is_measured = bool(unit or words & TIMED)
    is_count = not is_measured and (bool(words & COUNTED) or ROLE_OF.get(column.name) == "usage_parts")
    read = grid.number_reader(column, whole=is_count, wary=not is_measured)
    in_hours = unit.symbol == "h" if unit else bool(words & {"hours", "stunden", "betriebsstunden"})

    def usage(text: str) -> float:
        if (hours := clock_hours(text)) is not None and not in_hours:
            raise ValueError(f"{text!r:.40} may be hours or minutes; name the column hours, or give a plain number")
        return read(text) if hours is None else hours

    return _numbers(grid, column, reader=usage)


def _numbers(
    grid: Grid, column: Column | None, *, least: float = -LARGEST_FIGURE, reader: Callable[[str], float] | None = None
) -> list[float | None]:
    read = reader or grid.number_reader(column)

    def number(text: str) -> float | None:
        if text.lower() in NOT_MEASURED:
            return None
        if not least <= (found := read(text)) <= LARGEST_FIGURE:
            raise ValueError(f"{text!r:.40} must be from {least:g} to {LARGEST_FIGURE:g}")
        return found

    return grid.parsed(column, number)


def _sd_in(unit: str, sd: float | None, column: Column) -> float | None:
    if sd is None or not unit or not column.any_unit or same_unit(column.any_unit, unit):
        return sd
    try:
        return sd * factor(column.any_unit, unit)
    except ValueError as error:
        raise InputError("sd", f"{column.title}: {error}") from None


def _require_one_unit(rows_and_units: list[tuple[int, str]]) -> None:
    """Refuse values in two units. The limit has none of its own, so nothing says which to convert to."""
    for (earlier_row, earlier), (row, unit) in pairwise(rows_and_units):
        if not same_unit(earlier, unit):
            message = f"is in {unit!r:.20}, but row {earlier_row} in {earlier!r:.20}; give all in the limit's unit"
            raise InputError(f"row {row}", message)


def _days(grid: Grid, column: Column) -> list[float | None]:
    clocks = (each for each in grid.columns if ROLE_OF.get(each.name) == "time" and each != column)
    clock = next((each for each in clocks if any(":" in text for text in grid.texts(each))), None)
    return [moment.timestamp() / DAY_SECONDS if moment else None for moment in grid.times(column, clock)]


def _moment(days: float) -> datetime | None:
    return datetime.fromtimestamp(round(days * DAY_SECONDS), UTC) if days < YEAR_3000_DAYS else None
