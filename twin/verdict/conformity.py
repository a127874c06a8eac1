"""The share of virtual parts that lie within their limits: the probability of conformance of JCGM 106."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Limit
from twin.verdict.result import Verdict

FAIL_PROBABILITY = 0.05
# A value that equals its limit holds, though single precision may put it a hair beyond.
SAMPLED_SLACK = 1e-5
# A fixed value or a nominal size may be a whole diameter, of which that share would be real metal.
FIXED_SLACK = 1e-9


@dataclass(frozen=True)
class Batch:
    """The characteristics of some virtual parts, each in its own unit. A fixed one has one value for all parts."""

    values: Mapping[str, Floats]
    of_single_precision: Collection[str]

    @classmethod
    def of(cls, prediction: Prediction, sampled_um: Mapping[str, Floats]) -> "Batch":
        nominal = prediction.scatter.nominal if prediction.scatter else {}
        values = {name: nominal[name].plus(um) if name in nominal else um for name, um in sampled_um.items()}
        values |= {name: np.array([fixed.value]) for name, fixed in prediction.fixed.items()}
        return cls(values, sampled_um.keys() - nominal.keys())

    def probability(self, limits: Mapping[str, Limit]) -> float | None:
        """That all of these limits hold, as far as they are predicted. It is rounded down, never up to a pass."""
        within = [self._within(name, limit) for name, limit in limits.items() if name in self.values]
        if not within:
            return None
        if not all(each.any() for each in within):
            return 0.0
        # Samples differ in length, and the same parts come first in all.
        telling = [each for each in within if not each.all()]
        parts = min((len(each) for each in telling), default=1)
        return math.floor(10_000 * int(np.all([each[:parts] for each in telling], axis=0).sum()) / parts) / 10_000

    def holds(self, limits: Mapping[str, Limit]) -> np.ndarray:
        """For each part, whether it is within all these limits, whose samples are of one length."""
        return np.asarray(np.all([self._within(name, limit) for name, limit in limits.items()], axis=0))

    def _within(self, name: str, limit: Limit) -> np.ndarray:
        values, slack = self.values[name], SAMPLED_SLACK if name in self.of_single_precision else FIXED_SLACK
        upper = math.inf if limit.upper is None else limit.upper + slack * abs(limit.upper)
        return (
            values <= upper
            if limit.lower is None
            else (values <= upper) & (values >= limit.lower - slack * abs(limit.lower))
        )


def verdict_of(probability: float | None, enough: float) -> Verdict | None:
    """`enough` is the least probability that passes."""
    if probability is None:
        return None
    return "pass" if probability >= enough else "fail" if probability <= FAIL_PROBABILITY else "marginal"
