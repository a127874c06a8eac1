"""Machines and tools as their inspected pieces show them, on top of their measurements and events."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar, cast

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.learning.history.lesson import Lesson
from twin.learning.history.timeline import Known, Mark, source_of
from twin.machines.tool_condition import WEAR_LAND
from twin.processes.registry import CUTTING, parse_asset
from twin.services.learning.lessons import Course
from twin.services.learning.pieces import MOST_PIECES, Listed, newest_cut_by, newest_of_part, parts_of, together
from twin.services.records.learned import Learning
from twin.services.records.states import AssetState, States, measured_at_of, state_of
from twin.services.shared.shop import Shop
from twin.store.queries import END_OF_TIME
from twin.studies.wear.history import Reading, Track, When

# What does not make it another part to cut.
NOT_THE_SHAPE = ("name", "description", "tolerance")
PARTNER: dict[Role, Role] = {"machine": "tool", "tool": "machine"}

Found = TypeVar("Found")


class Teacher:
    """Applies the pieces that were inspected by `as_of`. Use it outside any transaction: it opens its own."""

    def __init__(self, shop: Shop, as_of: datetime | None = None, states: States | None = None) -> None:
        self._shop, self._as_of, self._until = shop, as_of, as_of or END_OF_TIME
        self._states: States = {} if states is None else states

    def state(self, role: Role, key: str, part: object = None) -> AssetState:
        """One asset by itself."""
        return self.taught({role: self._untaught(role, key)}, part)[role]

    def taught(self, assets: Mapping[Role, AssetState], part: object = None) -> dict[Role, AssetState]:
        """The assets of one job. `part` has the fields of its part, where that is not among them."""
        found = dict(assets)
        ids = {role: assets[role].entry.id for role in CUTTING if role in assets}
        for role, own_id in ids.items():
            if listed := self._cut_by(role, own_id):
                pair = self._pair(role, own_id, ids.get(PARTNER[role]))
                found[role] = self._once(
                    ("taught", role, *pair), _taught, assets[role], self._course(*pair).lesson, listed
                )
        if "machine" in ids and (learning := found["machine"].learning):
            entry = assets["part"].entry if "part" in assets else None
            if own := self._of_part(ids["machine"], entry.data if entry else part, entry.id if entry else None):
                course = self._course(ids["machine"], own[0].tool)
                left = self._once(("unexplained", *own), course.unexplained, own)
                found["machine"] = replace(found["machine"], learning=replace(learning, unexplained=left, of_part=own))
        return found

    def _pair(self, role: Role, own_id: str, partner_id: str | None) -> tuple[str | None, str | None]:
        """The machine and the tool to learn together: the job's, if they have cut a piece together, else the last."""
        partner, own = PARTNER[role], self._cut_by(role, own_id)
        theirs = self._cut_by(partner, partner_id) if partner_id else []
        shared = (
            each for each in (*own, *theirs) if (getattr(each, role), getattr(each, partner)) == (own_id, partner_id)
        )
        piece = next(shared, own[0]) if partner_id else own[0]
        return piece.machine, piece.tool

    def _course(self, machine_id: str | None, tool_id: str | None) -> Course:
        def make() -> Course:
            ids = {role: each for role, each in zip(CUTTING, (machine_id, tool_id), strict=True) if each}
            listed = together(*(self._cut_by(role, each) for role, each in ids.items()))
            known = {role: _known(self._untaught(role, each), listed) for role, each in ids.items()}
            return Course(self._shop, listed, known)

        return self._once(("course", machine_id, tool_id), make)

    def _cut_by(self, role: Role, entry_id: str) -> list[Listed]:
        return self._once(("pieces", entry_id), self._read, newest_cut_by, role, entry_id, self._until)

    def _of_part(self, machine_id: str, part: object, part_id: str | None) -> list[Listed]:
        """The machine's pieces of this part, be it registered or written out."""
        listed = self._cut_by("machine", machine_id)
        if part_id and len(listed) >= MOST_PIECES:
            listed = together(listed, self._read(newest_of_part, machine_id, part_id, self._until))
        parts, shape = self._once(("parts", *listed), self._read, parts_of, listed), _shape(part)
        alike = {check_id for check_id, fields in parts.items() if shape and _shape(fields) == shape}
        return [each for each in listed if each.check_id in alike][:MOST_PIECES]

    def _untaught(self, role: Role, key: str) -> AssetState:
        with self._shop.reading() as connection:
            return state_of(connection, role, key, as_of=self._as_of, states=self._states)

    def _read(self, query: Callable[..., Found], *arguments: object) -> Found:
        with self._shop.reading() as connection:
            return query(connection, *arguments)

    def _once(self, place: tuple[Hashable, ...], find: Callable[..., Found], *arguments: object) -> Found:
        if (place := (*place, self._as_of)) not in self._states:
            self._states[place] = find(*arguments)
        return self._states[place]


def _shape(part: object) -> dict[str, Any] | None:
    with suppress(InputError):
        return {name: each for name, each in parse_asset("part", part).as_data().items() if name not in NOT_THE_SHAPE}
    return None


def _known(state: AssetState, listed: Sequence[Listed]) -> Known:
    newest_at, oldest_at = listed[0].at, listed[-1].at
    marks = {}
    for name in state.sources:
        track, stated = state.tracks.get(name), state.entry.data.get("errors", {}).get(name)
        own = [Mark(event.happened_at, None) for event in track.events] if track else []
        if track and track.readings:
            own += [Mark(each.measured_at, each.as_size()) for each in track.readings]
        elif stated and (measured_at := measured_at_of(stated)):
            own.append(Mark(measured_at, stated))
        if own := sorted(own, key=lambda mark: mark.at):
            marks[name] = own[max(sum(mark.at <= oldest_at for mark in own) - 1, 0) :]
    wearing = [name for name in state.sources if _wears(state, name)]
    return Known(state.entry.id, state.at(When(newest_at, newest_at))[0], marks, wearing)


def _wears(state: AssetState, name: str) -> bool:
    return name == WEAR_LAND or (name in state.tracks and state.tracks[name].drift is not None)


def _taught(state: AssetState, lesson: Lesson, listed: Sequence[Listed]) -> AssetState:
    """The state with the lesson, and with each batch's sizes among the readings of its trends."""
    role, tracks = cast("Role", state.entry.role), dict(state.tracks)

    def own(by_term: Mapping[str, Found]) -> dict[str, Found]:
        return {name: by_term[field] for name in state.sources if (field := state.field_of(name)) in by_term}

    taught, batches = own(lesson.taught), own(lesson.batches)
    for name in taught | batches:
        found = [_reading(each.last_piece, each.at, each.value, each.sd, each.pieces) for each in batches.get(name, ())]
        if (
            (last := taught.get(name))
            and not any(each.measured_at >= last.at for each in found)
            and _wears(state, name)
        ):
            found.append(_reading(last.pieces[0], last.at, last.size.centre, last.size.sd, len(last.pieces)))
        if found:
            track = tracks.get(name)
            readings = sorted([*(track.readings if track else ()), *found], key=lambda each: each.measured_at)
            kinds = {"is_tool": role == "tool", "is_hob": WEAR_LAND in state.sources}
            tracks[name] = Track(state.sources[name], readings, track.events if track else [], state.counters, **kinds)
    learning = Learning(
        role,
        [each for each in listed if each.id not in lesson.unused],
        [each for each in listed if each.id in lesson.unused],
        taught,
        own(lesson.assumed),
        {source_of(name): text for name, text in lesson.contradictions.items() if name.startswith(role)},
    )
    return replace(state, tracks=tracks, learning=learning)


def _reading(piece: int, at: datetime, value: float, sd: float | None, pieces: int) -> Reading:
    return Reading(piece, at, value, sd, None, None, None, None, pieces)
