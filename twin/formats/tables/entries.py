"""Lists of machines, tools and parts, a row for each, and a machine's stock of change gears."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from twin.base import inches
from twin.base.assets import ROLES, Role
from twin.base.models import parse
from twin.base.problems import Fault, InputError, suggest
from twin.errors.sizes import ErrorSize
from twin.formats.contents import Contents, EntryRow
from twin.formats.entry_fields import KEYED_BY_OUR_NAMES, Types, fields_of, items_of, models_of, our_name, tidy, typed
from twin.formats.tables.grid import Grid
from twin.formats.tables.header import Column, as_name
from twin.formats.tables.quantities import quantity_of
from twin.formats.units import factor, scaled, split_unit
from twin.machines.trains.specs import MOST_STOCK, ChangeGears
from twin.parts.tolerance import QUALITY
from twin.processes.registry import kinds, parse_asset
from twin.tolerances.names import read_limit_name

BOOKKEEPING = ("role", "id", "revision", "retired", "created_at", "revised_at", "revised_by")
NOTES = ("remark", "remarks", "note", "notes", "comment", "comments", "bemerkung", "kommentar")
TEETH = ("teeth", "tooth_count", "number_of_teeth", "z", "zahne", "zahnezahl")
COUNT = ("count", "quantity", "qty", "pieces", "anzahl", "stuck")
SIZE_FIELDS = ("value", "sd", "min", "max")
MOST_ENTRIES = 20_000

Path = tuple[str, ...]


def is_entry_list(grid: Grid) -> bool:
    return (
        grid.has("kind", "template") and not grid.has("value", "quantity") and (grid.has("name") or not is_stock(grid))
    )


def read_entry_list(grid: Grid) -> Contents:
    """Read a machine, tool or part from each row. A dotted title names a nested field."""
    if len(grid.rows) > MOST_ENTRIES:
        raise InputError(grid.label, f"lists more than {MOST_ENTRIES:,} entries; split it into several files")
    by_path: dict[Path, list[Any]] = {}
    converted_titles: dict[str, str] = {}
    for column in grid.columns:
        if column.name in NOTES:
            grid.warnings.append(f"The column {column.title!r} is not read. Name it description to keep it.")
        elif column.name not in BOOKKEEPING and any(grid.texts(column)):
            path, types, by = _place(grid, column)
            if path in by_path:
                raise grid.header_error(f"two columns give {'.'.join(path)}")
            by_path[path] = grid.parsed(column, _cell_reader(grid, column, path, types, by))
            if by != 1:
                converted_titles[".".join(path)] = f"{column.title} (as {'.'.join(path)})"
    grid.finish()
    entries, first_rows = [], dict[tuple[Role, str], int]()
    for place, row in enumerate(grid.rows):
        try:
            fields = _nested({path: cells[place] for path, cells in by_path.items() if cells[place] is not None})
            role = _role(fields)
            name = parse_asset(role, fields).name
            if name is None:
                raise InputError("name", "is required")
            if (first := first_rows.setdefault((role, name.casefold()), row)) != row:
                raise InputError("name", f"{name!r} is also in row {first}")
            entries.append(EntryRow(row, role, fields))
        except InputError as error:
            for fault in error.faults:
                grid.fault(row, str(Fault(converted_titles.get(fault.field, fault.field), fault.message)))
    summary = dict(Counter(f"{entry.role}s" for entry in entries))
    return Contents(grid.format, "entries", entries=entries, summary=summary)


def _place(grid: Grid, column: Column) -> tuple[Path, Types, float]:
    """The field that a dotted title names, its types, and the factor to its unit."""
    path: list[str] = []
    types, by = models_of(*ROLES), 1.0
    pieces = [piece.strip() for piece in column.title.split(".")]
    try:
        for depth, piece in enumerate(pieces, 1):
            unit = column.unit if depth == len(pieces) else None
            if known := fields_of(types):
                if ErrorSize in types:
                    name = as_name(piece)
                    by = by if name in SIZE_FIELDS else 1
                elif path and (own_unit := split_unit(path[-1])[1]):
                    name, by = as_name(piece), _one_factor(by, unit, own_unit)
                else:
                    name, by = _field(as_name(piece), unit, list(known))
                if name not in known:
                    raise ValueError(f"unknown field; {suggest(name, known)}")
                types = known[name]
            elif not (types := items_of(types, dict)):
                raise ValueError(f"{path[-1]} has no fields")
            elif path[-1] == "errors":
                quantity = quantity_of(piece, column.unit)
                name, by = quantity.name, quantity.factor
            else:
                name = our_name(piece, path[-1]) if path[-1] in KEYED_BY_OUR_NAMES else piece
                if path[-1] in ("limits", "classes") and (limit := read_limit_name(name)):
                    name, by = (
                        limit.characteristic.name,
                        _one_factor(limit.factor or 1, unit, limit.characteristic.unit),
                    )
                elif unit:
                    by = _source_factor(name, unit)
            path.append(name)
    except ValueError as error:
        raise grid.header_error(f"{column.title}: {error}") from None
    return tuple(path), types, by


def _field(name: str, unit: str | None, known: list[str]) -> tuple[str, float]:
    """The known field that a title names in whatever unit, and the factor to the field's own unit."""
    stem, ending = split_unit(name)
    if name in known and (unit is None or ending is None):
        return name, 1
    own = next((each for each in known if each != stem and split_unit(each)[0] == stem), None)
    if own is None or not (unit or ending):
        return name, 1
    if unit and ending and name != own and factor(unit, ending) != 1:
        raise ValueError(f"is given in both {ending!r} and {unit!r}")
    return own, factor(unit or ending or "", split_unit(own)[1] or "")


def _one_factor(by_name: float, unit: str | None, own_unit: str) -> float:
    """The factor of a limit or of a range's end, whose unit may stand in its name, apart in its title, or in both."""
    by = factor(unit, own_unit) if unit else by_name
    if by_name != 1 and not math.isclose(by, by_name):
        raise ValueError("is given in two units")
    return by


def _source_factor(name: str, unit: str) -> float:
    quantity = quantity_of(name, unit)
    if quantity.nature == "foreign":
        raise ValueError("takes no unit; give it in the characteristic's own")
    return quantity.factor


def _cell_reader(grid: Grid, column: Column, path: Path, types: Types, by: float) -> Callable[[str], Any]:
    """A function that reads a column's cells as its field's type: JSON, a list, or one value."""
    number = grid.number_reader(column)
    items = items_of(types, list)

    def converted(text: str) -> float:
        return scaled(number(text), by)

    def read(text: str) -> Any:
        if text[0] in "[{" and str not in types:
            try:
                given = tidy(json.loads(text), types, path[-1])
                return given if by == 1 else inches.scaled(given, by)
            except (ValueError, OverflowError, RecursionError):
                raise ValueError(f"{text!r:.40} is not valid JSON") from None
        if "tolerance" in path and int in types and QUALITY.fullmatch(text):
            return text
        if items:
            gaps = r"[\s;]+|,\s+" if float in items else r"[\s;,]+"
            return [typed(item, items, converted) for item in re.split(gaps, text) if item]
        return typed(text, types, converted)

    return read


def _nested(cells: dict[Path, Any]) -> dict[str, Any]:
    """A row's cells as nested tables of fields."""
    fields: dict[str, Any] = {}
    for path, value in cells.items():
        if outer := next((path[:depth] for depth in range(1, len(path)) if path[:depth] in cells), None):
            raise InputError(".".join(outer), f"is given both whole and as {'.'.join(path)}")
        table = fields
        for key in path[:-1]:
            table = table.setdefault(key, {})
        table[path[-1]] = value
    return fields


def _role(fields: dict[str, Any]) -> Role:
    if "template" in fields:
        return "machine"
    role_of = {kind: role for role in ROLES for kind in kinds(role)}
    kind = str(fields.get("kind", ""))
    if kind not in role_of:
        trouble = f"{kind!r:.60} is no kind of machine, tool or part" if kind else "is required"
        raise InputError("kind", f"{trouble}; {suggest(kind, role_of)}")
    return role_of[kind]


def is_stock(grid: Grid) -> bool:
    return (
        grid.has(*TEETH)
        and not grid.has("value")
        and not any(each.stem != "module" and each.any_unit for each in grid.columns)
    )


def read_stock(grid: Grid) -> Contents:
    """Read a stock of change gears: tooth counts, each with how many there are."""
    columns = grid.column(*TEETH), grid.column(*COUNT), grid.column("module"), grid.column("grade")
    teeth, counts = grid.counts(columns[0], required=True), grid.counts(columns[1], required=bool(columns[1]))
    for row, each in zip(grid.rows, teeth, strict=True):
        if each is not None and not 1 <= each <= 10_000:
            grid.fault(row, f"teeth: must be from 1 to 10,000 (got {each})")
    gears: dict[str, Any] = {}
    for name, values in (("module_mm", grid.numbers(columns[2], "mm")), ("grade", grid.counts(columns[3]))):
        for row, value in zip(grid.rows, values, strict=True):
            if value is not None and gears.setdefault(name, value) != value:
                grid.fault(row, f"{name}: {value:g} differs from {gears[name]:g} above; a stock has only one")
    grid.finish()
    copies = [1 if count is None else count for count in counts]
    if not 0 < sum(copies) <= MOST_STOCK:
        raise InputError(grid.label, f"lists {sum(copies):,} change gears; a stock holds from 1 to {MOST_STOCK}")
    gears["stock"] = sorted(each or 0 for each, count in zip(teeth, copies, strict=True) for _ in range(count))
    parse(ChangeGears, gears)
    unread = [each for each in grid.columns if each not in columns and any(grid.texts(each))]
    return Contents(
        grid.format,
        "stock",
        machine_fields={"change_gears": gears},
        summary={"gears": sum(copies), "sizes": len(set(gears["stock"]))},
        warnings=[f"The column {each.title!r} is not read." for each in unread],
    )
