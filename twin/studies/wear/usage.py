"""An asset's counter of parts or hours, and its rate of use."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Literal

import numpy as np

Clock = Literal["parts", "hours", "days"]

DAY = timedelta(days=1)
DAYS_FOR_RATE = 180
# An estimate: a tool that has missed this many of its usual readings is on the shelf.
MISSED_READINGS = 2


def whole_days(since: datetime, until: datetime) -> int:
    return max((until - since) // DAY, 0)


def longest_unread_days(days: Sequence[float]) -> int:
    """For how long a tool is taken to go on cutting after its last record, given the days of its readings."""
    gaps = [gap for gap in np.diff(days) if gap >= 0.5]
    return round(MISSED_READINGS * float(np.median(gaps))) if gaps else 0


class Counter:
    """An asset's total usage over time. A reading below the one before means that the counter was reset to zero."""

    def __init__(self, readings: Iterable[tuple[datetime, float]]) -> None:
        """Take at least one reading, in the order of their times."""
        self._totals: dict[tuple[datetime, float], float] = {}
        self._set_back = self._last = 0.0
        for self.last_at, usage in readings:
            if usage < self._last:
                self._set_back += self._last
            self._last = usage
            self._totals[self.last_at, usage] = self._set_back + usage
        self._days = np.array([(moment - self.last_at) / DAY for moment, _ in self._totals])
        self._usage = np.array(list(self._totals.values()))
        self.last_total = self._set_back + self._last
        first = max(int(np.searchsorted(self._days, -DAYS_FOR_RATE, side="right")) - 1, 0)
        days, used = -float(self._days[first]), self.last_total - float(self._usage[first])
        self.per_day = used / days if days >= 1 and used > 0 else None
        stands_still = bool((self._usage[self._days <= -0.5] == self.last_total).any())
        self.longest_unread_days = 0 if stands_still else longest_unread_days(self._days.tolist())

    def unread(self, known_at: datetime, now: datetime) -> float:
        """A tool's likely usage that no reading shows, since its counter was read or, if later, since `known_at`."""
        return min(whole_days(max(known_at, self.last_at), now), self.longest_unread_days) * (self.per_day or 0)

    def total(self, moment: datetime, usage: float | None = None) -> float:
        """The total usage at a reading of the counter, or else an estimate for that time."""
        if usage is not None:
            return self._totals[moment, usage]
        day = (moment - self.last_at) / DAY
        outside = max(day, 0) + min(day - float(self._days[0]), 0)
        return max(float(np.interp(day, self._days, self._usage)) + outside * (self.per_day or 0), 0)

    def moment_of(self, total: float) -> datetime | None:
        """When the usage reaches a total. None if the rate of use is unknown, or the time is over a century away."""
        if total <= self.last_total:
            return self.last_at + DAY * float(np.interp(total, self._usage, self._days))
        days = (total - self.last_total) / self.per_day if self.per_day else np.inf
        return self.last_at + DAY * days if days < 36_500 else None
