"""A file's readings, checked and sorted into measurements and inspected pieces."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

from twin.base.models import parse
from twin.base.problems import InputError
from twin.errors.sizes import LARGEST_ERROR
from twin.formats.contents import Reading
from twin.services.checks import inspections
from twin.services.checks.inspections import NewInspection
from twin.services.imports.names import Matched, Names, OwnNames, Place, Unmapped
from twin.services.imports.rows import Measured, add_inspections, add_measurements, rounded
from twin.services.imports.run import ImportRun
from twin.services.records.measurements import NewMeasurement, require_measurable
from twin.services.shared.times import EARLIEST_YEAR, now
from twin.services.shared.views import UnmappedName

ROWS_PER_STEP = 5000
EARLIEST = datetime(EARLIEST_YEAR + 1, 1, 1, tzinfo=UTC)


def add_readings(run: ImportRun, readings: Sequence[Reading]) -> None:
    names, pieces, latest = Names(run, readings), _Pieces(run), now()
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
        meaning = meaning_of((reading.machine, reading.tool, reading.part), reading.quantity, reading.unit)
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
    if run.dry_run or not (run.faults or run.unmapped):
        add_measurements(run, measured)
        add_inspections(run, pieces.rows)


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


class _Pieces:
    """Groups readings into pieces by time and serial number. A repeated characteristic starts the next piece."""

    def __init__(self, run: ImportRun) -> None:
        self.rows: list[dict[str, Any]] = []
        self._run = run
        self._by_key: dict[tuple[Any, ...], dict[str, Any]] = {}
        self._seen: Counter[tuple[Any, ...]] = Counter()

    def add(self, reading: Reading, ours: Matched) -> None:
        subject, quantity, value = ours.place.subject, ours.place.quantity, _converted(reading.value, ours.factor)
        assert subject is not None
        moment = reading.measured_at or self._run.options.measured_at
        fields = {"measured": {quantity: value}, "piece": reading.piece, "origin": reading.origin}
        row = inspections.row_of(subject, parse(NewInspection, fields | {"measured_at": moment}))
        if moment is None:
            row["measured_at"] = None
            self._run.warn("The report has no time, so it counts from its first import. --measured-at gives another.")
        identity = (subject.check_id, subject.part_id, row["piece"], row["measured_at"])
        self._seen[*identity, quantity] += 1
        key = (*identity, self._seen[*identity, quantity])
        if key not in self._by_key:
            self._by_key[key] = row
            self.rows.append(row)
        self._by_key[key]["measured"][quantity] = value
        shown = {"row": reading.row, "piece": row["piece"], "quantity": quantity, "value": value}
        self._run.show(shown | {"measured_at": row["measured_at"]})
