"""Inspected pieces, each held against the check that predicted it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache, cached_property
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from sqlalchemy import Connection, RowMapping, select

from twin.base.authors import author, note_created
from twin.base.models import Name, Text, parse
from twin.base.problems import ConflictError, Fault, InputError, NotFoundError, suggest
from twin.errors.sizes import Amount
from twin.formats.tables.quantities import reported_names
from twin.geometry.gear import InvoluteGear
from twin.inspection.figures import Figure, Place, place_named
from twin.inspection.report import PitchTable, Report
from twin.parts.gear.drawing import CylindricalGear
from twin.parts.tolerance import case_hint
from twin.processes.registry import parse_asset
from twin.services.checks.pieces import insert_piece, mark_setups_due
from twin.services.checks.track_record import UNIT_ENDINGS, compare, predictions_of, track_record_of
from twin.services.records.measurements import Retraction, measuring_time
from twin.services.shared.lookup import find, find_id, in_use
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now, read_as_of
from twin.services.shared.views import Inspection, TrackRecord
from twin.store.queries import revision_in_force
from twin.store.tables.records import checks, entries, inspections

_parts, _machines, _tools = entries.alias("parts"), entries.alias("machines"), entries.alias("tools")
WITH_NAMES = (
    select(inspections, _parts.c.name.label("part"), _machines.c.name.label("machine"), _tools.c.name.label("tool"))
    .outerjoin(_tools, _tools.c.id == inspections.c.tool_id)
    .outerjoin(_parts, _parts.c.id == inspections.c.part_id)
    .outerjoin(_machines, _machines.c.id == inspections.c.machine_id)
)
# Beside the slopes. A thin tooth has a negative allowance, and a hollow flank a negative crowning.
SIGNED = ("single_pitch_um", "thickness_um", "crowning_um", "tip_relief_um", "twist_um")
REMEDY = "Choose the right check or part, or store it all the same with --insist"


class NewInspection(Report):
    """A report, with the check that predicted the piece or else its part."""

    check: int | None = Field(None, ge=1, lt=10**18)
    part: Name | None = None
    measured: dict[Name, Amount] = Field(default_factory=dict, max_length=1000)
    """Figures by name or symbol, such as `runout_um`, `Fp`, `Fp_left` or `fHa_right_12`."""
    measured_at: Annotated[datetime, BeforeValidator(measuring_time)] = Field(default_factory=now)
    """By default now. A time without a zone is the shop's local time."""
    origin: Text | None = None
    """The instrument, report or person that the figures come from."""
    insist: bool = False
    """Store it even if it is of another gear than the part."""


@dataclass(frozen=True)
class Subject:
    """The check, part, machine and tool that an inspection belongs to."""

    check_id: int | None
    part_id: str | None
    machine_id: str | None
    quantities: tuple[str, ...]
    tool_id: str | None = None
    drawing: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """The part's fields."""

    @cached_property
    def gear(self) -> InvoluteGear | None:
        """None for any part but a cylindrical gear."""
        part = parse_asset("part", self.drawing)
        return part.gear() if isinstance(part, CylindricalGear) else None

    def misfits(self, report: Report) -> list[str]:
        """A phrase for each sign that the report is of another gear."""
        if not (report.gear or report.pitch_um.columns or report.traces):
            return []
        if self.gear:
            return report.misfits(self.gear)
        teeth = self.drawing.get("teeth")
        counts = {len(column) for column in report.pitch_um.columns.values()}
        counts |= {abs(report.gear.teeth)} if report.gear and report.gear.teeth else set()
        return [
            f"it has {count} teeth, and the part has {teeth}" for count in sorted(counts) if teeth not in (None, count)
        ]

    def quantity_named(self, name: str) -> str | None:
        """The quantity of this name, which may lack its unit's ending."""
        return next((each for each in self.quantities if name in (each, each.rpartition("_")[0])), None)

    def columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("check_id", "part_id", "machine_id", "tool_id")}


def find_check(connection: Connection, check_id: int | str) -> RowMapping:
    row = connection.execute(select(checks).where(checks.c.id == serial(check_id))).mappings().first()
    if row is None:
        raise NotFoundError("check", f"there is no check {check_id!r:.60}")
    if row["retracted_at"] is not None:
        raise NotFoundError("check", f"check {row['id']} was retracted with import {row['import_id']}")
    return row


def subject_of(connection: Connection, *, check_id: int | None, part_id: str | None) -> Subject:
    if check_id is None:
        if part_id is None:
            raise InputError("check", "is required (or give part)")
        drawing = revision_in_force(connection, part_id, None)["data"]
        return Subject(None, part_id, None, tuple(sorted(reported_names())), drawing=drawing)
    check = find_check(connection, check_id)
    machine, tool, part = (check["evidence"].get(role, {}) for role in ("machine", "tool", "part"))
    if part and part_id not in (None, part["id"]):
        raise ConflictError("part", f"check {check_id} predicted another part, {part['name']!r}")
    predicted = check["result"]["characteristics"].items()
    own = [name + UNIT_ENDINGS[each["unit"]] for name, each in predicted if each["unit"] in UNIT_ENDINGS]
    quantities = tuple(dict.fromkeys((*own, *sorted(reported_names()))))
    return Subject(
        check_id, part.get("id", part_id), machine.get("id"), quantities, tool.get("id"), check["job"]["part"]
    )


def objection(quantity: str, value: float) -> str | None:
    if value < 0 and "slope" not in quantity and quantity not in SIGNED:
        return f"is a size and cannot be negative (got {value:g})"
    return None


def row_of(subject: Subject, new: NewInspection) -> dict[str, Any]:
    """The columns of an inspection. `measured` is the worst of what is typed, and of the rest of the report."""
    measured, typed = typed_figures(subject, new.measured)
    given = [_with_known_name(subject, figure, f"figures.{number}") for number, figure in enumerate(new.figures)]
    fields = {name: getattr(new, name) for name in Report.model_fields}
    report = parse(Report, fields | {"figures": [*given, *typed], "measured_at": new.measured_at.astimezone(UTC)})
    if misfits := subject.misfits(report):
        if not (new.insist or new.of_another_gear):
            raise InputError("", f"the report is of another gear: {'; '.join(misfits)}. {REMEDY}")
        report = report.model_copy(update={"of_another_gear": True})
    gear = subject.gear if report.has_points else None
    for name, worst_um in report.worst_um(gear).items():
        if worst_um > abs(measured.setdefault(f"{name}_um", worst_um)):
            measured[f"{name}_um"] = worst_um
    if not measured:
        raise InputError("measured", "is required (or give figures, pitch_um or traces)")
    circumstances = new.model_dump(include={"piece", "measured_at", "origin"})
    return subject.columns() | circumstances | {"measured": measured, "report": report.as_data()}


def typed_figures(subject: Subject, typed: Mapping[str, float]) -> tuple[dict[str, float], list[Figure]]:
    """Each quantity's value of the largest magnitude, and the figures of those that are in µm."""
    measured: dict[str, float] = {}
    figures, faults, seen = [], [], set[Place]()
    for name, value in typed.items():
        quantity = subject.quantity_named(name)
        place = Place(quantity.removesuffix("_um")) if quantity else place_named(name)
        if place is None or (quantity := quantity or subject.quantity_named(place.characteristic)) is None:
            hint = case_hint(name) or suggest(name, subject.quantities)
            faults.append(Fault(f"measured.{name}", f"unknown characteristic; {hint}"))
        elif trouble := "is given twice" if place in seen else objection(quantity, value):
            faults.append(Fault(f"measured.{name}", trouble))
        else:
            seen.add(place)
            measured[quantity] = max(measured.get(quantity, 0.0), value, key=abs)
            if quantity.endswith("_um"):
                figures.append(parse(Figure, place.typed(value), at=f"measured.{name}"))
    if faults:
        raise InputError.of(faults)
    return measured, figures


def _with_known_name(subject: Subject, figure: Figure, at: str) -> Figure:
    name = place.characteristic if (place := place_named(figure.characteristic)) else figure.characteristic
    if f"{name}_um" not in subject.quantities:
        raise InputError(at, f"unknown characteristic; {case_hint(name) or suggest(name, subject.quantities)}")
    if trouble := objection(f"{name}_um", figure.value_um):
        raise InputError(at, trouble)
    return figure.model_copy(update={"characteristic": name})


def record(shop: Shop, fields: Mapping[str, Any]) -> Inspection:
    new = parse(NewInspection, fields)
    with shop.writing() as connection:
        part_id = in_use(find(connection, "part", new.part)).id if new.part else None
        row = row_of(subject_of(connection, check_id=new.check, part_id=part_id), new)
        inspection_id, _ = insert_piece(connection, row)
        mark_setups_due(connection, [row])
        note_created(inspection_id)
        return _find(connection, inspection_id)


def get(shop: Shop, inspection_id: int | str) -> Inspection:
    with shop.reading() as connection:
        return _find(connection, inspection_id)


def retract(shop: Shop, inspection_id: int | str, *, reason: str | None = None) -> Inspection:
    retraction = parse(Retraction, {"reason": reason})
    with shop.writing() as connection:
        found = _find(connection, inspection_id)
        if found.superseded_by is not None:
            raise ConflictError(
                "inspection", f"is now part of inspection {found.superseded_by}; retract that, or this one's import"
            )
        unretracted = inspections.update().where(inspections.c.id == found.id, inspections.c.retracted_at.is_(None))
        marked = unretracted.values(retracted_at=now(), retracted_by=author(), retraction_reason=retraction.reason)
        assets = connection.execute(marked.returning(inspections.c.machine_id, inspections.c.tool_id))
        mark_setups_due(connection, assets.mappings().all())
        return _find(connection, found.id)


def page(
    shop: Shop,
    *,
    check: int | str | None = None,
    part: str | None = None,
    machine: str | None = None,
    import_id: int | None = None,
    include_retracted: bool = False,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[Inspection]:
    """The inspections, the last recorded first. Their reports lack the pitch tables and traces."""
    column = inspections.c
    query = WITH_NAMES.order_by(column.id.desc())
    if not include_retracted:
        query = query.where(column.retracted_at.is_(None))
    if cursor is not None:
        query = query.where(column.id < serial_cursor(cursor))
    if import_id is not None:
        query = query.where(column.import_id == import_id)
    with shop.reading() as connection:
        if check is not None:
            query = query.where(column.check_id == find_check(connection, check)["id"])
        if part is not None:
            query = query.where(column.part_id == find_id(connection, "part", part))
        if machine is not None:
            query = query.where(column.machine_id == find_id(connection, "machine", machine))
        return fetch_page(connection, query, _viewer(connection, with_points=False), limit=limit)


def track_record(shop: Shop, machine: str, *, as_of: object = None) -> TrackRecord:
    with shop.reading() as connection:
        found = find(connection, "machine", machine)
        return track_record_of(connection, found.id, found.name, as_of=read_as_of(as_of))


def _find(connection: Connection, inspection_id: int | str) -> Inspection:
    row = connection.execute(WITH_NAMES.where(inspections.c.id == serial(inspection_id))).mappings().first()
    if row is None:
        raise NotFoundError("inspection", f"there is no inspection {inspection_id!r:.60}")
    return _viewer(connection, with_points=True)(row)


def _viewer(connection: Connection, *, with_points: bool) -> Callable[[RowMapping], Inspection]:
    predicted = cache(lambda check_id: predictions_of(connection, check_id))

    def view(row: RowMapping) -> Inspection:
        report = Report.model_validate(row["report"] or {})
        fields = {
            "characteristics": compare(row["measured"], predicted(row["check_id"])),
            "figures": report.all_figures(),
            "report": report if with_points else report.model_copy(update={"traces": [], "pitch_um": PitchTable()}),
        }
        return Inspection.model_validate({**row, **fields})

    return view
