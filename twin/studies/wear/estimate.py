"""The growth of a tool's wear land where its readings give no trend. A tool that cuts is never taken not to wear."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Any

from twin.errors.sizes import LARGEST_ERROR, ErrorSize
from twin.machines.tool_condition import BY_ESTIMATED_RATE
from twin.studies.wear.history import Period, Reading, Renewal, Track, When, rounded, usage_of
from twin.studies.wear.usage import Clock, Counter, whole_days

# Estimates. The usual rate gives 200 µm after about 570 parts, and one tool in twenty gets there within 260.
USUAL_UM_PER_PART, USUAL_SD = 0.35, 0.25
PARTS_PER_HOUR = 20
READING_SD_UM = 10
# How far the rate to come may differ from that of a few readings, as a share of it.
RATE_DOUBT = 0.5
SPAN_PARTS = 1000


def wear_rate(rise_um: float, parts: float) -> tuple[float, float]:
    """The rate in µm a part and its sd, from the usual rate and from a rise that was seen over some parts.

    The two are weighted by their precisions. Readings that show no rise still leave the rate that they could hide.
    """
    if parts <= 0:
        return USUAL_UM_PER_PART, USUAL_SD
    seen_sd = math.sqrt(2) * READING_SD_UM / parts
    weight = USUAL_SD**2 / (USUAL_SD**2 + seen_sd**2)
    sd = math.sqrt(weight) * seen_sd
    rate = max(weight * rise_um / parts + (1 - weight) * USUAL_UM_PER_PART, sd)
    return rate, math.hypot(sd, RATE_DOUBT * weight * rate)


@dataclass(frozen=True)
class EstimatedWear:
    """A tool's wear land, from the time at which its size was last known."""

    track: Track | None
    counters: Mapping[Clock, Counter]
    stated_at: datetime
    """When the tool's own fields gave its wear or its condition."""

    clock: Clock = "parts"
    span: float = SPAN_PARTS
    """In place of the usage that a trend's readings cover."""

    @property
    def per_day(self) -> float | None:
        """The tool's own rate of use, in parts."""
        return self._counter.per_day * self._parts_per_unit if self._counter and self._counter.per_day else None

    def has_rate(self, parts_per_day: float | None) -> bool:
        return bool(self.per_day or parts_per_day)

    def grown(
        self, size: ErrorSize, when: When, *, is_stated: bool, is_unknown: bool = False
    ) -> tuple[dict[str, Any], str] | None:
        """The size at the end of the batch, and a sentence on it. None if no part is cut until then.

        `is_stated` says that the size is from the tool's own fields, and not from a reading or a sharpening, and
        `is_unknown` that it is only assumed.
        """
        if (parts := self._parts(when, is_stated)) < 1:
            return None
        seen = [step for life in (self.track.lives if self.track else ()) for step in self._steps(life)]
        rate, rate_sd = wear_rate(sum(rise_um for rise_um, _ in seen), sum(used for _, used in seen))
        known_sd = size.reach / (3 if size.is_normal else math.sqrt(3))
        value, sd = (
            min(rounded(um), LARGEST_ERROR)
            for um in (size.centre + rate * parts, math.hypot(known_sd, rate_sd * parts))
        )
        origin = f"{size.centre:.4g} µm and {parts:,.0f} more parts"
        # While the growth is the smaller part of the doubt, the size keeps the standing of what was known.
        is_guess = rate_sd * parts > max(known_sd, READING_SD_UM) or is_unknown
        grown: dict[str, Any] = {
            "value": value,
            "sd": sd,
            "origin": f"{origin}, {BY_ESTIMATED_RATE}" if is_guess else origin,
        }
        note = (
            f"The tool's wear has no trend yet. Over {parts:,.0f} more parts it is taken to grow by "
            f"{100 * rate:.1f} µm (sd {100 * rate_sd:.1f}) in a hundred parts, a wide estimate "
            f"{'from its few readings' if seen else 'for hobs in general'}."
        )
        if size.learned and not is_guess:
            grown["learned"] = {"pieces": size.learned.pieces}
        return grown | ({"measured_at": size.measured_at} if size.measured_at and not is_guess else {}), note

    @property
    def _clock(self) -> Clock:
        return "parts" if "parts" in self.counters else "hours"

    @property
    def _counter(self) -> Counter | None:
        return self.counters.get(self._clock)

    @property
    def _parts_per_unit(self) -> float:
        return 1 if self._clock == "parts" else PARTS_PER_HOUR

    def _parts(self, when: When, is_stated: bool) -> float:
        """The parts that are cut from when the size was known to the end of the batch."""
        to_come = whole_days(when.now, when.at) * (when.parts_per_day or self.per_day or 0) + when.batch
        if not (counter := self._counter):
            return to_come
        record = None if is_stated or not self.track else self.track.newest or self.track.begun_by
        known_at = self.track.known_at if self.track and record else self.stated_at
        known = self._count_at(record) if record else counter.total(known_at) * self._parts_per_unit
        counted = max(counter.last_total * self._parts_per_unit - known, 0)
        return counted + counter.unread(known_at, when.now) * self._parts_per_unit + to_come

    def _count_at(self, record: Reading | Renewal) -> float:
        assert self._counter
        moment = record.measured_at if isinstance(record, Reading) else record.happened_at
        return self._counter.total(moment, usage_of(record, self._clock)) * self._parts_per_unit

    def _steps(self, life: Period) -> Sequence[tuple[float, float]]:
        """The rise and the parts from each reading to the next. A fall, as by a sharpening not recorded, is no rise."""
        if not self._counter:
            return []
        points = [(reading.value, self._count_at(reading)) for reading in life.readings]
        if life.begun_by and life.begun_by.kind != "repair":
            points.insert(0, (0, self._count_at(life.begun_by)))
        return [
            (max(later_um - um, 0), later - parts)
            for (um, parts), (later_um, later) in pairwise(points)
            if later > parts
        ]
