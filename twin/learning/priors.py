"""What is believed of an error source before the pieces are seen. Any belief may turn out to be far wrong."""

import math
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Term

# The chance that a source lies outside what is believed of it, and then within how many usual sizes (estimates).
SURPRISE = {"assumed": 0.15, "known": 0.03}
SURPRISE_SIZES = 3
FARTHEST_SIZES = 30
# A size that is given as exact is still taken to be open by this share of the usual one.
LEAST_SD_SHARE = 0.02


@dataclass(frozen=True)
class Prior:
    mean: float
    sd: float
    is_uniform: bool
    usual: float
    """The root mean square of such a source where nothing is known of it."""
    surprise: float

    @classmethod
    def of(cls, term: Term, usual: float) -> "Prior":
        size = term.size
        sd = size.reach / (3 if size.is_normal else math.sqrt(3))
        usual = max(usual, math.hypot(size.centre, sd), 1e-6)
        surprise = SURPRISE["assumed" if term.basis == "assumed" else "known"]
        return cls(size.centre, max(sd, LEAST_SD_SHARE * usual), not size.is_normal, usual, surprise)

    @property
    def farthest(self) -> float:
        return FARTHEST_SIZES * self.usual

    def density(self, sizes: Floats) -> Floats:
        """Of a size that cannot be negative. The surprise has the tail of Student's t with two degrees of freedom."""
        if self.is_uniform:
            believed = (np.abs(sizes - self.mean) <= 1.001 * math.sqrt(3) * self.sd) / (math.sqrt(12) * self.sd)
        else:
            folded = sum(np.exp(-(((sign * sizes - self.mean) / self.sd) ** 2) / 2) for sign in (1, -1))
            believed = folded / (math.sqrt(math.tau) * self.sd)
        scale = SURPRISE_SIZES * self.usual
        return (1 - self.surprise) * believed + self.surprise * 2 / scale * (2 + (sizes / scale) ** 2) ** -1.5

    def variance_given(self, seen: float, seen_variance: float) -> float:
        """The variance of a normal prior that does what this one does, where the pieces alone say `seen`."""
        variances = np.array([self.sd, SURPRISE_SIZES * self.usual, max(abs(seen - self.mean), self.sd)]) ** 2
        totals = variances + seen_variance
        chances = np.log([1 - self.surprise, self.surprise, self.surprise / 10]) - np.log(totals) / 2
        chances -= (seen - self.mean) ** 2 / (2 * totals)
        chances = np.exp(chances - chances.max())
        # Each prior leaves the share v / (v + s²) of the say to the pieces.
        say = min(float(chances @ (variances / totals) / chances.sum()), 1 - 1e-9)
        return max(seen_variance * say / (1 - say), self.sd**2)
