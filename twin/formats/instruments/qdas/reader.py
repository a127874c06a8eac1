"""A Q-DAS transfer file: a .dfq, or a .dfd followed by its .dfx or .dfb."""

import re
import unicodedata
from collections import Counter, defaultdict
from typing import Any

from twin.base import settings
from twin.formats.contents import Contents, Reading, ReadOptions
from twin.formats.instruments.qdas.lines import ATTRIBUTE, BATCH, SERIAL_NUMBER, TIME, VALUE, Keys, Transfer, gather
from twin.formats.instruments.values import at_line, moment, number
from twin.formats.tables.quantities import Quantity, quantity_of
from twin.formats.units import scaled, split_unit
from twin.inspection.figures import place_named

KEY = re.compile(r"^[ \t]*K[0-2]\d{3}(?:/\d+)*(?:[ \t]|$)", re.IGNORECASE | re.MULTILINE)
DESCRIPTION_KEY = re.compile(r"^[ \t]*K(?:0100|100[12]|200[12])(?:/\d+)? ", re.IGNORECASE | re.MULTILINE)
BARE_VALUES = re.compile(r"\s*(?:[-+.,\dEe ]*[\x0f\x14]|K00\d\d(?:/\d+)* )")
NUMBER, NAME, UNIT = 2001, 2002, 2142
LIMITS = {"nominal": 2101, "lower_limit": 2110, "upper_limit": 2111}
NO_MEASUREMENT = (255, 256)


def is_qdas(text: str) -> bool:
    start = text[:20_000]
    return bool(BARE_VALUES.match(start) or (DESCRIPTION_KEY.search(start) and len(KEY.findall(start)) > 1))


def read_qdas(text: str, options: ReadOptions) -> Contents:
    """Read the variable characteristics: as an inspection, or as measurements of error sources or other quantities."""
    if not DESCRIPTION_KEY.search(text):
        raise at_line(1, "these Q-DAS values have no description; put the .dfd of the same name beside this file")
    transfer = gather(unicodedata.normalize("NFC", text).replace("\xa0", " "))
    described = {index: transfer.for_all | each.keys for index, each in transfer.characteristics.items()}
    names = _names(transfer, described)
    variables = {index: keys for index, keys in described.items() if transfer.is_variable(index)}
    quantities = {index: _quantity(names[index], keys) for index, keys in variables.items()}
    owners = {index: _owners(transfer, index) for index in variables}
    zone, records, flagged = settings.timezone(), [], defaultdict(list)
    for index, value in transfer.values:
        written, line = value[VALUE]
        if index not in variables or not written:
            continue
        attribute = number(*value[ATTRIBUTE]) if ATTRIBUTE in value else 0
        if attribute:
            flagged[attribute].append(line)
        if attribute in NO_MEASUREMENT:
            continue
        quantity = quantities[index]
        records.append(
            Reading(
                line,
                quantity.name,
                scaled(number(written, line), quantity.factor),
                quantity.unit,
                measured_at=moment(*value[TIME], zone, options.date_order) if TIME in value else None,
                piece=_text(value, SERIAL_NUMBER) or (_text(value, BATCH) or "").removeprefix("#") or None,
                flagged=bool(attribute),
                **owners[index],
            )
        )
    if not records:
        remedy = "" if transfer.values else "; put the .dfx or .dfb of the same name beside this file"
        raise at_line(text.rstrip().count("\n") + 1, f"the Q-DAS file ends with no values that were measured{remedy}")
    warnings = _skipped(transfer, names)
    warnings += [_flag_warning(attribute, lines) for attribute, lines in sorted(flagged.items())]
    details = {"characteristics": [_details(names[index], keys) | owners[index] for index, keys in variables.items()]}
    natures = {quantity.nature for quantity in quantities.values()}
    if "source" in natures or natures == {"foreign"}:
        return Contents("qdas", "measurements", records, details=details, warnings=warnings)
    ours = {quantity.name for quantity in quantities.values() if quantity.nature != "foreign"}
    measured = [record for record in records if record.quantity in ours and not record.flagged]
    summary = {record.quantity: abs(record.value) for record in sorted(measured, key=lambda each: abs(each.value))}
    return Contents("qdas", "inspection", records, summary=summary, details=details, warnings=warnings)


def _text(keys: Keys, *choices: int) -> str | None:
    """The first of these keys that is given."""
    return next((" ".join(keys[key][0].split()) for key in choices if key in keys), None)


def _names(transfer: Transfer, described: dict[int, Keys]) -> dict[int, str]:
    """A name for each characteristic. Two of one part that share a name get their numbers added."""
    names = {index: _text(keys, NAME, NUMBER) or f"characteristic {index}" for index, keys in described.items()}
    for marks in ({index: _text(keys, NUMBER) for index, keys in described.items()}, {}):
        places = {index: (transfer.characteristics[index].part, _compared(name)) for index, name in names.items()}
        counts = Counter(places.values())
        for index in (index for index, place in places.items() if counts[place] > 1):
            names[index] += f" ({marks.get(index) or index})"
    return names


def _compared(name: str) -> str:
    return name if place_named(name) else name.casefold()


def _skipped(transfer: Transfer, names: dict[int, str]) -> list[str]:
    """A sentence for each kind of thing that gives no reading."""
    warnings, variables = [], {index for index in names if transfer.is_variable(index)}
    if others := [index for index in names if index not in variables]:
        count = sum(len(transfer.characteristics[index].values) for index in others)
        listed = ", ".join(names[index] for index in others[:20])
        warnings.append(f"Only variables are read, and these are not: {listed}. Their entries number {count:,}.")
    given = {index for index, value in transfer.values if value[VALUE][0]}
    if silent := [names[index] for index in sorted(variables - given)]:
        warnings.append(f"Characteristics with no value: {len(silent):,} ({', '.join(silent[:20])}).")
    empty = [value[VALUE][1] for index, value in transfer.values if index in variables and not value[VALUE][0]]
    for what, lines in (
        ("Empty values", empty),
        ("Lines that end before the last characteristic", transfer.short_lines),
    ):
        if lines:
            warnings.append(f"{what}: {len(lines):,}, the first on line {lines[0]}.")
    return warnings


def _quantity(name: str, keys: Keys) -> Quantity:
    """What a characteristic measures: one of our quantities, or else its own name and unit."""
    unit = _text(keys, UNIT)
    try:
        quantity = quantity_of(name, unit)
    except ValueError as error:
        # A word such as Runout may mean something else. One of our full names cannot.
        if split_unit(name)[1] and unit:
            raise at_line(keys[UNIT][1], str(error)) from None
        return Quantity(name, unit)
    return Quantity(name, unit) if quantity.nature == "foreign" else quantity


def _owners(transfer: Transfer, index: int) -> dict[str, Any]:
    """The part and the machine that a characteristic belongs to."""
    part = transfer.for_all_parts | transfer.parts.get(transfer.characteristics[index].part, {})
    return {"part": _text(part, 1001, 1002), "machine": _text(part, 1081, 1082)}


def _details(name: str, keys: Keys) -> dict[str, Any]:
    limits = {label: number(*keys[key]) for label, key in LIMITS.items() if key in keys}
    return {"name": name, "number": _text(keys, NUMBER), "unit": _text(keys, UNIT), **limits}


def _flag_warning(attribute: float, lines: list[int]) -> str:
    fate = (
        "mark no measurement, and are left out"
        if attribute in NO_MEASUREMENT
        else "are not valid, and neither summed up nor stored"
    )
    return f"Values with the attribute {attribute:g} {fate}: {len(lines):,}, the first on line {lines[0]}."
