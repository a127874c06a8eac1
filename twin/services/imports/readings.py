"""A file's readings, checked and sorted into measurements and inspected pieces."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from typing import Any

from twin.base.models import parse
from twin.base.problems import InputError
from twin.errors.sizes import LARGEST_ERROR
from twin.formats.contents import Reading
from twin.inspection.figures import Place as FigurePlace
from twin.inspection.report import PitchTable, Report
from twin.services.checks import inspections
from twin.services.checks.inspections import NewInspection, Subject
from twin.services.imports.names import Matched, Names, OwnNames, Place, Unmapped
from twin.services.imports.rows import Measured, add_inspections, add_measurements, rounded
from twin.services.imports.run import ImportRun
from twin.services.records.measurements import NewMeasurement, require_measurable
from twin.services.shared.lookup import fold
from twin.services.shared.times import EARLIEST_YEAR, now
from twin.services.shared.views import UnmappedName

ROWS_PER_STEP = 5000
EARLIEST = datetime(EARLIEST_YEAR + 1, 1, 1, tzinfo=UTC)


def add_readings(run: ImportRun, readings: Sequence[Reading], reports: Sequence[Report] = ()) -> None:
    """`reports` are the whole reports of which the readings are the worst flanks: one in all, or one for each row."""
    names, latest = Names(run, readings), now()
    pieces = _Pieces(run, [_without_ignored(run, names, report) for report in reports])
    measured: list[Measured] = []
    unmapped: dict[str, tuple[Reading, Unmapped]] = {}
    counts: Counter[str] = Counter()

    @cache
    def meaning_of(own: OwnNames, name: str, unit: str | None) -> Matched | Unmapped | str | None:
        try:
            return names.meaning(own, name, unit)
        except InputError as error:
            return str(error)

    for done, reading in enumerate(readings):
        if done % ROWS_PER_STEP == 0:
            run.progress("Checking", done / len(readings))
        own = (reading.machine, reading.tool, reading.part)
        meaning = None if reading.flagged else meaning_of(own, reading.quantity, reading.unit)
        if meaning is None:
            run.ignored += 1
        elif isinstance(meaning, str):
            run.refuse(f"row {reading.row}", meaning)
        elif isinstance(meaning, Unmapped):
            unmapped.setdefault(reading.quantity, (reading, meaning))
            counts[reading.quantity] += 1
            run.show({name: getattr(reading, name) for name in ("row", "quantity", "value", "unit", "measured_at")})
        else:
            try:
                if meaning.place.subject:
                    pieces.add(reading, meaning)
                else:
                    measured.append(_measurement(run, reading, meaning, latest))
            except InputError as error:
                run.refuse(f"row {reading.row}", "; ".join(map(str, error.faults)))
    run.unmapped += [
        UnmappedName(
            name=name,
            unit=first.unit,
            first_row=first.row,
            count=counts[name],
            suggestions=meaning.suggestions(name),
            choices=meaning.choices,
        )
        for name, (first, meaning) in unmapped.items()
    ]
    rows = pieces.rows()
    if run.dry_run or not (run.faults or run.unmapped):
        add_measurements(run, measured)
        add_inspections(run, rows)


def _without_ignored(run: ImportRun, names: Names, report: Report) -> Report:
    """A report less its ignored figures, and less the tables and traces that would give them again."""
    figures = report.all_figures() if run.options.map else []
    ignored = {each.characteristic for each in figures if names.is_ignored(f"{each.characteristic}_um")}
    if not ignored:
        return report
    kinds = {name.partition("_")[0] for name in ignored}
    traces = [trace for trace in report.traces if trace.kind not in kinds]
    pitch_um = (
        PitchTable() if kinds & {"runout"} or any(name.endswith("_pitch") for name in ignored) else report.pitch_um
    )
    if traces == report.traces and pitch_um == report.pitch_um:
        figures = report.figures
    else:
        run.warn("The tables or traces that give an ignored figure are left out. Their other figures are kept.")
    kept = [each for each in figures if each.characteristic not in ignored]
    return report.model_copy(update={"figures": kept, "traces": traces, "pitch_um": pitch_um})


def _converted(value: float, factor: float) -> float:
    return value if factor == 1 else rounded(value * factor)


def _measurement(run: ImportRun, reading: Reading, ours: Matched, latest: datetime) -> Measured:
    place, moment = ours.place, reading.measured_at or run.options.measured_at
    assert place.asset is not None
    if moment is None:
        raise InputError("measured_at", "the row has no time; give --measured-at")
    row = Measured(
        place.asset.id,
        place.quantity,
        moment,
        _converted(reading.value, ours.factor),
        reading.sd and _converted(reading.sd, ours.factor),
        reading.phase_deg,
        reading.usage_hours,
        reading.usage_parts,
        reading.origin,
    )
    if not _is_plainly_sound(row, place, latest):
        fields = dict(zip(row._fields[1:], row[1:], strict=True)) | {place.asset.role: place.asset.name}
        sources = {place.quantity: place.source} if place.source else {}
        require_measurable(place.asset, sources, parse(NewMeasurement, fields))
    if run.shows_more:
        shown = dict(zip(row._fields[1:], row[1:], strict=True))
        run.show({"row": reading.row, place.asset.role: place.asset.name} | shown)
    # In UTC, since a local time in the hour that repeats equals no time of another zone.
    return row if moment.tzinfo is UTC else row._replace(measured_at=moment.astimezone(UTC))


def _is_plainly_sound(row: Measured, place: Place, latest: datetime) -> bool:
    """A quick test that spares most rows of a long file the full validation of a typed measurement."""
    nature = place.source.nature if place.source else None
    return (
        (-LARGEST_ERROR if nature == "signed" else 0) <= row.value <= LARGEST_ERROR
        and EARLIEST <= row.measured_at <= latest
        and 0 <= (row.sd or 0) <= LARGEST_ERROR
        and (row.phase_deg is None or (nature == "periodic" and abs(row.phase_deg) <= 360))
        and 0 <= (row.usage_hours or 0) <= 1e6
        and 0 <= (row.usage_parts or 0) <= 1e9
        and (row.origin is None or (len(row.origin) <= 200 and row.origin.isprintable()))
    )


@dataclass
class _Piece:
    row: int
    subject: Subject
    fields: dict[str, Any]
    report: Report | None
    measured: dict[str, float] = field(default_factory=dict)
    figures: list[dict[str, Any]] = field(default_factory=list)


class _Pieces:
    """Groups readings into pieces by time and serial number. A name that is repeated starts the next piece."""

    def __init__(self, run: ImportRun, reports: Sequence[Report]) -> None:
        self._run, self._reports = run, reports
        self._by_key: dict[tuple[Any, ...], _Piece] = {}
        self._seen: Counter[tuple[Any, ...]] = Counter()

    def add(self, reading: Reading, ours: Matched) -> None:
        subject, quantity, value = ours.place.subject, ours.place.quantity, _converted(reading.value, ours.factor)
        assert subject is not None
        moment = reading.measured_at or self._run.options.measured_at
        fields = {"piece": reading.piece, "origin": reading.origin, "measured_at": moment}
        new = parse(NewInspection, fields | {"measured": {quantity: value}})
        inspections.typed_figures(subject, new.measured)
        if moment is None:
            self._run.warn("The report has no time, so it counts from its first import. --measured-at gives another.")
        number = reading.row - 1 if len(self._reports) > 1 else 0
        identity = (subject.check_id, subject.part_id, new.piece, moment and new.measured_at, number)
        place = ours.figure or FigurePlace(quantity.removesuffix("_um"))
        name = (place, fold(reading.quantity))
        self._seen[*identity, name] += 1
        first = _Piece(reading.row, subject, fields, self._reports[number] if self._reports else None)
        piece = self._by_key.setdefault((*identity, self._seen[*identity, name]), first)
        piece.measured[quantity] = max(piece.measured.get(quantity, 0.0), value, key=abs)
        if quantity.endswith("_um"):
            piece.figures.append(place.typed(value))
        shown = {"row": reading.row, "piece": new.piece, "quantity": quantity, "flank": place.flank, "value": value}
        self._run.show(shown | {"measured_at": moment and new.measured_at})

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for piece in self._by_key.values():
            with self._run.at(self._run.file_name if len(self._reports) == 1 else f"row {piece.row}"):
                rows.append(self._row(piece))
        return rows

    def _row(self, piece: _Piece) -> dict[str, Any]:
        not_in_um = {name: value for name, value in piece.measured.items() if not name.endswith("_um")}
        given = dict(piece.report) if piece.report else {"figures": piece.figures, "measured": not_in_um}
        new = parse(NewInspection, given | piece.fields | {"insist": bool(self._run.options.insist)})
        row = inspections.row_of(piece.subject, new)
        if row["report"]["of_another_gear"]:
            self._run.warn("A report of another gear is stored. Its pitch tables and traces teach nothing.")
        # Plain JSON is evaluated on the part itself, which also gives its runout and its whole face.
        if piece.report is None or piece.fields["origin"]:
            row["measured"] = piece.measured
        return row | ({"measured_at": None} if piece.fields["measured_at"] is None else {})
