"""An asset's counter of parts or hours, and its rate of use."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Literal

import numpy as np

Clock = Literal["parts", "hours", "days"]

DAY = timedelta(days=1)
DAYS_FOR_RATE = 180


def whole_days(since: datetime, until: datetime) -> int:
    return max((until - since) // DAY, 0)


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
