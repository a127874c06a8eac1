"""How the share of bad parts differs between batches, where a figure is a normal steady part plus normal scatter."""

import math
from statistics import NormalDist

import numpy as np

from twin.base.arrays import Floats

FACTORS = np.linspace(-7, 7, 561)
"""A batch's steady error, in standard deviations."""
WEIGHTS = np.exp(-(FACTORS**2) / 2) / np.exp(-(FACTORS**2) / 2).sum()
Z_95 = NormalDist().inv_cdf(0.95)


def share_beyond(score: float, steady_share: float, factors: Floats = FACTORS) -> Floats:
    """For each batch, the share of its parts beyond a standard score z: Φ((√ρ f − z) / √(1 − ρ)), after Vasicek."""
    distances = (score - math.sqrt(steady_share) * factors) / math.sqrt(max(1 - steady_share, 1e-12))
    return np.array([math.erfc(each) / 2 for each in (distances / math.sqrt(2)).tolist()])
