"""Inspected pieces, each held against the check that predicted it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from sqlalchemy import Connection, RowMapping, select

from twin.base.authors import author, note_created
from twin.base.models import Name, Spec, Text, parse
from twin.base.problems import ConflictError, Fault, InputError, NotFoundError, suggest
from twin.errors.sizes import Amount
from twin.formats.tables.quantities import reported_names
from twin.services.checks.track_record import UNIT_ENDINGS, compare, predictions_of, track_record_of
from twin.services.records.measurements import Retraction, measuring_time
from twin.services.shared.lookup import find, find_id, in_use
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now, read_as_of
from twin.services.shared.views import Inspection, TrackRecord
from twin.store.tables.records import checks, entries, inspections

_parts, _machines = entries.alias("parts"), entries.alias("machines")
WITH_NAMES = (
    select(inspections, _parts.c.name.label("part"), _machines.c.name.label("machine"))
    .outerjoin(_parts, _parts.c.id == inspections.c.part_id)
    .outerjoin(_machines, _machines.c.id == inspections.c.machine_id)
)


class NewInspection(Spec):
    """Names the check that predicted the piece, or else its part."""

    check: int | None = Field(None, ge=1, lt=10**18)
    part: Name | None = None
    measured: dict[Name, Amount] = Field(min_length=1, max_length=100)
    """Each characteristic's worst flank, such as `runout_um`."""
    piece: Name | None = None
    """Its serial number or batch."""
    measured_at: Annotated[datetime, BeforeValidator(measuring_time)] = Field(default_factory=now)
    """By default now. A time without a zone is the shop's local time."""
    origin: Text | None = None
    """The instrument, report or person that the figures come from."""


@dataclass(frozen=True)
class Subject:
    """The check, part and machine that an inspection belongs to."""

    check_id: int | None
    part_id: str | None
    machine_id: str | None
    quantities: tuple[str, ...]

    def quantity_named(self, name: str) -> str | None:
        """The quantity of this name, which may lack its unit's ending."""
        return next((each for each in self.quantities if name in (each, each.rpartition("_")[0])), None)

    def columns(self) -> dict[str, Any]:
        return {"check_id": self.check_id, "part_id": self.part_id, "machine_id": self.machine_id}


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
        return Subject(None, part_id, None, tuple(sorted(reported_names())))
    check = find_check(connection, check_id)
    machine, part = (check["evidence"].get(role, {}) for role in ("machine", "part"))
    if part and part_id not in (None, part["id"]):
        raise ConflictError("part", f"check {check_id} predicted another part, {part['name']!r}")
    predicted = check["result"]["characteristics"].items()
    own = [name + UNIT_ENDINGS[each["unit"]] for name, each in predicted if each["unit"] in UNIT_ENDINGS]
    quantities = tuple(dict.fromkeys((*own, *sorted(reported_names()))))
    return Subject(check_id, part.get("id", part_id), machine.get("id"), quantities)


def objection(quantity: str, value: float) -> str | None:
    if value < 0 and "slope" not in quantity and quantity != "single_pitch_um":
        return f"is a size and cannot be negative (got {value:g})"
    return None


def row_of(subject: Subject, new: NewInspection) -> dict[str, Any]:
    measured: dict[str, float] = {}
    faults = []
    for name, value in new.measured.items():
        if (quantity := subject.quantity_named(name)) is None:
            faults.append(Fault(f"measured.{name}", "unknown characteristic; " + suggest(name, subject.quantities)))
        elif trouble := "is given twice" if quantity in measured else objection(quantity, value):
            faults.append(Fault(f"measured.{name}", trouble))
        else:
            measured[quantity] = value
    if faults:
        raise InputError.of(faults)
    return subject.columns() | new.model_dump(include={"piece", "measured_at", "origin"}) | {"measured": measured}


def record(shop: Shop, fields: Mapping[str, Any]) -> Inspection:
    new = parse(NewInspection, fields)
    with shop.writing() as connection:
        part_id = in_use(find(connection, "part", new.part)).id if new.part else None
        row = row_of(subject_of(connection, check_id=new.check, part_id=part_id), new) | {"recorded_at": now()}
        inspection_id = connection.scalars(inspections.insert().returning(inspections.c.id), row).one()
        note_created(inspection_id)
        return _find(connection, inspection_id)


def get(shop: Shop, inspection_id: int | str) -> Inspection:
    with shop.reading() as connection:
        return _find(connection, inspection_id)


def retract(shop: Shop, inspection_id: int | str, *, reason: str | None = None) -> Inspection:
    retraction = parse(Retraction, {"reason": reason})
    with shop.writing() as connection:
        found = _find(connection, inspection_id)
        unretracted = inspections.update().where(inspections.c.id == found.id, inspections.c.retracted_at.is_(None))
        connection.execute(
            unretracted.values(retracted_at=now(), retracted_by=author(), retraction_reason=retraction.reason)
        )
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
    """The inspections, the last recorded first."""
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
        return fetch_page(connection, query, _viewer(connection), limit=limit)


def track_record(shop: Shop, machine: str, *, as_of: object = None) -> TrackRecord:
    with shop.reading() as connection:
        found = find(connection, "machine", machine)
        return track_record_of(connection, found.id, found.name, as_of=read_as_of(as_of))


def _find(connection: Connection, inspection_id: int | str) -> Inspection:
    row = connection.execute(WITH_NAMES.where(inspections.c.id == serial(inspection_id))).mappings().first()
    if row is None:
        raise NotFoundError("inspection", f"there is no inspection {inspection_id!r:.60}")
    return _viewer(connection)(row)


def _viewer(connection: Connection) -> Callable[[RowMapping], Inspection]:
    predicted = cache(lambda check_id: predictions_of(connection, check_id))
    return lambda row: Inspection.model_validate(
        {**row, "characteristics": compare(row["measured"], predicted(row["check_id"]))}
    )
