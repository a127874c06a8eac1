"""Tables of measurements or of inspected pieces: long, or with one column for each quantity."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from twin.base.problems import InputError
from twin.base.spelling import nearest
from twin.formats.contents import Contents, Reading
from twin.formats.numbers import is_number, split_amount
from twin.formats.tables.grid import Grid, listed
from twin.formats.tables.header import ROLE_OF, Column
from twin.formats.tables.quantities import Quantity, quantity_of
from twin.formats.units import factor, find_unit, same_unit, scaled, split_unit
from twin.inspection.figures import place_named

NOT_MEASURED = frozenset(("-", "–", "—", "--", "n/a", "na", "n.a.", "nan", "#n/a", "#nv", "null", "none"))
BOOKKEEPING = frozenset(
    (
        "id",
        "no",
        "nr",
        "row",
        "recorded_at",
        "recorded_by",
        "retracted_at",
        "retracted_by",
        "retraction_reason",
        "import_id",
    )
)
SD_OF = re.compile(r"sd_(.+)|(.+)_sd(_[a-z_0-9]+)?")
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
UNIT_IN_TITLE = re.compile(r"\b(?:in|units?|einheit)\b[\s:=(\[]+(\w+)", re.IGNORECASE)
PROGRESS_ROWS = 10_000

Roles = dict[str, Column | None]


@dataclass
class Series:
    """A column of values, with the quantity of each."""

    quantities: list[Quantity | None]
    values: list[float | None]
    sds: list[float | None]


def read_measurements(grid: Grid) -> Contents:
    """Read a table as an inspection if it holds a part's characteristics, or else as measurements."""
    roles = _roles(grid)
    others = [each for each in grid.columns if each not in roles.values() and each.name not in BOOKKEEPING]
    series = [_long(grid, roles, others)] if roles["quantity"] or roles["value"] else _wide(grid, roles, others)
    _check_stray_units(grid, roles, others, series)
    records = _records(grid, roles, series)
    grid.finish()
    if not records:
        raise InputError(grid.label, "holds no values")
    quantities = {quantity for each in series for quantity in each.quantities if quantity}
    by_nature = {each.nature: each.name for each in sorted(quantities, key=lambda each: each.name)}
    if "source" in by_nature and "characteristic" in by_nature:
        raise InputError(
            grid.label,
            f"holds both an error source ({by_nature['source']}) and a characteristic of an inspected piece "
            f"({by_nature['characteristic']}); give each kind its own file",
        )
    of_pieces = "either" in by_nature and "source" not in by_nature and not any(each.tool for each in records)
    if "characteristic" in by_nature or of_pieces:
        summary = _worst(records, {each.name for each in quantities if each.nature != "foreign"})
        return Contents(grid.format, "inspection", records, summary=summary)
    return Contents(grid.format, "measurements", records)


def _roles(grid: Grid) -> Roles:
    """The column for each role, such as the time or the unit. The role's own name wins over another for it."""
    roles: Roles = {}
    for role in set(ROLE_OF.values()):
        with_unit = role in ("value", "sd", "phase_deg")
        fitting = [each for each in grid.columns if ROLE_OF.get(each.stem if with_unit else each.name) == role]
        roles[role] = grid.only([each for each in fitting if each.name == role] or fitting)
    roles["usage_hours"] = roles["usage_hours"] or next((each for each in grid.columns if each.stem == "usage"), None)
    if (teile := roles["usage_parts"]) and teile.name == "teile" and not any(map(is_number, grid.texts(teile))):
        # This word may also head the names of parts.
        roles["usage_parts"] = None
    if roles["time"] and not roles["measured_at"]:
        # A time that is a small number is a duration, such as minutes of cutting.
        is_duration = all(
            is_number(text) and not re.match(r"\d{5}", text) for text in grid.texts(roles["time"]) if text
        )
        roles["measured_at"], roles["time"] = None if is_duration else roles["time"], None
    return roles


def _long(grid: Grid, roles: Roles, others: list[Column]) -> Series:
    """The values of a table with the columns quantity and value."""
    value, named = roles["value"], roles["quantity"]
    if value is None or named is None:
        raise grid.header_error(f"the header needs a column named {'value' if value is None else 'quantity'}")
    _warn_unread(grid, others)
    names = grid.parsed(named, _name, required=True)
    quantities = _quantities(grid, names, roles["unit"], _header_unit(grid, value), grid.take_units(value))
    return Series(quantities, grid.numbers(value, required=True), _sds(grid, roles["sd"], quantities))


def _wide(grid: Grid, roles: Roles, others: list[Column]) -> list[Series]:
    """The values of a table with a column for each quantity."""
    stems = {each.stem for each in others}
    sd_columns = [each for each in others if _sd_of(each) in stems]
    candidates = [each for each in others if each not in sd_columns]
    measured = [each for each in candidates if _holds_values(grid, each)]
    if not measured:
        grid.finish()
        raise grid.header_error(
            "no column holds measurements; a table needs the columns quantity and value, "
            "or a column for each quantity, such as edge_form_um"
        )
    for role in ("sd", "phase_deg"):
        if len(measured) > 1 and roles[role]:
            raise grid.header_error(f"one column {role} cannot serve several quantities; give each value its own row")
    _warn_unread(grid, [each for each in candidates if each not in measured])
    series, seen = [], dict[str, Column]()
    for column in measured:
        own_units = grid.take_units(column)
        values = _values(grid, column)
        names = [None if value is None else column.title for value in values]
        quantities = _quantities(grid, names, roles["unit"], column.unit, own_units)
        if (first := next(filter(None, quantities), None)) and seen.setdefault(first.name, column) != column:
            grid.only([seen[first.name], column])
        sds = [each for each in sd_columns if _sd_of(each) == column.stem]
        if any(each.stem == column.stem and each != column for each in measured):
            # Such titles differ only in case.
            sds = [each for each in sds if column.title[: len(column.stem)] in each.title.replace("sd", "")]
        series.append(Series(quantities, values, _sds(grid, grid.only(sds) or roles["sd"], quantities)))
    return series


def _sd_of(column: Column) -> str:
    """The name of the column whose sd this one holds, or nothing."""
    match = SD_OF.fullmatch(column.name)
    return split_unit(match[1] or match[2])[0] if match else ""


def _holds_values(grid: Grid, column: Column) -> bool:
    texts = {text for text in set(grid.texts(column)) if text and text.lower() not in NOT_MEASURED}
    numbers = sum(is_number(split_amount(text)[0]) or _is_by_tooth(column, text) for text in texts)
    return bool(texts) and (bool(column.any_unit) or 2 * numbers >= len(texts))


def _is_by_tooth(column: Column, text: str) -> bool:
    """Whether a cell under a checker's symbol lists a figure for each measured tooth, as in `4.1 3.8 -0.4`."""
    return " " in text and not is_number(text) and bool(place_named(column.title)) and all(map(is_number, text.split()))


def _values(grid: Grid, column: Column) -> list[float | None]:
    read = grid.number_reader(column)
    if rows := [row for row, text in zip(grid.rows, grid.texts(column), strict=True) if text.lower() in NOT_MEASURED]:
        grid.warnings.append(f"{column.title} is marked as not measured in {listed(rows)}.")
    if lists := {text for text in set(grid.texts(column)) if _is_by_tooth(column, text)}:
        grid.warnings.append(f"Where a cell of {column.title} holds several figures, the largest in size is read.")

    def value(text: str) -> float | None:
        if text in lists:
            return max(map(read, text.split()), key=abs)
        return None if text.lower() in NOT_MEASURED else read(text)

    return grid.parsed(column, value)


def _warn_unread(grid: Grid, columns: list[Column]) -> None:
    for column in columns:
        if any(grid.texts(column)):
            like = nearest(column.name, set(ROLE_OF.values()), likeness=0.75)
            grid.warnings.append(f"The column {column.title!r} is not read." + (f" Is it {like}?" if like else ""))


def _check_stray_units(grid: Grid, roles: Roles, others: list[Column], series: list[Series]) -> None:
    """Refuse a unit in an unknown column, and warn of one above the header.

    Neither is applied, so values could be a thousand times off.
    """
    as_they_stand = {each.unit for one in series for each in set(one.quantities) if each and each.factor == 1}
    taken = set() if roles["unit"] else {unit for text in as_they_stand if text and (unit := find_unit(text))}

    def differs(text: str) -> bool:
        unit = find_unit(text)
        return unit is not None and unit not in taken and any(unit.dimension == each.dimension for each in taken)

    for column in others if taken else ():
        texts = set(grid.texts(column)) - {""}
        if all(map(find_unit, texts)) and any(differs(text) for text in texts if len(text) > 1):
            raise grid.header_error(f"the column {column.title!r:.60} holds units; name it unit, or remove it")
    for text in (text for line in grid.title for text in UNIT_IN_TITLE.findall(line[:300]) if differs(text)):
        grid.warnings.append(f"The unit {text!r} above the header is not applied. State it in the header or a column.")


def _header_unit(grid: Grid, column: Column) -> str | None:
    ending = split_unit(column.name)[1]
    if column.unit and ending and not same_unit(column.unit, ending):
        raise grid.header_error(f"{column.title!r} is given in both {ending!r} and {column.unit!r}")
    return column.any_unit


def _quantities(
    grid: Grid, names: list[str | None], unit_column: Column | None, header_unit: str | None, own_units: list[str]
) -> list[Quantity | None]:
    """Each row's quantity, from its name and its unit."""
    pairs = []
    for row, name, unit, own in zip(grid.rows, names, grid.texts(unit_column), own_units, strict=True):
        if own and unit and not same_unit(own, unit):
            grid.fault(row, f"the value is given in both {own!r:.20} and {unit!r:.20}")
        pairs.append((name, unit or own))
    found, troubles = {}, {}
    for name, unit in set(pairs):
        try:
            found[name, unit] = quantity_of(name, unit, header_unit) if name else None
        except ValueError as error:
            troubles[name, unit] = str(error)
    # An empty cell may mean "as above" or the unit in the name.
    converted = {name: unit for (name, unit), each in found.items() if unit and each and _is_converted(each)}
    for name, unit in converted.items():
        if (bare := found.get((name, ""))) and bare.factor == 1 and (bare.nature != "foreign" or not bare.unit):
            troubles[name, ""] = f"the unit is empty, but other rows give {bare.name} in {unit!r:.20}; fill it in"
    for row, pair in zip(grid.rows, pairs, strict=True) if troubles else ():
        if pair in troubles:
            grid.fault(row, troubles[pair])
    return list(map(found.get, pairs))


def _is_converted(quantity: Quantity) -> bool:
    """Whether its values change on their way to our unit. A length under a foreign name does so once it is mapped."""
    unit = find_unit(quantity.unit or "") if quantity.nature == "foreign" else None
    return quantity.factor != 1 or (unit is not None and unit.dimension == "length" and unit.size != 1)


def _sds(grid: Grid, column: Column | None, quantities: list[Quantity | None]) -> list[float | None]:
    """Each row's sd in the quantity's unit. It is written in the value's unit, unless its header gives one."""
    own_units = grid.take_units(column)
    sds = grid.numbers(column)
    if column is None:
        return sds
    for place, (sd, quantity) in enumerate(zip(sds, quantities, strict=True)):
        if sd is None or quantity is None:
            continue
        own = own_units[place] or column.any_unit
        try:
            if sd < 0:
                raise ValueError("must not be negative")
            converts = own and quantity.unit and (quantity.factor != 1 or own != quantity.unit)
            sds[place] = scaled(sd, factor(own or "", quantity.unit or "") if converts else quantity.factor)
        except ValueError as error:
            grid.fault(grid.rows[place], f"{column.title}: {error}")
    return sds


def _name(text: str) -> str:
    return _text(" ".join(text.split()), longest=200)


def _text(text: str, longest: int = 4000) -> str:
    if len(text) > longest or CONTROL.search(text):
        raise ValueError(f"must have at most {longest:,} characters, and no control characters")
    return text


def _records(grid: Grid, roles: Roles, series: list[Series]) -> list[Reading]:
    """A reading for each value, with its row's time, usage and names. Retracted rows are left out."""
    readers: dict[str, Callable[[str], str]] = {"origin": _text} | dict.fromkeys(
        ("machine", "tool", "part", "piece"), _name
    )
    circumstances: list[list[Any]] = [
        grid.numbers(roles["phase_deg"], "deg"),
        grid.times(roles["measured_at"], roles["time"]),
        grid.numbers(roles["usage_hours"], "h"),
        grid.counts(roles["usage_parts"]),
        *(grid.parsed(roles[role], read) for role, read in readers.items()),
    ]
    retracted = grid.texts(grid.column("retracted_at"))
    records = []
    for place, (row, *shared) in enumerate(zip(grid.rows, *circumstances, strict=True)):
        if place % PROGRESS_ROWS == 0:
            grid.progress(place, len(grid.rows))
        for each in () if retracted[place] else series:
            quantity, value = each.quantities[place], each.values[place]
            if quantity and value is not None:
                value = scaled(value, quantity.factor)
                records.append(Reading(row, quantity.name, value, quantity.unit, each.sds[place], *shared))
    if any(retracted):
        rows = (row for row, text in zip(grid.rows, retracted, strict=True) if text)
        grid.warnings.append(f"What is marked as retracted is left out: {listed(rows)}.")
    return records


def _worst(records: list[Reading], names: set[str]) -> dict[str, Any]:
    """The largest magnitude of each of these quantities."""
    worst: dict[str, Any] = {}
    for record in records:
        if record.quantity in names:
            worst[record.quantity] = max(worst.get(record.quantity, 0.0), abs(record.value))
    return worst
