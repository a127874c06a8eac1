"""A saved setup through time: until when it passes, and which measurements are overdue. Nothing is stored."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from datetime import date, datetime
from functools import cache

from pydantic import Field

from twin.base import settings
from twin.base.assets import Role
from twin.base.models import Record
from twin.base.problems import InputError
from twin.errors.sizes import ErrorSize
from twin.machines.tool_condition import WEAR_FIELD
from twin.processes.prediction import Prediction
from twin.processes.registry import parse_job, predict
from twin.processes.tool_wear import resized
from twin.services.records.resolving import Resolved, parts_per_day, resolve, trending, wearing
from twin.services.records.states import States
from twin.services.shared.computing.calls import computed
from twin.services.shared.shop import Shop
from twin.services.shared.times import FORECAST_YEARS
from twin.studies.wear.estimate import EstimatedWear
from twin.studies.wear.history import When
from twin.studies.wear.usage import DAY, whole_days
from twin.verdict.conformity import FAIL_PROBABILITY
from twin.verdict.decision import judge, rough_probability
from twin.verdict.phrases import label
from twin.verdict.result import Result, Verdict

HORIZON_DAYS = 365
POINTS = 12
# With no rate of use, the outlook runs over parts: this many times as far as the readings reach.
SPANS_AHEAD = 3
# A rough probability this far from a threshold is on the same side of it as the full one.
ROUGH_MARGIN = 0.04
# How much too high a rough probability may be, which would promise too many parts.
ROUGH_ERROR = 0.01
ESTIMATE_SHARE = 0.1
PARTS_SHARE = 0.02


class Point(Record):
    on: date | None
    """In the shop's time zone. None where no rate of use is known."""
    days: int | None
    parts: int | None
    """Cut from now until then, or until the verdict turns in the course of that day. None with no rate of use."""
    probability: float
    estimated: bool = False
    """From a few hundred virtual parts, not from a full check."""


class Overdue(Record):
    role: Role
    name: str
    quantity: str
    measured_at: datetime
    age_days: int


class Outlook(Record):
    setup: str
    summary: str
    verdict: Verdict | None = None
    """Now. None where nothing wears, as the setup is then not checked."""
    pass_probability: float
    parts_per_day: float | None
    points: list[Point] = Field(default_factory=list)
    stops_passing: Point | None = None
    starts_failing: Point | None = None
    why_none: str | None = None
    """Why `stops_passing` is None."""
    source: str | None = None
    """The job field of the error whose change is most to blame for the first turn."""
    trending: list[str]
    overdue: list[Overdue]


@computed
def outlook(shop: Shop, setup: str, *, horizon_days: int = HORIZON_DAYS, states: States | None = None) -> Outlook:
    """A saved setup's probability over time, if nothing is sharpened, repaired or replaced."""
    resolved = resolve(shop, {"setup": setup}, states=states)
    if not 1 <= horizon_days <= 365 * FORECAST_YEARS:
        raise InputError("horizon_days", f"must be from 1 to {365 * FORECAST_YEARS}")
    base = _without_forecast(resolved)
    if base.why_none:
        return base
    prediction = predict(resolved.job)
    return _Future(resolved, horizon_days, prediction, judge(resolved.job, prediction)).in_full(base)


def next_change(resolved: Resolved, *, exact_days: int, prediction: Prediction, today: Result) -> Outlook:
    """A quick outlook, with no curve and only the next change of verdict. One beyond `exact_days` is estimated."""
    base = _without_forecast(resolved)
    return base if base.why_none else _Future(resolved, HORIZON_DAYS, prediction, today).next_change(base, exact_days)


def counted_down(stored: Outlook, resolved: Resolved, today: date, *, has_worn: bool) -> Outlook:
    """An earlier day's outlook as it reads today. Its first point still says when it was made.

    In use, its dates stand and its parts run down. With a tool on the shelf, its parts stand and its dates move on.
    """
    last = stored.points[-1] if stored.points else None
    if last is None or last.on is None or not last.days or (days := (today - last.on).days + last.days) <= 0:
        return stored

    def moved(point: Point) -> Point:
        if not (point.on and point.days):
            return point
        if not has_worn:
            return point.model_copy(update={"on": point.on + days * DAY})
        parts = point.parts and max(math.floor(point.parts - days * (stored.parts_per_day or 0)), 0)
        return point.model_copy(update={"days": point.days - days, "parts": parts})

    turns = {name: moved(point) for name in ("stops_passing", "starts_failing") if (point := getattr(stored, name))}
    found = stored.model_copy(update=turns | {"points": [moved(point) for point in stored.points]})
    return _summarised(found, wearing(resolved.assets, resolved.when))


def _summarised(found: Outlook, followed: Mapping[str, object]) -> Outlook:
    source, stops, fails = found.source, found.stops_passing, found.starts_failing
    cause = f", mostly through the {label(source)} of the {source.partition('.')[0]}" if source else ""
    if source == WEAR_FIELD and isinstance(followed.get(source), EstimatedWear):
        cause += ", at a rate that is only estimated"
    if stops:
        return found.model_copy(update={"summary": f"It stops passing {_change_in_words(stops)}{cause}."})
    if found.verdict == "pass":
        return _without_date(found, f"It still passes {_in_words(found.points[-1])}, where the outlook ends.")
    later = f" It fails {_change_in_words(fails)}{cause}." if fails else ""
    return _without_date(found, f"It does not pass now.{later}")


def _without_forecast(resolved: Resolved) -> Outlook:
    """The outlook's fields that need no check, and the reason if no forecast can be made."""
    base = Outlook(
        setup=resolved.job.options.name or "",
        summary="",
        pass_probability=resolved.job.options.pass_probability,
        parts_per_day=parts_per_day(resolved.assets, resolved.when),
        trending=list(wearing(resolved.assets, resolved.when)),
        overdue=overdue(resolved),
    )
    if not base.trending:
        return _without_date(base, "No measured error of its machine or tool has a trend, so no change is forecast.")
    if any(track.clock == "hours" and not track.has_rate(None) for _, track in trending(resolved.assets)):
        return _without_date(base, "It wears with hours, and no rate of use is known: all readings are of one day.")
    return base


def overdue(resolved: Resolved) -> list[Overdue]:
    """The errors that were measured once, and neither measured nor renewed since for too long."""
    most_days, today = settings.measure_every_days(), resolved.when.now
    found = []
    for role, asset in resolved.assets.items():
        for name, track in asset.tracks.items():
            measured = [each for each in track.readings if not each.pieces]
            if measured and whole_days(track.known_at, today) > most_days:
                last = measured[-1].measured_at
                age_days = whole_days(last, today)
                found.append(
                    Overdue(role=role, name=asset.entry.name, quantity=name, measured_at=last, age_days=age_days)
                )
    return found


def _without_date(found: Outlook, why: str) -> Outlook:
    return found.model_copy(update={"summary": why, "why_none": why})


class _Future:
    """A setup at future steps: days, or parts if no rate of use is known.

    A rough probability reuses today's prediction.
    """

    def __init__(self, resolved: Resolved, horizon_days: int, prediction: Prediction, today: Result) -> None:
        self._job, self._now, self._assets = resolved.job, resolved.when, resolved.assets
        self._rate = parts_per_day(resolved.assets, resolved.when)
        self._trending = wearing(resolved.assets, resolved.when)
        undated = [track for track in self._trending.values() if not track.has_rate(self._rate)]
        self._by_days = not undated
        spans = [track.span for track in undated]
        self._last = math.ceil(SPANS_AHEAD * max(1, *spans)) if undated else horizon_days
        self._sizes, self._rough, self._full = cache(self._sizes_at), cache(self._rough_at), cache(self._full_at)
        self._prediction, self._today = prediction, today

    def in_full(self, base: Outlook) -> Outlook:
        verdict = self._today.verdict
        stops = self._exact_change(self._stops_passing) if verdict == "pass" else None
        fails = self._exact_change(_fails) if verdict in ("pass", "marginal") else None
        end = min(self._last, max(math.ceil(1.25 * fails), POINTS)) if fails else self._last
        curve = {round(end * at / POINTS) for at in range(1, POINTS + 1)}
        return self._finished(base, stops, fails, exact=[0, stops, fails], estimated=curve)

    def next_change(self, base: Outlook, exact_days: int) -> Outlook:
        if self._today.verdict not in ("pass", "marginal"):
            return self._finished(base, None, None, exact=[0], estimated=[])
        passes = self._today.verdict == "pass"
        has_changed = self._stops_passing if passes else _fails
        near = min(exact_days, self._last) if self._by_days else 0
        may_be_near = near > 0 and has_changed(self._rough(near) - ROUGH_MARGIN)
        if is_near := may_be_near and has_changed(self._full(near).probability or 0):
            change = self._exact_change(has_changed, near)
        else:
            change = self._estimated_change(has_changed, near)
        stops, fails = (change, None) if passes else (None, change)
        return self._finished(
            base, stops, fails, exact=[0, change] if is_near else [0], estimated=[change or self._last]
        )

    def _stops_passing(self, chance: float) -> bool:
        return chance < self._job.options.pass_probability

    def _finished(
        self,
        base: Outlook,
        stops: int | None,
        fails: int | None,
        *,
        exact: Collection[int | None],
        estimated: Collection[int],
    ) -> Outlook:
        """The finished outlook, given the steps at which the setup stops passing and starts to fail."""
        today = self._today
        found = base.model_copy(update={"verdict": today.verdict})
        if today.verdict == "unknown":
            return _without_date(found, f"Its verdict is unknown. {today.reason}")
        steps = sorted(step for step in {*exact, *estimated} if step is not None)
        points = {step: self._point(step, estimated=step not in exact) for step in steps}
        change = stops or fails
        source = self._to_blame(change) if change else None
        for step, has_changed in ((fails, _fails), (stops, self._stops_passing)):
            if step and (self._rate if self._by_days else step not in exact):
                parts = self._parts_until(has_changed, step, estimated=step not in exact)
                points[step] = points[step].model_copy(update={"parts": parts})
        changes = {"stops_passing": stops and points[stops], "starts_failing": fails and points[fails]}
        found = found.model_copy(update=changes | {"points": list(points.values()), "source": source})
        return _summarised(found, self._trending)

    def _parts_until(self, has_changed: Callable[[float], bool], step: int, *, estimated: bool) -> int:
        """How many parts can be cut before the verdict turns, which it does by this step.

        A day may be hundreds of parts, so the count is found by checking batches. It errs on the low side.
        """
        rate = self._rate if self._by_days else None
        first = min(step - 1, math.floor((1 - ESTIMATE_SHARE) * step)) if estimated else step - 1
        before, after = math.floor(first * (rate or 1)), math.ceil(step * (rate or 1))
        while after - before > max(1, PARTS_SHARE * after):
            middle = (before + after) // 2
            when = replace(self._now, batch=middle, batch_days=middle / rate if rate else 0)
            if estimated:
                chance = rough_probability(self._resized(self._sizes_when(when)), self._job) - ROUGH_ERROR
            else:
                chance = self._check(when).probability or 0
            before, after = (before, middle) if has_changed(chance) else (middle, after)
        return before

    def _when(self, step: int) -> When:
        if not self._by_days:
            return replace(self._now, batch=step)
        # An asset with no rate of its own cuts this setup's parts.
        lacks_rate = not all(track.has_rate(None) for track in self._trending.values())
        rate = self._rate if lacks_rate else self._now.parts_per_day
        return replace(self._now, at=self._now.at + step * DAY, parts_per_day=rate)

    def _sizes_at(self, step: int) -> dict[str, ErrorSize]:
        return self._sizes_when(self._when(step) if step else self._now)

    def _sizes_when(self, when: When) -> dict[str, ErrorSize]:
        return {
            asset.field_of(name): ErrorSize.model_validate(size)
            for asset in self._assets.values()
            for name, size in asset.at(when)[0].get("errors", {}).items()
        }

    def _prediction_at(self, step: int, only: Collection[str] | None = None) -> Prediction:
        """Today's prediction with the error sizes of this step, or with only those named."""
        return self._resized(self._sizes(step), only) if step else self._prediction

    def _resized(self, later: dict[str, ErrorSize], only: Collection[str] | None = None) -> Prediction:
        before = self._sizes(0)
        sizes = {name: size for name, size in later.items() if size != before.get(name)}
        return resized(self._prediction, self._job.tool, {name: sizes[name] for name in sizes.keys() & (only or sizes)})

    def _rough_at(self, step: int) -> float:
        return rough_probability(self._prediction_at(step), self._job)

    def _full_at(self, step: int) -> Result:
        return self._check(self._when(step)) if step else self._today

    def _check(self, when: When) -> Result:
        # Predicted afresh, so that the day found is the very day on which a dated check changes its verdict.
        assets = {role: asset.at(when)[0] for role, asset in self._assets.items()}
        return judge(parse_job(self._job.as_data() | assets))

    def _exact_change(self, has_changed: Callable[[float], bool], last: int | None = None) -> int | None:
        """The first step at which a full check changes its verdict. The rough probability says where to look."""
        last = last or self._last

        def roughly(step: int) -> bool:
            return has_changed(self._rough(step))

        def fully(step: int) -> bool:
            return step > 0 and has_changed(self._full(step).probability or 0)

        if not roughly(last) and (self._rough(last) in (0, 1) or not fully(last)):
            return None
        after = _bisect(roughly, 0, last)
        before, stride = after - 1, 1
        while not fully(after):
            if after == last:
                return None
            before, after, stride = after, min(after + stride, last), 2 * stride
        while fully(before):
            before, after, stride = max(before - stride, 0), before, 2 * stride
        return _bisect(fully, before, after)

    def _estimated_change(self, has_changed: Callable[[float], bool], before: int) -> int | None:
        """The step at which the verdict changes, from rough probabilities alone and to within a tenth."""
        after = self._last
        if before >= after or not has_changed(self._rough(after)):
            return None
        while after - before > max(1, ESTIMATE_SHARE * after):
            middle = max(round(math.sqrt(before * after)), before + 1) if before else after // 2
            before, after = (before, middle) if has_changed(self._rough(middle)) else (middle, after)
        return after

    def _to_blame(self, change: int) -> str:
        """The wearing error that, alone, lowers the probability most."""
        if len(self._trending) == 1:
            return next(iter(self._trending))
        # A little past the change, where the rough probabilities differ by more than their grain.
        step = math.ceil(1.25 * change)
        return min(self._trending, key=lambda source: rough_probability(self._prediction_at(step, [source]), self._job))

    def _point(self, step: int, *, estimated: bool) -> Point:
        probability = self._rough(step) if estimated else self._full(step).probability or 0
        if not self._by_days:
            return Point(on=None, days=None, parts=step, probability=probability, estimated=estimated)
        day = (self._now.at + step * DAY).astimezone(settings.timezone()).date()
        parts = math.floor(step * self._rate) if self._rate else None
        return Point(on=day, days=step, parts=parts, probability=probability, estimated=estimated)


def _fails(chance: float) -> bool:
    return chance <= FAIL_PROBABILITY


def _bisect(holds: Callable[[int], bool], before: int, after: int) -> int:
    """By bisection, the first step in (before, after] at which `holds` is true."""
    while after - before > 1:
        middle = (before + after) // 2
        before, after = (before, middle) if holds(middle) else (middle, after)
    return after


def _change_in_words(point: Point) -> str:
    return _in_words(point, "around" if point.estimated else "on")


def _in_words(point: Point, on: str = "on") -> str:
    parts = None if point.parts is None else f"after about {point.parts:,} more parts"
    return ", ".join(filter(None, [f"{on} {point.on}" if point.on else None, parts]))
