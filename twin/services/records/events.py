"""Sharpenings, repairs and replacements. Each starts a new life for the errors that it touches."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator
from sqlalchemy import Connection, RowMapping, select, tuple_

from twin.base.authors import author, note_created
from twin.base.models import Name, Spec, Text, parse, require_one_of
from twin.base.problems import InputError, NotFoundError, suggest
from twin.machines.trains.sources import PER_TOOTH, PER_TURN
from twin.services.records.due_marks import mark_due
from twin.services.records.ground_back import is_ground_back, require_possible
from twin.services.records.measurements import Retraction, measuring_time
from twin.services.records.same_day import doubts_of
from twin.services.shared.lookup import find, find_id, in_use, sources_of
from twin.services.shared.paging import DEFAULT_LIMIT, Page, bad_cursor, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import Entry, Event, EventKind
from twin.store.tables.records import entries, events

WITH_ASSET = select(events, entries.c.role, entries.c.name).join_from(events, entries)


class NewEvent(Spec):
    """Names a machine or a tool."""

    machine: Name | None = None
    tool: Name | None = None
    kind: EventKind
    happened_at: Annotated[datetime, BeforeValidator(measuring_time)] = Field(default_factory=now)
    """By default now. A time without a zone is the shop's local time."""
    quantities: list[Name] | None = Field(None, min_length=1, max_length=1000)
    """The errors that it touches. By default they follow from its kind."""
    gear: Name | None = None
    """A gear of the machine, in place of `quantities`: it touches that gear's errors alone."""
    ground_back_mm: float | None = Field(None, ge=0, le=100)
    """What this sharpening took off the cutting faces of a hob or a shaper cutter."""
    usage_hours: float | None = Field(None, ge=0, le=1e9)
    usage_parts: int | None = Field(None, ge=0, le=10**12)
    note: Text | None = None

    @model_validator(mode="after")
    def _one_asset(self) -> Self:
        require_one_of(self, "machine", "tool")
        if self.gear and self.quantities:
            raise InputError("gear", "give only one of gear and quantities")
        if self.kind == "sharpening" and self.machine:
            raise InputError("kind", "only a tool is sharpened; choose from repair, replacement")
        return self

    @property
    def role(self) -> Literal["machine", "tool"]:
        return "machine" if self.machine else "tool"


def record(shop: Shop, fields: Mapping[str, Any]) -> Event:
    new = parse(NewEvent, fields)
    with shop.writing() as connection:
        asset = in_use(find(connection, new.role, getattr(new, new.role)))
        row = row_of(asset, new)
        if new.ground_back_mm:
            require_possible(connection, asset, new.ground_back_mm)
        event_id = connection.scalars(events.insert().returning(events.c.id), row).one()
        mark_due(connection, asset.id)
        note_created(event_id)
        asked = [doubt.text for doubt in doubts_of(connection, asset.id) if doubt.event.id == event_id]
        return _view(_find(connection, event_id)).model_copy(update={"warnings": asked})


def row_of(asset: Entry, new: NewEvent) -> dict[str, Any]:
    if new.ground_back_mm is not None and not (new.kind == "sharpening" and is_ground_back(asset)):
        raise InputError("ground_back_mm", "goes only with the sharpening of a tool that has this field itself")
    own = {"entry_id": asset.id, "quantities": _touched(asset, new), "recorded_at": now()}
    return new.model_dump(exclude={"machine", "tool", "gear"}) | own


def get(shop: Shop, event_id: int | str) -> Event:
    with shop.reading() as connection:
        return _view(_find(connection, event_id))


def retract(shop: Shop, event_id: int | str, *, reason: str | None = None) -> Event:
    """Withdraw an event. It stays on record, and the wear before it counts again. A repeat does nothing."""
    retraction = parse(Retraction, {"reason": reason})
    with shop.writing() as connection:
        found = _find(connection, event_id)
        unretracted = events.update().where(events.c.id == found["id"], events.c.retracted_at.is_(None))
        connection.execute(
            unretracted.values(retracted_at=now(), retracted_by=author(), retraction_reason=retraction.reason)
        )
        mark_due(connection, found["entry_id"])
        return _view(_find(connection, event_id))


def page(
    shop: Shop,
    *,
    machine: str | None = None,
    tool: str | None = None,
    include_retracted: bool = False,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[Event]:
    """The events, newest first."""
    column = events.c
    query = WITH_ASSET.order_by(column.happened_at.desc(), column.id.desc())
    if not include_retracted:
        query = query.where(column.retracted_at.is_(None))
    with shop.reading() as connection:
        asset_ids = [] if machine is None else [find_id(connection, "machine", machine)]
        asset_ids += [] if tool is None else [find_id(connection, "tool", tool)]
        if asset_ids:
            query = query.where(column.entry_id.in_(asset_ids))
        if cursor is not None:
            last_id = serial_cursor(cursor)
            if (last_time := connection.scalar(select(column.happened_at).where(column.id == last_id))) is None:
                raise bad_cursor()
            query = query.where(tuple_(column.happened_at, column.id) < (last_time, last_id))
        return fetch_page(connection, query, _view, limit=limit)


def _touched(asset: Entry, new: NewEvent) -> list[str]:
    """The error sources that an event renews."""
    sources = sources_of(asset)
    gear_of = {name: name.removesuffix(end) for name in sources for end in (PER_TURN, PER_TOOTH) if name.endswith(end)}
    owner = f"the {asset.role} {asset.name!r}"
    if new.gear:
        if new.gear not in gear_of.values():
            raise InputError(
                "gear", f"{owner} has no gear {new.gear!r}; {suggest(new.gear, sorted({*gear_of.values()}))}"
            )
        return [name for name, gear in gear_of.items() if gear == new.gear]
    if new.quantities:
        if unknown := next((name for name in new.quantities if name not in sources), None):
            raise InputError("quantities", f"{unknown!r} is no error source of {owner}; {suggest(unknown, sources)}")
        return list(dict.fromkeys(new.quantities))
    if new.kind == "sharpening" and (sharpened := [name for name, source in sources.items() if source.sharpened]):
        return sharpened
    return [name for name in sources if new.kind == "replacement" or name not in gear_of]


def _find(connection: Connection, event_id: int | str) -> RowMapping:
    row = connection.execute(WITH_ASSET.where(events.c.id == serial(event_id))).mappings().first()
    if row is None:
        raise NotFoundError("event", f"there is no event {event_id!r:.60}")
    return row


def _view(row: RowMapping) -> Event:
    return Event.model_validate({**row, row["role"]: row["name"]})
