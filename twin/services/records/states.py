"""A machine, tool or part at a given time: its fields, updated by its measurements and events."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import Any

from sqlalchemy import Connection, Select, Text, bindparam, select, tuple_

from twin.base.assets import Role
from twin.base.remarks import Assumption
from twin.errors.sizes import ErrorSize
from twin.errors.sources import Source
from twin.machines.tool_condition import WEAR_LAND, wear_by_condition
from twin.services.records.ground_back import GroundBack, ground_back, is_ground_back
from twin.services.records.learned import Learning
from twin.services.records.same_day import Doubt, doubts_of
from twin.services.shared.lookup import find, fold, sources_of
from twin.services.shared.views import Entry, Evidence
from twin.store.queries import END_OF_TIME
from twin.store.tables.base import UtcTime
from twin.store.tables.records import events, measurements
from twin.studies.wear.estimate import EstimatedWear
from twin.studies.wear.history import Reading, Renewal, Track, When, counters_of
from twin.studies.wear.thinning import thinned
from twin.studies.wear.usage import Clock, Counter
from twin.verdict.phrases import label


@dataclass(frozen=True)
class AssetState:
    entry: Entry
    sources: dict[str, Source]
    events: list[Renewal]
    counters: dict[Clock, Counter]
    tracks: dict[str, Track]
    """By quantity, for those with a measurement or an event, or a size learned from a batch."""
    learning: Learning | None = None
    """None where no inspected piece is applied."""
    ground_back: GroundBack | None = None
    """Of a tool that keeps count of it, and has events."""
    doubts: Sequence[Doubt] = ()

    @property
    def parts_per_day(self) -> float | None:
        return self.counters["parts"].per_day if "parts" in self.counters else None

    @property
    def estimated_wear(self) -> EstimatedWear | None:
        """Of a hob whose wear has no trend."""
        track = self.tracks.get(WEAR_LAND)
        if WEAR_LAND not in self.sources or (track and track.drift):
            return None
        measured_at = measured_at_of(stated) if (stated := self.entry.data.get("errors", {}).get(WEAR_LAND)) else None
        return EstimatedWear(track, self.counters, measured_at or self.entry.revised_at)

    def field_of(self, quantity: str) -> str:
        return f"{self.entry.role}.errors.{quantity}"

    def at(self, when: When) -> tuple[dict[str, Any], Evidence]:
        """The asset's fields at that time, as a job holds them, and the records that they come from."""
        fields, errors, notes = dict(self.entry.data), dict(self.entry.data.get("errors", {})), []
        stale = []
        steady = self._steadily_learned(when)
        for quantity, track in self.tracks.items():
            if quantity in steady:
                continue
            size, note, widened = track.state(when)
            stale += [label(quantity)] if widened else []
            if track.begun_by and not track.newest and quantity in errors:
                stated_at = measured_at_of(errors[quantity])
                if stated_at and stated_at >= track.known_at:
                    continue
                if stated_at:
                    del errors[quantity]
            if size:
                errors[quantity] = size
            if note and (size or track.readings):
                notes.append(Assumption(field=self.field_of(quantity), text=note))
        errors |= steady
        if stale:
            text = f"The sd of older measurements is widened for their age, by an estimate: {', '.join(stale)}."
            notes.append(Assumption(field=f"{self.entry.role}.errors", text=text))
        if grown := self._grown_wear(errors.get(WEAR_LAND), when):
            errors[WEAR_LAND], text = grown
            notes = _joined(notes, Assumption(field=self.field_of(WEAR_LAND), text=text))
        notes += self._shelved(when)
        if self.tracks or grown or steady:
            fields["errors"] = errors
        if self.ground_back:
            fields["ground_back_mm"] = self.ground_back.total_mm
            notes += self.ground_back.assumptions()
        for doubt in {each.quantity: each for each in self.doubts}.values():
            notes = _joined(notes, Assumption(field=self.field_of(doubt.quantity), text=doubt.text))
        return self._with_evidence(fields, notes)

    def _steadily_learned(self, when: When) -> dict[str, dict[str, Any]]:
        """The learned sizes that hold from batch to batch. The others go by their tracks."""
        if not self.learning:
            return {}
        wearing = {WEAR_LAND, *(name for name, track in self.tracks.items() if track.drift)}
        return {name: self.learning.size(name, when) for name in self.learning.taught if name not in wearing}

    def _with_evidence(self, fields: dict[str, Any], notes: list[Assumption]) -> tuple[dict[str, Any], Evidence]:
        used = {quantity: track.last_measured.id for quantity, track in self.tracks.items() if track.last_measured}
        entry, pieces, warnings = self.entry, [], []
        if learning := self.learning:
            learned = [name for name, size in fields.get("errors", {}).items() if size.get("learned")]
            pieces, warnings = learning.behind(learned), learning.warnings()
            for note in learning.notes(learned):
                notes = _joined(notes, note)
            if learning.unexplained:
                fields["unexplained"] = fields.get("unexplained", {}) | dict(learning.unexplained)
        stored = entry.model_dump(include={"id", "name", "revision"})
        return fields, Evidence(**stored, measurements=used, notes=notes, pieces=pieces, warnings=warnings)

    def _grown_wear(self, known: dict[str, Any] | None, when: When) -> tuple[dict[str, Any], str] | None:
        """A hob's wear without a trend, grown from what is known of it: a size, its condition, or nothing."""
        if not (wear := self.estimated_wear):
            return None
        if known:
            is_stated = known == self.entry.data.get("errors", {}).get(WEAR_LAND)
            return wear.grown(ErrorSize.model_validate(known), when, is_stated=is_stated)
        if condition := self.entry.data.get("condition"):
            return wear.grown(wear_by_condition(condition), when, is_stated=True)
        size = ErrorSize(min=0, max=0 if when.is_what_if else self.sources[WEAR_LAND].typical)
        return wear.grown(size, when, is_stated=True, is_unknown=True)

    def _shelved(self, when: When) -> list[Assumption]:
        wearing = [track for name, track in self.tracks.items() if name == WEAR_LAND or track.drift]
        if not any(track.shelved_days(when.now) for track in wearing):
            return []
        text = (
            "The tool's records show no recent use, so it is taken to have been on the shelf, where it does not wear. "
            "If it has cut since, measure it and give its count of parts."
        )
        return [Assumption(field="tool.errors", text=text)]


States = dict[Hashable, Any]
"""Assets and lessons that were already read. Start with an empty one for each batch: it sees no later record."""


def state_of(
    connection: Connection, role: Role, key: str, *, as_of: datetime | None = None, states: States | None = None
) -> AssetState:
    states = {} if states is None else states
    if (place := (role, fold(key), as_of)) not in states:
        states[place] = _read(connection, find(connection, role, key, as_of=as_of), as_of or END_OF_TIME)
        states[role, states[place].entry.id, as_of] = states[place]
    return states[place]


def _read(connection: Connection, entry: Entry, until: datetime) -> AssetState:
    sources = sources_of(entry)
    if not sources:
        return AssetState(entry, sources, [], {}, {})
    query = select(*(events.c[name] for name in Renewal._fields)).order_by(events.c.happened_at, events.c.id)
    query = query.where(events.c.entry_id == entry.id, events.c.retracted_at.is_(None), events.c.happened_at <= until)
    renewals = [Renewal(*row) for row in connection.execute(query)]
    measured = connection.scalars(_measured_quantities(), {"entry_id": entry.id}).all()
    readings = {name: thinned(_readings(connection, entry.id, name, until)) for name in measured if name in sources}
    counters = counters_of([reading for series in readings.values() for reading in series], renewals)
    tracks = {}
    for name, source in sources.items():
        own_events = [event for event in renewals if name in event.quantities]
        if own_events or readings.get(name):
            tracks[name] = Track(
                source,
                readings.get(name, []),
                own_events,
                counters,
                is_tool=entry.role == "tool",
                is_hob=WEAR_LAND in sources,
            )
    if not renewals:
        return AssetState(entry, sources, renewals, counters, tracks)
    ground = ground_back(connection, entry, until) if is_ground_back(entry) else None
    doubts = doubts_of(connection, entry.id, until)
    return AssetState(entry, sources, renewals, counters, tracks, ground_back=ground, doubts=doubts)


@cache
def _measured_quantities() -> Select[*tuple[Any, ...]]:
    """A query for an asset's measured quantities. It skips along the index, where DISTINCT would read every row."""
    column = measurements.c
    first = select(column.quantity).where(column.entry_id == bindparam("entry_id"), column.retracted_at.is_(None))
    first = first.order_by(column.quantity).limit(1)
    found = select(first.scalar_subquery().label("name")).cte("found", recursive=True)
    following = first.where(column.quantity > found.c.name).scalar_subquery()
    return select(found.union_all(select(following).where(found.c.name.is_not(None))).c.name)


def _readings(connection: Connection, entry_id: str, quantity: str, until: datetime) -> Iterator[Reading]:
    """The measurements of one quantity up to a time, newest first."""
    for row in connection.execute(_newest_readings(), {"entry_id": entry_id, "quantity": quantity, "until": until}):
        yield Reading(*row)


@cache
def _newest_readings() -> Select[*tuple[Any, ...]]:
    """The query for `_readings`. It asks for a range of quantities, so PostgreSQL cannot prefer an index on time."""
    column, wanted = measurements.c, bindparam("quantity", type_=Text)
    return (
        select(*(column[name] for name in Reading._fields if name != "pieces"))
        .where(column.entry_id == bindparam("entry_id"), column.retracted_at.is_(None), column.quantity >= wanted)
        .where(tuple_(column.quantity, column.measured_at) <= tuple_(wanted, bindparam("until", type_=UtcTime)))
        .order_by(column.quantity.desc(), column.measured_at.desc(), column.id.desc())
    )


def _joined(notes: list[Assumption], more: Assumption) -> list[Assumption]:
    """The notes with one more, which continues any on the same field."""
    text = " ".join(note.text for note in (*notes, more) if note.field == more.field)
    return [*(note for note in notes if note.field != more.field), Assumption(field=more.field, text=text)]


def measured_at_of(stated: dict[str, Any]) -> datetime | None:
    moment = ErrorSize.model_validate(stated).measured_at
    return moment and moment.replace(tzinfo=moment.tzinfo or UTC)
