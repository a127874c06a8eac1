"""A job with advice taken. A change to a registered asset acts as its record would, and no record is written."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import reduce
from typing import Any

from twin.base.assets import ROLES, Role
from twin.base.problems import InputError
from twin.machines.tool_condition import WEAR_FIELD, WEAR_LAND
from twin.processes.job import AnyJob
from twin.processes.registry import CUTTING, parse_job
from twin.services.records import events, ground_back
from twin.services.records.resolving import Resolved, parts_per_day, resolve
from twin.services.records.states import AssetState, States, state_of
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.views import Evidence
from twin.studies.advice.changes import SHARPEN_EVERY, Changes, changed, then
from twin.studies.wear.history import Reading, Renewal, Track, When

NOT_STORED = 0
"""The id of a record that is only supposed."""


class Supposing:
    """`asked` is the job as the records have it, and `taken` are the changes that are supposed in any case."""

    def __init__(self, shop: Shop, asked: Resolved, taken: Sequence[Changes] = ()) -> None:
        self.shop, self._asked = shop, asked
        self._taken: Changes = reduce(then, taken) if taken else {}
        self.batch = asked.when.batch
        self._read: States = {}
        self._supposed: dict[str, States] = {}
        self.resolved = self.resolved_with({}) if taken else asked

    @property
    def looks_ahead(self) -> bool:
        return self._asked.when.end > self._asked.when.now or self.batch > 0

    def job_with(self, changes: Changes) -> AnyJob:
        return self.resolved_with(changes).job

    def follows(self, field: str) -> bool:
        """Whether the records turn a new size of this error into another one."""
        role, _, quantity = field.partition(".errors.")
        asset = next((each for each in self.resolved.assets.values() if each.entry.role == role), None)
        return asset is not None and (field == WEAR_FIELD or self._drifts(asset, quantity))

    def resolved_with(self, more: Changes, *, today: bool = False) -> Resolved:
        """With `today`, the job's date and batch are left aside."""
        changes, asked = dict(then(self._taken, more)), self._asked
        every = changes.pop(SHARPEN_EVERY, None)
        named = {role: asset.entry.id for role, asset in asked.assets.items()}
        named |= {role: changes.pop(role) for role in ROLES if role in changes}
        recorded = {role: _within(role, changes) for role in CUTTING if role in named}
        of_job = {field: value for field, value in changes.items() if field.partition(".")[0] not in recorded}
        if _within("part", of_job):
            # With another drawing it is no longer the registered part.
            named.pop("part", None)
        job = changed(asked.job.as_data() | named, of_job)
        as_of, batch = (None, None) if today else (asked.as_of, asked.when.batch or None)
        states = self._states({role: named[role] for role in recorded}, recorded, as_of)
        try:
            found = resolve(self.shop, job, as_of=as_of, after_parts=batch, states=states)
        except InputError as error:
            if isinstance(error, StoreError) or error.faults[0].field not in ("as_of", "after_parts"):
                raise
            # Another tool may have no rate of use. It would cut the same parts a day.
            job["parts_per_day"] = parts_per_day(asked.assets, asked.when)
            found = resolve(self.shop, job, as_of=as_of, after_parts=batch, states=states)
        return self._with_sizes(found, recorded, None if today else every)

    def _states(self, keys: dict[Role, str], recorded: dict[Role, dict[str, Any]], as_of: datetime | None) -> States:
        """The assets with their revisions and sharpenings, before inspected pieces teach them."""
        acts = {role: {field: own[field] for field in own if not _is_size(field)} for role, own in recorded.items()}
        if not any(acts.values()):
            return self._read
        place = repr((keys, acts, as_of))
        if place not in self._supposed:
            states: States = {}
            with self.shop.reading() as connection:
                for role, key in keys.items():
                    real = state_of(connection, role, key, as_of=as_of, states=states)
                    supposed = _acted_on(real, acts[role], self._asked.when.now)
                    states |= {name: supposed for name, each in states.items() if each is real}
            self._supposed[place] = states
        return self._supposed[place]

    def _with_sizes(self, found: Resolved, recorded: dict[Role, dict[str, Any]], every: int | None) -> Resolved:
        job, evidence, when = found.job.as_data(), dict(found.evidence), found.when
        if every and "tool" in found.assets and every < when.batch:
            life = replace(when, at=when.now, batch=every, batch_days=when.batch_days * every / when.batch)
            job["tool"], used = found.assets["tool"].at(life)
            evidence["tool"] = used.model_copy(update={"batch": evidence["tool"].batch})
        for role, own in recorded.items():
            for field in filter(_is_size, own):
                asset, quantity, size = found.assets[role], field.removeprefix("errors."), own[field]
                if self._drifts(asset, quantity):
                    size = _repaired(asset, quantity, size, when)
                job = changed(job, {f"{role}.{field}": size})
                evidence[role] = _without(evidence[role], quantity, f"{role}.{field}")
        return replace(found, job=parse_job(job), evidence=evidence)

    def _drifts(self, asset: AssetState, quantity: str) -> bool:
        return self.looks_ahead and quantity in asset.tracks and asset.tracks[quantity].drift is not None


def _within(role: str, changes: Changes) -> dict[str, Any]:
    return {field.partition(".")[2]: value for field, value in changes.items() if field.startswith(f"{role}.")}


def _is_size(field: str) -> bool:
    """Whether it is a new size of an error. That of the wear land stands for a sharpening."""
    return field.startswith("errors.") and field != f"errors.{WEAR_LAND}"


def _acted_on(state: AssetState, acts: Changes, moment: datetime) -> AssetState:
    """The asset after a revision of its fields, a sharpening, or both."""
    if edits := {field: value for field, value in acts.items() if not field.startswith("errors.")}:
        revised = {"data": changed(state.entry.data, edits), "revised_at": moment}
        state = replace(state, entry=state.entry.model_copy(update=revised))
    if ground_back.FIELD in edits:
        state = replace(state, ground_back=None)
    if len(edits) == len(acts):
        return state
    touched = events.row_of(state.entry, events.NewEvent(tool=state.entry.name, kind="sharpening"))["quantities"]
    sharpening = Renewal(NOT_STORED, "sharpening", moment, touched, None, None, None)
    tracks = {name: _renewed(state, name, sharpening) for name in touched if name in state.sources}
    ground = None
    if ground_back.is_ground_back(state.entry):
        ground = replace(state.ground_back or ground_back.GroundBack(state.entry.data.get(ground_back.FIELD) or 0))
        ground.add(None)
    return replace(state, events=[*state.events, sharpening], tracks=state.tracks | tracks, ground_back=ground)


def _repaired(state: AssetState, quantity: str, size: dict[str, float], when: When) -> dict[str, Any]:
    """An error that is brought to a size now, and then drifts as in its earlier lives."""
    track = state.tracks[quantity]
    # Of a range, the end towards which it drifts.
    value = size.get("value", size.get("max" if track.drift and track.drift.change[-1] >= 0 else "min", 0))
    repair = Renewal(NOT_STORED, "repair", when.now, [quantity], None, None, None)
    reading = Reading(NOT_STORED, when.now, value, None, None, None, None, None)
    grown = _renewed(state, quantity, repair, reading).state(when).size or size
    return {name: grown[name] for name in ("value", "sd", "sd_below", "sd_above") if grown.get(name) is not None}


def _renewed(state: AssetState, quantity: str, event: Renewal, *readings: Reading) -> Track:
    track = state.tracks.get(quantity)
    return Track(
        state.sources[quantity],
        [*(track.readings if track else ()), *readings],
        [*(track.events if track else ()), event],
        state.counters,
        is_tool=state.entry.role == "tool",
        is_hob=WEAR_LAND in state.sources,
    )


def _without(used: Evidence, quantity: str, field: str) -> Evidence:
    """The records say nothing of an error whose size is supposed."""
    measurements = {name: number for name, number in used.measurements.items() if name != quantity}
    notes = [note for note in used.notes if note.field != field]
    return used.model_copy(update={"measurements": measurements, "notes": notes})
