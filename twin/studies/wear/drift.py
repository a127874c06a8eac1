"""The forecast change of an error after its newest reading, as a small table that a check can look up."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.studies.wear.series import HORIZON_SPANS, LEAST_READINGS, Series


class Drift(NamedTuple):
    """The expected `change` and its sd on either side, at each usage `ahead` of the newest reading."""

    ahead: Floats
    change: Floats
    sd_below: Floats
    sd_above: Floats

    def after(self, usage: float) -> tuple[float, float, float]:
        """The change, and its sd below and above. Past the table, all go on in proportion."""
        stretch = max(usage / float(self.ahead[-1]), 1)
        change, below, above = (stretch * float(np.interp(usage, self.ahead, column)) for column in self[1:])
        return change, below, above


def drift(series: Series, earlier: tuple[Series, ...]) -> Drift | None:
    """The drift of an error, or None without a trend. The series hold tuples, and end with their newest reading."""
    informative = tuple(other for other in earlier if len(other.usage) >= 3)
    return _fitted(series, informative) if informative or len(set(series.usage)) >= LEAST_READINGS else None


# Keyed by the readings themselves: ids repeat from one database to another.
@lru_cache(maxsize=2048)
def _fitted(series: Series, earlier: tuple[Series, ...]) -> Drift | None:
    from twin.studies.wear.forecast import forecast

    found = forecast(series, earlier)
    if found.direction is None:
        return None
    ahead = found.span * np.geomspace(0.01, HORIZON_SPANS, 28)
    columns = found.change(series.usage[-1], series.usage[-1] + ahead)
    return Drift(*(np.append(0, column) for column in (ahead, *columns)))
