"""A first look at a few virtual parts, which settles the limits that they all hold, or all miss, by a wide margin."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Limit
from twin.verdict.conformity import Batch
from twin.verdict.limits import limits_for
from twin.verdict.sampling import rough_values

SCREENED_PARTS = 127
# The furthest of so many parts lies about 2.6 standard deviations from their median. At this multiple of its distance,
# a normal figure leaves about 2 parts in 100,000 beyond the limit, and an exponential one about 3 in 10,000.
MARGIN = 1.6


@dataclass(frozen=True)
class Screening:
    limits: Mapping[str, Limit]
    """All that are judged."""
    unsettled: Mapping[str, Limit]
    """Those that need more parts. The other predicted ones hold, unless `is_missed`."""
    is_missed: bool
    """Some limit is clearly missed, or none is predicted."""
    is_complete: bool
    """Every limit is predicted."""


def screen(prediction: Prediction, job: AnyJob) -> Screening:
    found_um = rough_values(prediction.scatter, SCREENED_PARTS) if prediction.scatter else {}
    batch = Batch.of(prediction, found_um)
    limits = limits_for(job.part, prediction, batch.values)[0]
    batch = replace(batch, values={name: _widened(values) for name, values in batch.values.items() if name in limits})
    holds = {name: batch.holds({name: limits[name]}) for name in batch.values}
    # Parts on both sides of a narrow tolerance may all miss it, and others still hold.
    misses = (not each.any() and not _straddles(batch.values[name], limits[name]) for name, each in holds.items())
    return Screening(
        limits,
        unsettled={name: limits[name] for name, each in holds.items() if not each.all()},
        is_missed=not holds or any(misses),
        is_complete=len(holds) == len(limits),
    )


def _widened(values: Floats) -> Floats:
    median = np.partition(values, len(values) // 2)[len(values) // 2]
    return values + (MARGIN - 1) * (values - median)


def _straddles(values: Floats, limit: Limit) -> bool:
    return limit.lower is not None and bool(values.min() < limit.lower < values.max())
