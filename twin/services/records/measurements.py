"""Measurements of an asset's errors. One is never edited: a newer one supersedes it, or it is retracted."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator
from sqlalchemy import Connection, RowMapping, select, tuple_

from twin.base.assets import ROLES, Role
from twin.base.authors import author, note_created
from twin.base.models import Name, Spec, Text, parse, require_one_of
from twin.base.problems import InputError, NotFoundError, suggest
from twin.errors.sizes import Amount, ErrorSize
from twin.errors.sources import Source
from twin.services.records.due_marks import mark_due
from twin.services.records.same_day import doubts_of
from twin.services.records.states import state_of
from twin.services.shared.lookup import find, find_id, in_use, is_storable, sources_of
from twin.services.shared.paging import DEFAULT_LIMIT, Page, bad_cursor, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now, read_as_of, read_time
from twin.services.shared.views import Entry, Measurement, Quantity
from twin.store.queries import newest_measurements
from twin.store.tables.records import entries, measurements

WITH_ASSET = select(measurements, entries.c.role, entries.c.name).join_from(measurements, entries)


def measuring_time(given: object) -> datetime:
    return now() if given is None else read_time(given, field="")


class NewMeasurement(Spec):
    """Names exactly one of a machine, a tool and a part."""

    machine: Name | None = None
    tool: Name | None = None
    part: Name | None = None
    quantity: Name
    """One of the asset's error sources. Its name ends in the unit of `value` and `sd`."""
    value: Amount
    sd: Amount | None = Field(None, ge=0)
    """The standard uncertainty. Without it the value is taken as exact."""
    phase_deg: float | None = Field(None, ge=-360, le=360)
    """The phase of a periodic error. Random if left out."""
    measured_at: Annotated[datetime, BeforeValidator(measuring_time)] = Field(default_factory=now)
    """By default now. A time without a zone is the shop's local time."""
    usage_hours: float | None = Field(None, ge=0, le=1e9)
    """The hours that the asset had run by then."""
    usage_parts: int | None = Field(None, ge=0, le=10**12)
    """The parts that it had cut by then."""
    origin: Text | None = None
    """The instrument, report or person that the figure comes from."""

    @model_validator(mode="after")
    def _one_asset(self) -> Self:
        require_one_of(self, *ROLES)
        return self

    @property
    def role(self) -> Role:
        return next(role for role in ROLES if getattr(self, role) is not None)


class Retraction(Spec):
    reason: Text | None = None


def record(shop: Shop, fields: Mapping[str, Any]) -> Measurement:
    new = parse(NewMeasurement, fields)
    with shop.reading() as connection:
        asset = in_use(find(connection, new.role, getattr(new, new.role)))
    require_measurable(asset, sources_of(asset), new)
    values = new.model_dump(exclude=set[str](ROLES)) | {"entry_id": asset.id, "recorded_at": now()}
    with shop.writing() as connection:
        measurement_id = connection.scalars(measurements.insert().returning(measurements.c.id), values).one()
        mark_due(connection, asset.id)
        note_created(measurement_id)
        asked = [doubt.text for doubt in doubts_of(connection, asset.id) if doubt.reading.id == measurement_id]
        return _find(connection, measurement_id).model_copy(update={"warnings": asked})


def get(shop: Shop, measurement_id: int | str) -> Measurement:
    with shop.reading() as connection:
        return _find(connection, measurement_id)


def retract(shop: Shop, measurement_id: int | str, *, reason: str | None = None) -> Measurement:
    """Withdraw a measurement. It stays on record and counts in no further check. A repeat does nothing."""
    retraction = parse(Retraction, {"reason": reason})
    with shop.writing() as connection:
        found = _find(connection, measurement_id)
        unretracted = measurements.update().where(measurements.c.id == found.id, measurements.c.retracted_at.is_(None))
        retracted = unretracted.values(retracted_at=now(), retracted_by=author(), retraction_reason=retraction.reason)
        if asset_id := connection.scalar(retracted.returning(measurements.c.entry_id)):
            mark_due(connection, asset_id)
        return _find(connection, found.id)


def page(
    shop: Shop,
    *,
    machine: str | None = None,
    tool: str | None = None,
    part: str | None = None,
    quantity: str | None = None,
    include_retracted: bool = False,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[Measurement]:
    """The measurements, newest first by time of measuring."""
    column = measurements.c
    query = WITH_ASSET.order_by(column.measured_at.desc(), column.id.desc())
    if not include_retracted:
        query = query.where(column.retracted_at.is_(None))
    if quantity is not None:
        if not is_storable(quantity):
            raise InputError("quantity", "must not hold control characters")
        query = query.where(column.quantity == quantity)
    with shop.reading() as connection:
        named = zip(ROLES, (machine, tool, part), strict=True)
        if asset_ids := [find_id(connection, role, key) for role, key in named if key is not None]:
            query = query.where(column.entry_id.in_(asset_ids))
        if cursor is not None:
            last_id = serial_cursor(cursor)
            if (last_time := connection.scalar(select(column.measured_at).where(column.id == last_id))) is None:
                raise bad_cursor()
            query = query.where(tuple_(column.measured_at, column.id) < (last_time, last_id))
        return fetch_page(connection, query, _view, limit=limit)


def quantities(shop: Shop, role: Role, key: str, *, as_of: object = None) -> list[Quantity]:
    """What can be measured on an asset, and what is known of each."""
    moment = read_as_of(as_of)
    with shop.reading() as connection:
        asset = find(connection, role, key, as_of=moment)
        sources = sources_of(asset)
        rows = newest_measurements(connection, asset.id, sources, moment)
        tracks = state_of(connection, role, asset.id, as_of=moment).tracks
    rows = [row for row in rows if row["quantity"] in tracks and tracks[row["quantity"]].newest]
    newest = {row["quantity"]: Measurement.model_validate({**row, role: asset.name}) for row in rows}
    return [
        Quantity(
            name=name,
            unit=source.unit,
            nature=source.nature,
            meaning=source.meaning,
            how_to_measure=source.how_to_measure,
            stated=asset.data.get("errors", {}).get(name),
            measurement=newest.get(name),
        )
        for name, source in sources.items()
    ]


def require_measurable(asset: Entry, sources: Mapping[str, Source], new: NewMeasurement) -> None:
    if new.quantity not in sources:
        hint = suggest(new.quantity, sources)
        raise InputError("quantity", f"{new.quantity!r} is no error source of the {asset.role} {asset.name!r}; {hint}")
    source = sources[new.quantity]
    size = ErrorSize(value=new.value, sd=new.sd)
    for field, candidate in (("value", size), ("phase_deg", size.model_copy(update={"phase_deg": new.phase_deg}))):
        if objection := source.objection(candidate):
            raise InputError(field, f"{new.quantity} {objection}")


def _find(connection: Connection, measurement_id: int | str) -> Measurement:
    row = connection.execute(WITH_ASSET.where(measurements.c.id == serial(measurement_id))).mappings().first()
    if row is None:
        raise NotFoundError("measurement", f"there is no measurement {measurement_id!r:.60}")
    return _view(row)


def _view(row: RowMapping) -> Measurement:
    return Measurement.model_validate({**row, row["role"]: row["name"]})
