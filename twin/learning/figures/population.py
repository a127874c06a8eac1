"""Many trial sets of error sizes, moved by Metropolis steps until they follow the posterior.

The likelihood is switched on by degrees, with resampling (Del Moral, Doucet and Jasra, "Sequential Monte Carlo
samplers"). One kind of step hands an effect from one source to another, so that no rival explanation dies out.
"""

from collections.abc import Callable, Sequence

import numpy as np

from twin.base.arrays import Floats
from twin.learning.priors import Prior

TRIALS = 400
CELLS = 600
MOST_STAGES, STEPS_IN_STAGE = 30, 8
KEPT_SHARE = 0.6
# Of the usual size. It lets trials part that are all alike.
JITTER = 0.1


class Belief:
    """A prior as a table, in cells that are fine near its mean and coarse in its tails."""

    def __init__(self, prior: Prior, is_signed: bool) -> None:
        self.prior, self.is_signed, reach = prior, is_signed, np.arcsinh(prior.farthest / prior.sd)
        edges = prior.mean + prior.sd * np.sinh(np.linspace(-reach, reach, CELLS + 1))
        self._edges = edges if is_signed else np.append(0, edges[edges > 1e-6 * prior.sd])
        middles = (self._edges[1:] + self._edges[:-1]) / 2
        # The prior's density is that of a magnitude. About its mean, a signed size has the same.
        centred = Prior(0, prior.sd, prior.is_uniform, prior.usual, prior.surprise)
        density = centred.density(np.abs(middles - prior.mean)) if is_signed else prior.density(middles)
        if is_signed and prior.is_uniform:
            # Unlike the normal and the tail, a range is not folded there.
            density += (1 - prior.surprise) * self.holds(middles) / (np.sqrt(12) * prior.sd)
        masses = np.append(0, np.cumsum(density * np.diff(self._edges)))
        self._masses, self._logs = masses / masses[-1], np.concatenate([[-np.inf], np.log(density), [-np.inf]])

    def holds(self, sizes: Floats) -> np.ndarray:
        """Whether each lies within what was believed."""
        return np.abs(sizes - self.prior.mean) <= self.prior.sd * (1.001 * np.sqrt(3) if self.prior.is_uniform else 3)

    def quantiles(self, shares: Floats) -> Floats:
        return np.interp(shares, self._masses, self._edges)

    def log_density(self, sizes: Floats) -> Floats:
        return self._logs[np.searchsorted(self._edges, sizes)]


class Population:
    def __init__(
        self,
        beliefs: Sequence[Belief],
        influences: Floats,
        log_likelihood: Callable[[Floats], Floats],
        rng: np.random.Generator,
    ) -> None:
        """`influences` has a row for each unknown. It only guides the steps."""
        self.beliefs, self._log_likelihood, self._rng = list(beliefs), log_likelihood, rng
        even = (np.arange(TRIALS) + 0.5) / TRIALS
        self.sizes = np.array([belief.quantiles(rng.permutation(even)) for belief in beliefs]).T
        self._strengths = np.linalg.norm(influences, axis=1) + 1e-12
        directions = influences / self._strengths[:, None]
        self._likeness = directions @ directions.T - np.eye(len(beliefs))
        effects = self._strengths * [belief.prior.usual for belief in beliefs]
        self._attention = np.sqrt(np.minimum(effects, 0.3)) + 0.01
        self._power, self._found = 0.0, log_likelihood(self.sizes)

    def temper(self) -> None:
        for stage in range(MOST_STAGES):
            rise = 1 - self._power
            while stage < MOST_STAGES - 1 and (weights := self._weights(rise)) @ weights > 1 / (KEPT_SHARE * TRIALS):
                rise *= 0.7
            kept = np.searchsorted(np.cumsum(self._weights(rise))[:-1], (np.arange(TRIALS) + 0.5) / TRIALS)
            self.sizes, self._power = self.sizes[self._rng.permutation(kept)], self._power + rise
            self.move(STEPS_IN_STAGE)
            if self._power > 1 - 1e-9:
                return

    def refresh(self) -> None:
        """Offer every unknown a new value. One that resampling has left with few values would pass for well known."""
        self._found = self._log_likelihood(self.sizes)
        for at, belief in enumerate(self.beliefs):
            self._try({at: belief.quantiles(self._rng.random(TRIALS))}, is_from_prior=True)

    def move(self, steps: int) -> None:
        """Each step draws a source anew, exchanges it with a like one, and shifts the two together."""
        rng, self._found = self._rng, self._log_likelihood(self.sizes)
        for one in rng.choice(len(self.beliefs), steps, p=self._attention / self._attention.sum()):
            self._try({one: self.beliefs[one].quantiles(rng.random(TRIALS))}, is_from_prior=True)
            chances = (self._likeness[one] ** 2 + 0.01) * self._attention * (np.arange(len(self.beliefs)) != one)
            other = rng.choice(len(chances), p=chances / chances.sum())
            pair, ratio = self.sizes[:, [one, other]].T, self._strengths[one] / self._strengths[other]
            signs = [rng.choice([-1, 1], TRIALS) if self.beliefs[at].is_signed else 1 for at in (one, other)]
            self._try({one: signs[0] * np.abs(pair[1]) / ratio, other: signs[1] * np.abs(pair[0]) * ratio})
            pair = self.sizes[:, [one, other]].T
            # Ter Braak's differential evolution: a step is the difference between two other trials.
            shifts = pair[:, rng.permutation(TRIALS)] - pair[:, rng.permutation(TRIALS)]
            usual = np.array([[self.beliefs[at].prior.usual] for at in (one, other)])
            shifts += usual * rng.normal(0, JITTER, shifts.shape)
            self._try(dict(zip((one, other), pair + shifts * 10 ** rng.uniform(-1, 0.1, TRIALS), strict=True)))

    def _weights(self, rise: float) -> Floats:
        weights = np.exp(rise * (self._found - self._found.max()))
        return weights / weights.sum()

    def _try(self, changes: dict[int, Floats], *, is_from_prior: bool = False) -> None:
        tried, gain = self.sizes.copy(), np.zeros(TRIALS)
        for at, sizes in changes.items():
            tried[:, at] = sizes
            if not is_from_prior:
                gain += self.beliefs[at].log_density(sizes) - self.beliefs[at].log_density(self.sizes[:, at])
        found = self._log_likelihood(tried)
        taken = gain + self._power * (found - self._found) > -self._rng.exponential(size=TRIALS)
        self.sizes[taken], self._found[taken] = tried[taken], found[taken]
