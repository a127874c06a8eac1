"""The sizes of a train's gears that make one and the same wave, where that wave is far beyond what was believed.

One of them is then at fault, and the pieces cannot say which. Each size is a mixture: what it would have to be to
make the wave, with the chance that it is the one, and otherwise what was believed of it.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from twin.learning.pieces import Model, Rival, Traced, rivals_in, solve_traced
from twin.learning.priors import Prior
from twin.learning.traces.joint import Estimate, Unknown
from twin.machines.trains.sources import PER_TOOTH, PER_TURN

# The whole wave lies so many standard deviations above what was believed of its likeliest source.
FAR_SDS = 3
STEPS = 2000


def of_shared_waves(pieces: Sequence[Traced], model: Model) -> dict[Unknown, Estimate]:
    rivals = rivals_in(pieces, model)
    firsts = {rival.of for each, rival in rivals.items() if each.name.endswith((PER_TURN, PER_TOOTH))}
    wholes, found = solve_traced(pieces, model, lumped=True).estimates if firsts else {}, {}
    for first in firsts & wholes.keys():
        whole, prior = wholes[first], model.prior(first.name)
        if whole.low > prior.mean + FAR_SDS * prior.sd:
            members = {first: Rival(first, 1, 1)} | {each: rival for each, rival in rivals.items() if rival.of == first}
            total = sum(rival.odds for rival in members.values())
            for each, rival in members.items():
                needed, sd = whole.value * rival.size_ratio, whole.sd * rival.size_ratio
                found[each] = _mixture(rival.odds / total, needed, sd, model.prior(each.name))
    return found


def _mixture(chance: float, needed: float, needed_sd: float, prior: Prior) -> Estimate:
    """Its value is the median, since the mean would be a size that neither case has."""
    chances, means, sds = np.array([[chance, 1 - chance], [needed, prior.mean], [needed_sd, prior.sd]])
    mean = float(chances @ means)
    sizes = np.unique(means + np.linspace(-4, 4, STEPS)[:, None] * sds)
    low, middle, high = (
        np.interp([0.05, 0.5, 0.95], ndtr((sizes[:, None] - means) / sds) @ chances, sizes).clip(0).tolist()
    )
    return Estimate(middle, float(np.sqrt(chances @ (sds**2 + (means - mean) ** 2))), low, high)
