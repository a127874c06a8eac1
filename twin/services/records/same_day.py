"""A reading on the day of a sharpening, repair or replacement, where one of the two has a date and no time.

A bare date is stored as the start of its day, which says nothing of which came first. So the user is asked.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any, Literal

from sqlalchemy import Connection, Row, Table, select

from twin.base import settings
from twin.base.authors import author, note_created
from twin.base.models import Spec, parse
from twin.base.problems import ConflictError, NotFoundError
from twin.services.records.due_marks import mark_due
from twin.services.shared.paging import serial
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.store.queries import END_OF_TIME
from twin.store.tables.records import entries, events, measurements
from twin.verdict.phrases import label

STEP, DAY = timedelta(seconds=1), timedelta(days=1)
# Leaves room before it on the same day.
EARLY_IN_THE_DAY = timedelta(minutes=1)
MOST_DOUBTS = 20


class Order(Spec):
    measured: Literal["before", "after"]
    """Whether the reading was taken before or after the event of its day."""


@dataclass(frozen=True)
class Doubt:
    """A reading that may belong to an error's present life, or to the one before."""

    reading: Row[Any]
    event: Row[Any]

    @property
    def quantity(self) -> str:
        return str(self.reading.quantity)

    @property
    def text(self) -> str:
        is_before = self.reading.measured_at < self.event.happened_at
        return (
            f"Was the {label(self.quantity)} of {self.reading.value:z.10g} (measurement {self.reading.id}) read before "
            f"or after the {self.event.kind} on {_day_start(self.event.happened_at):%Y-%m-%d}? With only a date to go "
            f"by, it is taken as read {'before, and does not count' if is_before else 'after, and counts'}."
        )


def doubts_of(connection: Connection, entry_id: str, until: datetime = END_OF_TIME) -> list[Doubt]:
    """The readings in doubt on the day when each error of an asset was last renewed."""
    query = select(events).where(events.c.entry_id == entry_id, events.c.retracted_at.is_(None))
    query = query.where(events.c.happened_at <= until).order_by(events.c.happened_at.desc(), events.c.id.desc())
    found, renewed, column = [], set[str](), measurements.c
    for event in connection.execute(query).all():
        if not (begun := set(event.quantities) - renewed):
            continue
        renewed |= begun
        start = _day_start(event.happened_at)
        is_that_day = (column.measured_at >= start) & (column.measured_at < start + DAY)
        readings = select(measurements).where(column.entry_id == entry_id, column.retracted_at.is_(None))
        readings = readings.where(is_that_day if event.happened_at == start else column.measured_at == start)
        readings = readings.where(column.quantity.in_(begun), column.measured_at <= until)
        readings = readings.order_by(column.measured_at, column.id).limit(MOST_DOUBTS)
        found += [Doubt(reading, event) for reading in connection.execute(readings)]
    return found


def questions_about_import(connection: Connection, import_id: int) -> list[str]:
    brought = select(measurements.c.id).where(
        measurements.c.entry_id == events.c.entry_id, measurements.c.import_id == import_id
    )
    assets = connection.scalars(select(events.c.entry_id).distinct().where(brought.exists())).all()
    doubts = [doubt for entry_id in sorted(assets) for doubt in doubts_of(connection, entry_id)]
    return [doubt.text for doubt in doubts if doubt.reading.import_id == import_id]


def settle(shop: Shop, measurement_id: int | str, fields: Mapping[str, Any]) -> int:
    """Say which came first, and return the number that the reading has from then on.

    Whichever has only a date is retracted, and stored again with a time just beside the other.
    """
    step = STEP if parse(Order, fields).measured == "after" else -STEP
    with shop.writing() as connection:
        asset = select(entries.c.id).join(measurements).where(measurements.c.id == serial(measurement_id))
        if (entry_id := connection.scalar(asset.with_for_update(of=entries))) is None:
            raise NotFoundError("measurement", f"there is no measurement {measurement_id!r:.60}")
        doubts = (each for each in doubts_of(connection, entry_id) if each.reading.id == serial(measurement_id))
        if (doubt := next(doubts, None)) is None:
            return _already_in_order(connection, serial(measurement_id), is_after=step == STEP)
        reading, event, reading_id = doubt.reading, doubt.event, int(doubt.reading.id)
        start, happened_at = _day_start(event.happened_at), event.happened_at
        if happened_at == start:
            happened_at = start + EARLY_IN_THE_DAY if reading.measured_at == start else reading.measured_at - step
            _store_again(connection, events, event, happened_at=happened_at)
        if reading.measured_at == start:
            reading_id = _store_again(connection, measurements, reading, measured_at=happened_at + step)
        mark_due(connection, entry_id)
        note_created(reading_id)
        return reading_id


def _already_in_order(connection: Connection, measurement_id: int | None, *, is_after: bool) -> int:
    """An answer that was not asked for changes nothing. It is refused if the records say otherwise."""
    reading = connection.execute(select(measurements).where(measurements.c.id == measurement_id)).one()
    if reading.retracted_at:
        raise ConflictError("", f"Measurement {reading.id} is retracted. {reading.retraction_reason or ''}".strip())
    start, column = _day_start(reading.measured_at), events.c
    that_day = select(events).where(column.entry_id == reading.entry_id, column.retracted_at.is_(None))
    for event in connection.execute(that_day.where(column.happened_at >= start, column.happened_at < start + DAY)):
        if reading.quantity in event.quantities and (reading.measured_at >= event.happened_at) != is_after:
            raise ConflictError(
                "",
                f"Measurement {reading.id} is on record as read {'before' if is_after else 'after'} the {event.kind}. "
                "To change that, retract it and record it again with its time.",
            )
    return int(reading.id)


def _store_again(connection: Connection, table: Table, row: Row[Any], **changed: datetime) -> int:
    values = {name: value for name, value in row._asdict().items() if name != "id"} | changed
    new_id: int = connection.scalars(table.insert().returning(table.c.id), values).one()
    marks = {"retracted_at": now(), "retracted_by": author()}
    reason = f"It had only a date, and is now number {new_id}, with its place in that day."
    connection.execute(table.update().where(table.c.id == row.id).values(**marks, retraction_reason=reason))
    return new_id


def _day_start(moment: datetime) -> datetime:
    zone = settings.timezone()
    return datetime.combine(moment.astimezone(zone).date(), time.min, zone)
