"""The inspection reports in a checker's files, one for each piece."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from twin.base.models import parse
from twin.base.problems import InputError, faults_within
from twin.formats.contents import Reading, ReadOptions
from twin.formats.reading import read_file
from twin.formats.tables.quantities import reported_names
from twin.formats.units import factor, scaled
from twin.inspection.figures import Place, place_named
from twin.inspection.report import Report

# No checker resolves less, so figures that all lie below this are in millimetres or inches.
LEAST_BARE_UM = 0.2


def read_reports(
    files: Iterable[tuple[str, bytes]], *, options: ReadOptions | None = None, warnings: list[str] | None = None
) -> list[Report]:
    """Read files, each given as its name and its bytes. The files of one piece become one report.

    What the readers warn of is added to `warnings`.
    """
    reports: list[Report] = []
    seen: set[bytes] = set()
    for label, content in files:
        if content in seen:
            continue
        seen.add(content)
        contents = read_file(content, label=label, options=options or ReadOptions())
        with faults_within(label):
            found = contents.reports or _from_figures(
                [each for each in contents.records if not each.flagged], contents.warnings
            )
        if not found:
            raise InputError(label, "is no inspection report: it holds no figure, pitch table or trace of a piece")
        for report in found:
            begun = next((number for number, each in enumerate(reports) if each.completes(report)), None)
            if begun is None:
                reports.append(report)
            else:
                reports[begun] = reports[begun].merged(report)
        if warnings is not None:
            warnings += [f"{label}: {warning}" for warning in contents.warnings]
    return reports


def _from_figures(readings: Sequence[Reading], warnings: list[str]) -> list[Report]:
    """Readings grouped by piece and time. A figure that is given again starts the next piece."""
    places = {name: _place_of(name) for name in dict.fromkeys(reading.quantity for reading in readings)}
    if unread := [name for name, place in places.items() if place is None]:
        warnings.append(f"These are no characteristics, and are not read: {', '.join(unread[:20])}.")
    known = [(reading, place) for reading in readings if (place := places[reading.quantity])]
    if 0 < max((abs(reading.value) for reading, _ in known if not reading.unit), default=0) < LEAST_BARE_UM:
        raise InputError("", "has figures with no unit that are too small to be µm; state their unit")
    pieces: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
    seen: Counter[tuple[Any, ...]] = Counter()
    for reading, place in known:
        try:
            value_um = scaled(reading.value, factor(reading.unit, "µm")) if reading.unit else reading.value
        except ValueError as error:
            raise InputError(f"row {reading.row}", f"{reading.quantity}: {error}") from None
        piece = (reading.piece, reading.measured_at, reading.part)
        seen[*piece, place] += 1
        pieces.setdefault((*piece, seen[*piece, place]), []).append(place.typed(value_um))
    return [parse(Report, {"piece": key[0], "measured_at": key[1], "figures": each}) for key, each in pieces.items()]


def _place_of(quantity: str) -> Place | None:
    return Place(quantity.removesuffix("_um")) if quantity in reported_names() else place_named(quantity)
