"""The readings and events of one asset, split into lives, and the size that they give each error at a time."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from statistics import fmean, pstdev
from typing import Any, NamedTuple

from twin.errors.sizes import LARGEST_ERROR
from twin.errors.sources import Source
from twin.machines.tool_condition import WEAR_LAND
from twin.studies.wear.drift import Drift, drift
from twin.studies.wear.series import LEAST_READINGS, MOST_EARLIER_LIVES, Series
from twin.studies.wear.usage import DAY, Clock, Counter, longest_unread_days, whole_days

MONTH_DAYS = 30
# Estimates: the sd that a year adds to a value with no trend, and the doubt that a life begins as earlier ones did.
STALE_SHARE = 0.1
NEW_LIFE_SHARE = 0.25
# A life's first reading shows how it began only if it was taken this early in it.
EARLY_SHARE = 0.25


class Reading(NamedTuple):
    """One measurement of an error, with the asset's usage at the time."""

    id: int
    measured_at: datetime
    value: float
    sd: float | None
    phase_deg: float | None
    usage_hours: float | None
    usage_parts: int | None
    origin: str | None
    pieces: int = 0
    """Where it is no measurement: how many inspected pieces it is learned from. `id` is then the last one's."""

    def as_size(self) -> dict[str, Any]:
        """As a job states it."""
        size = {name: getattr(self, name) for name in ("value", "sd", "phase_deg", "measured_at", "origin")}
        return size | ({"measured_at": None, "learned": {"pieces": self.pieces}} if self.pieces else {})


class Renewal(NamedTuple):
    """An event that begins a new life of an error, such as a sharpening or a repair."""

    id: int
    kind: str
    happened_at: datetime
    quantities: Sequence[str]
    ground_back_mm: float | None
    usage_hours: float | None
    usage_parts: int | None


class Period(NamedTuple):
    """One life of an error."""

    begun_by: Renewal | None
    readings: list[Reading]


@dataclass(frozen=True)
class When:
    """The time and the batch for which an error's size is wanted."""

    now: datetime
    at: datetime
    """Not before `now`."""
    parts_per_day: float | None = None
    """From now on, in place of the history's rate."""
    batch: int = 0
    """Parts cut after `at`."""
    batch_days: float = 0
    is_what_if: bool = False
    """The job takes unstated errors as zero."""

    @property
    def end(self) -> datetime:
        return self.at + DAY * self.batch_days


class State(NamedTuple):
    """An error's size at some time."""

    size: dict[str, Any] | None
    """As a job states it. None leaves it to the asset's stated or assumed size."""
    note: str | None
    """Says how it differs from the newest measurement."""
    widened: bool = False
    """Only its sd differs, for its age."""


def usage_of(record: Reading | Renewal, clock: Clock) -> float | None:
    return record.usage_parts if clock == "parts" else record.usage_hours if clock == "hours" else None


class Track:
    """The history of one error of one asset. A reading at the very time of an event belongs to the new life."""

    def __init__(
        self,
        source: Source,
        readings: Sequence[Reading],
        events: Sequence[Renewal],
        counters: Mapping[Clock, Counter],
        *,
        is_tool: bool = False,
        is_hob: bool = False,
    ) -> None:
        self.source, self.readings, self.events = source, readings, events
        self.lives = [Period(event, []) for event in (None, *events)]
        times = [event.happened_at for event in events]
        for reading in readings:
            self.lives[bisect_right(times, reading.measured_at)].readings.append(reading)
        self.begun_by, current = self.lives[-1]
        self.newest = current[-1] if current else None
        self.last_measured = next((each for each in reversed(current) if not each.pieces), None)
        # An inspected piece has no counter's figure.
        measured, ever = ([each for each in some if not each.pieces] for some in (current, readings))
        for_clock = measured if len(measured) >= LEAST_READINGS else ever
        self.clock: Clock = next((clock for clock in counters if _counts_by(for_clock, clock)), "days")
        self.counter = counters.get(self.clock)
        self.first_at = min([*times[:1], *(reading.measured_at for reading in readings[:1])])
        # Without a counter, dates are the only measure of use. Even so, a hob spends most of its days in the crib.
        self.can_be_shelved = is_hob or (is_tool and self.counter is not None)
        self.known_at = self.newest.measured_at if self.newest else times[-1]

    def usage(self, record: Reading | Renewal) -> float:
        """The usage at a record: by the asset's counter, or else in days since the first record."""
        moment = record.measured_at if isinstance(record, Reading) else record.happened_at
        if self.counter:
            return self.counter.total(moment, usage_of(record, self.clock))
        return (moment - self.first_at) / DAY

    @cached_property
    def series(self) -> tuple[Series, tuple[Series, ...]] | None:
        """The present life and the earlier ones. A life with no reading has its beginning in place of one."""
        earlier = tuple(self._series(life) for life in self.lives[:-1] if life.readings)[-MOST_EARLIER_LIVES:]
        if self.newest:
            return self._series(self.lives[-1]), earlier
        if self.begun_by is None or self._beginning is None:
            return None
        start, (value, sd) = self.usage(self.begun_by), self._beginning
        return Series((start,), (value,), (sd,), start), earlier

    @cached_property
    def drift(self) -> Drift | None:
        found = drift(*self.series) if self.series else None
        # A wear land cannot shrink, so falling readings hide a sharpening and are no trend.
        return None if found and self.source.name == WEAR_LAND and found.change[-1] <= 0 else found

    @property
    def span(self) -> float:
        """The usage that the readings cover."""
        return self.usage(self.readings[-1]) - self.usage(self.readings[0])

    def has_rate(self, parts_per_day: float | None) -> bool:
        """Whether the rate of use is known, so that a date can be turned into usage."""
        return not self.counter or bool(self.counter.per_day or (self.clock == "parts" and parts_per_day))

    def state(self, when: When) -> State:
        """The error's size at the end of the batch: as last known, plus its drift, or less certain for its age."""
        if newest := self.newest:
            size, found = newest.as_size(), "Learned" if newest.pieces else "Measured"
            basis = f"{found} as {newest.value:.6g} {self.source.unit} on {newest.measured_at:%Y-%m-%d}"
        else:
            basis = f"Not measured since the {self.events[-1].kind} of {self.known_at:%Y-%m-%d}"
            if self._beginning is None:
                return State(None, f"{basis}, so its stated or assumed size counts.")
            size = {"value": rounded(self._beginning[0]), "sd": rounded(self._beginning[1])}
            began = f"about {size['value']:.3g} {self.source.unit} as earlier lives did, an estimate"
            basis += f", when it began at {'zero' if self._begins_sharp else began}"
        used = self._used(when)
        stale = self._stale_sd(size["value"], when)
        change, *side_sds = self.drift.after(used) if self.drift and used > 0 else (0, stale, stale)
        if change:
            least = -LARGEST_ERROR if self.source.nature == "signed" else 0
            size["value"] = min(max(rounded(size["value"] + change), least), LARGEST_ERROR)
        below, above = (min(rounded(math.hypot(size["sd"] or 0, sd)), LARGEST_ERROR) for sd in side_sds)
        if any(side_sds):
            size["sd"] = max(below, above)
        if below != above:
            size["sd_below" if below < above else "sd_above"] = min(below, above)
        if used > 0:
            down, up = (f"{float(f'{sd:.2g}'):g}" for sd in (below, above))
            spread = down if down == up else f"{down} down and {up} up"
            forecast = f"{size['value']:.3g} {self.source.unit} (sd {spread})"
            basis += f"; forecast as {forecast} after {used:,.0f} more {self.clock}"
        elif newest:
            return State(size, None, widened=any(side_sds))
        return State(size | {"origin": size.get("origin") or basis}, basis + ".")

    def _used(self, when: When) -> float:
        """The usage since the size was last known; 0 without a trend. In whole days, so it holds from hour to hour."""
        days = whole_days(self.known_at, when.end)
        if not (days or when.batch or self.counter) or not self.series or not self.drift:
            return 0
        if self.counter:
            return self._usage_by(when) - self.series[0].usage[-1]
        return days - self.shelved_days(when.now)

    def shelved_days(self, now: datetime) -> int:
        """For how long a tool is taken to have lain on the shelf since its last record."""
        if not self.can_be_shelved:
            return 0
        if self.counter:
            since, longest = max(self.known_at, self.counter.last_at), self.counter.longest_unread_days
        else:
            since, longest = self.known_at, longest_unread_days([self.usage(each) for each in self.readings])
        return max(whole_days(since, now) - longest, 0)

    def _stale_sd(self, value: float, when: When) -> float:
        return 0 if self.source.name == WEAR_LAND else stale_sd(value, self.known_at, when)

    def _usage_by(self, when: When) -> float:
        """The counter's expected total at the end of the batch."""
        assert self.counter
        stated = when.parts_per_day if self.clock == "parts" else None
        past, total = (whole_days(self.counter.last_at, moment) for moment in (when.now, when.at))
        past_rate, future_rate = self.counter.per_day or stated or 0, stated or self.counter.per_day or 0
        batch = when.batch if self.clock == "parts" else when.batch_days * future_rate
        # A reading without a counter's figure may be newer than the last with one.
        unread = self.counter.total(self.known_at) if self.known_at > self.counter.last_at else 0
        if self.can_be_shelved:
            by_now = max(self.counter.last_total, unread) + self.counter.unread(self.known_at, when.now)
        else:
            by_now = max(self.counter.last_total + past * past_rate, unread)
        return by_now + (total - past) * future_rate + batch

    def _series(self, life: Period) -> Series:
        values, sds = zip(*((reading.value, reading.sd) for reading in life.readings), strict=True)
        start = self.usage(life.begun_by) if life.begun_by else None
        return Series(tuple(map(self.usage, life.readings)), values, sds, start)

    @property
    def _begins_sharp(self) -> bool:
        return self.source.name == WEAR_LAND and self.events[-1].kind != "repair"

    @cached_property
    def _beginning(self) -> tuple[float, float] | None:
        """The value and sd with which the present life is taken to have begun."""
        if self._begins_sharp:
            return 0, 0
        ended = zip(self.lives, self.events, strict=False)
        firsts = [life.readings[0] for life, end in ended if _seen_early(life, end)][-MOST_EARLIER_LIVES:]
        if not firsts:
            return None
        values = [reading.value for reading in firsts]
        gauge_sd = fmean(reading.sd or 0 for reading in firsts)
        return fmean(values), math.hypot(pstdev(values), gauge_sd, NEW_LIFE_SHARE * fmean(values))


def stale_sd(value: float, known_at: datetime, when: When) -> float:
    """The uncertainty that age adds to a value with no trend. It grows with the square root of time.

    It goes by whole months, so that an unchanged setup stays the same job from night to night.
    """
    months = whole_days(known_at, when.end) // MONTH_DAYS
    return STALE_SHARE * abs(value) * math.sqrt(months * MONTH_DAYS / 365)


def counters_of(readings: Sequence[Reading], events: Sequence[Renewal]) -> dict[Clock, Counter]:
    """The asset's usage counters. Parts come before hours, as the better measure of wear."""
    timed: list[tuple[datetime, bool, Reading | Renewal]] = [(event.happened_at, False, event) for event in events]
    timed += [(reading.measured_at, True, reading) for reading in readings]
    counters: dict[Clock, Counter] = {}
    clocks: tuple[Clock, ...] = ("parts", "hours")
    for clock in clocks:
        read = sorted((at, later, usage) for at, later, each in timed if (usage := usage_of(each, clock)) is not None)
        if read:
            counters[clock] = Counter((at, usage) for at, _, usage in read)
    return counters


def _counts_by(readings: Sequence[Reading], clock: Clock) -> bool:
    """Whether a counter can order the readings: at least half state it, and it moves."""
    counted = [usage for reading in readings if (usage := usage_of(reading, clock)) is not None]
    return len(set(counted)) > 1 and 2 * len(counted) >= len(readings)


def _seen_early(life: Period, end: Renewal) -> bool:
    """Whether a life's first reading was taken early enough to show how it began."""
    if not life.readings or life.readings[0].pieces:
        return False
    first = life.readings[0]
    if 0 in (first.usage_parts, first.usage_hours):
        return True
    if life.begun_by is None:
        return len(life.readings) >= LEAST_READINGS
    began = life.begun_by.happened_at
    return first.measured_at - began <= EARLY_SHARE * (end.happened_at - began)


def rounded(value: float) -> float:
    return float(f"{value:.4g}")
