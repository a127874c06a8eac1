"""Inspection reports as plain JSON: one object, or a list of them."""

import json
from typing import Any

from twin.base import settings
from twin.base.models import join_fields, parse
from twin.base.problems import InputError, suggest
from twin.formats.contents import Contents, Reading
from twin.formats.tables.quantities import reported_names
from twin.inspection.figures import place_named
from twin.inspection.report import Report

# A list of objects with none of these is a table.
MARKS = frozenset(("pitch_um", "traces", "figures"))


def read_json_reports(text: str, *, label: str) -> Contents | None:
    """None for JSON of any other kind."""
    if not any(f'"{mark}"' in text for mark in (*MARKS, "measured")):
        return None
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(label, f"is not valid JSON: {error}") from None
    items = data if isinstance(data, list) else [data]
    if not any(_is_report(item, alone=item is data) for item in items):
        return None
    contents = Contents("json", "inspection")
    for row, item in enumerate(items, start=1):
        report = _report(item, "" if item is data else f"row {row}")
        if not (worst_um := report.worst_um()):
            raise InputError(label if item is data else f"row {row}", "holds no figure, pitch table or trace")
        contents.reports.append(report)
        for name, um in worst_um.items():
            reading = Reading(row, f"{name}_um", um, "µm", measured_at=report.measured_at, piece=report.piece)
            contents.records.append(reading)
            contents.summary[reading.quantity] = max(contents.summary.get(reading.quantity, 0.0), um)
    return contents


def _is_report(item: Any, *, alone: bool) -> bool:
    if not isinstance(item, dict):
        return False
    return any(isinstance(item.get(name), dict | list) for name in ((*MARKS, "measured") if alone else MARKS))


def _report(item: Any, at: str) -> Report:
    if isinstance(item, dict) and "measured" in item and "figures" not in item:
        item = {"figures" if name == "measured" else name: value for name, value in item.items()}
    report = parse(Report, item, at=at)
    figures = []
    for number, figure in enumerate(report.figures):
        place = place_named(figure.characteristic)
        if place is None and f"{figure.characteristic}_um" not in reported_names():
            hint = suggest(figure.characteristic, [name.removesuffix("_um") for name in sorted(reported_names())])
            raise InputError(join_fields(at, "figures", number, "characteristic"), f"is unknown; {hint}")
        figures.append(figure.model_copy(update={"characteristic": place.characteristic}) if place else figure)
    moment = report.measured_at
    if moment and moment.tzinfo is None:
        moment = moment.replace(tzinfo=settings.timezone())
    return report.model_copy(update={"figures": figures, "measured_at": moment})
