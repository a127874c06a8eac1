"""How well a set of error sizes explains the figures of one series of pieces.

Virtual parts are too slow to be made for every set that is tried. A quick formula stands in: signed figures are
linear in the signed sources, and a magnitude is (Σ |influence × size|^1.5)^(1/1.5). What it misses is measured on
virtual parts and counted as noise, as in Kaipio and Somersalo's approximation error method: one part that all pieces
share, and one that is new on each.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Term
from twin.learning.figures.features import Feature, of_report, of_virtual
from twin.learning.figures.pieces import Figured
from twin.learning.figures.virtual import coefficients
from twin.learning.pieces import Model
from twin.learning.priors import Prior
from twin.learning.traces.joint import Unknown
from twin.processes.unexplained import UNEXPLAINED

POWER = 1.5
PARTS_ALONE, PARTS_IN_BATCH = 8, 4
# Magnitudes are compared as log(figure + FLOOR_UM), so that a checker's last digit does not count as a factor.
FLOOR_UM = 2.0
# Estimates. The checker's noise on one figure; and what the process's model misses on all pieces alike.
NOISE_UM, SHARED_UM, SHARED_SHARE = 0.3, 0.4, 0.06
FIRST_GUESS_SHARE = 0.2
# The chance that a characteristic has a cause that is not modelled, and that a piece is a stray one (estimates).
UNMODELLED, STRAY = 0.01, 0.3
# A source that is new on every part scatters by at least and at most these shares of its mean.
PART_SCATTER = (0.3, 0.55)
OUTLYING_SDS = 2.5


class Series:
    def __init__(self, pieces: Sequence[Figured], today: Model, rng: np.random.Generator) -> None:
        self.pieces, self._rng, model = pieces, rng, pieces[0].model
        assert model.prediction.scatter
        self._scatter = model.prediction.scatter
        self._computed = [term for term in model.terms.values() if term.basis == "computed"]
        self.terms = [term for term in model.terms.values() if term.basis != "computed" and term.name != UNEXPLAINED]
        self.unknowns = [Unknown(term.name, self._span(term, today)) for term in self.terms]
        self.priors = [(today if each.span is None else model).prior(each.name) for each in self.unknowns]
        usual = np.array([prior.usual for prior in self.priors])
        alone = self._each_alone(usual)
        seen = [of_report(piece.report, model, alone.keys()) for piece in pieces]
        self.features = sorted({feature for figures in seen for feature in figures})
        if self.features:
            self._is_signed = np.array([feature.is_signed for feature in self.features])
            self._read(np.array([[figures.get(each, np.nan) for each in self.features] for figures in seen]))
            self._set_formula(np.array([alone[feature] for feature in self.features]), usual)
            self._set_noise(np.diag((FIRST_GUESS_SHARE * self._scale) ** 2), np.diag((0.1 * self._scale) ** 2))

    def log_likelihood(self, sizes: Floats) -> Floats:
        """`sizes` has a row for each trial and a column for each of the `unknowns`."""
        powers = _powers(sizes)
        expected, sums = self._expected(sizes, powers)
        misses = (expected + self._bias - self._means) @ self._whitening
        found = -np.einsum("ij,ij->i", misses, misses) / 2
        if self._degrees.any():
            # Pieces that agree closely were not spoiled by something that is new on every part.
            shares = powers[:, self._per_part] @ self._part_scatter / sums
            ratios = np.maximum(shares**2 / 2 / self._variances, 1)
            found -= (np.log(ratios) + 1 / ratios - 1) @ self._degrees / 4
        return found

    def calibrate(self, sizes: Floats) -> None:
        """Measure what the formula misses at these sizes, on a batch of virtual parts for each row."""
        shape = len(sizes), PARTS_IN_BATCH
        sizes = np.where(np.arange(sizes.shape[1]) < len(self.terms), sizes, 0)
        drawn = {term.name: np.ones(shape) for term in self._computed}
        for term, level, scatter in zip(self.terms, sizes.T, self._scatters, strict=False):
            drawn[term.name] = level[:, None] * (1 + scatter * math.sqrt(3) * self._rng.uniform(-1, 1, shape))
        made = of_virtual(self._scatter, coefficients(self._scatter.terms, drawn, self._rng))
        misses = self._compared(np.array([made[feature] for feature in self.features]).T).reshape(*shape, -1)
        misses -= self._expected(sizes, _powers(sizes))[0][:, None]
        means = misses.mean(axis=1)
        own = (misses - means[:, None]).reshape(-1, len(self.features))
        within = own.T @ own / (len(own) - len(means))
        values, vectors = np.linalg.eigh(np.atleast_2d(np.cov(means.T)) - within / PARTS_IN_BATCH)
        self._set_noise(vectors * values.clip(0) @ vectors.T, within)
        self._bias = means.mean(axis=0)

    def _span(self, term: Term, today: Model) -> Hashable:
        job = self.pieces[0].model.job
        if term.name in self.pieces[0].spans:
            return "ended", self.pieces[0].spans[term.name]
        if term.varies_per == "never" and term.name in today.terms and not term.name.startswith("setup."):
            return None
        return "own", job.part.model_dump_json(), job.setup.model_dump_json()

    def _each_alone(self, usual: Floats) -> dict[Feature, Floats]:
        """A batch for each source at its usual size, and a last one with the process's own effects."""
        shape, sizes = (len(usual) + 1, PARTS_ALONE), np.diag(np.append(usual, 1))
        drawn = {term.name: sizes[at] for at, term in enumerate(self.terms)}
        drawn |= {term.name: sizes[-1] for term in self._computed}
        # Every part is a batch of its own here, so that each has another pattern.
        drawn = {name: np.repeat(size, PARTS_ALONE)[:, None] for name, size in drawn.items()}
        made = of_virtual(self._scatter, coefficients(self._scatter.terms, drawn, self._rng))
        return {feature: values_um.reshape(shape) for feature, values_um in made.items()}

    def _compared(self, figures_um: Floats) -> Floats:
        return np.where(self._is_signed, figures_um, np.log(np.abs(figures_um) + FLOOR_UM))

    def _read(self, figures_um: Floats) -> None:
        """The pieces' means and variances. One piece far from the others counts as if it were nearer."""
        values = self._compared(figures_um)
        middle = np.nanmedian(values, axis=0)
        self._level_um = np.where(self._is_signed, np.abs(middle) + FLOOR_UM, np.exp(middle * ~self._is_signed))
        self._scale = np.where(self._is_signed, self._level_um, 1)
        reach = OUTLYING_SDS * np.maximum(1.48 * np.nanmedian(np.abs(values - middle), axis=0), 0.1 * self._scale)
        weights = np.isfinite(values) * np.array([piece.weight for piece in self.pieces])[:, None]
        values, self._counts = np.nan_to_num(values.clip(middle - reach, middle + reach)), weights.sum(axis=0)
        self._means = (weights * values).sum(axis=0) / self._counts
        self._overlap = np.sqrt(weights).T @ np.sqrt(weights) / np.outer(self._counts, self._counts)
        squares = (weights * (values - self._means) ** 2).sum(axis=0)
        self._variances = squares / np.maximum(self._counts - 1, 1) + (0.02 * self._scale) ** 2
        self._degrees = (self._counts - 1).clip(0, 8) * ~self._is_signed

    def _set_formula(self, alone_um: Floats, usual: Floats) -> None:
        """`alone_um` goes by feature, batch and part. Each characteristic gets one more source, which is unmodelled."""
        is_linear = np.array([term.nature in ("signed", "magnitude") for term in self.terms], dtype=bool)
        means_um, sizes_um = alone_um.mean(axis=2).T, np.abs(alone_um).mean(axis=2).T
        slopes = np.where(self._is_signed, means_um[:-1] * is_linear[:, None], sizes_um[:-1]) / usual[:, None]
        self._constant = np.where(self._is_signed, means_um[-1], sizes_um[-1] ** POWER)
        usual_um = np.hypot(np.linalg.norm(sizes_um, axis=0), FLOOR_UM)
        for feature, size_um, count in zip(self.features, usual_um.tolist(), self._counts.tolist(), strict=True):
            self.unknowns.append(Unknown(UNEXPLAINED, (feature, self.pieces[0].model.job.part.model_dump_json())))
            self.priors.append(Prior(0, 0.02 * size_um, False, size_um, UNMODELLED + STRAY ** max(count, 1)))
        self.is_signed = [term.nature == "signed" for term in self.terms] + self._is_signed.tolist()
        slopes = np.vstack([slopes, np.eye(len(self.features))])
        self.influences = slopes / self._level_um
        """On each feature, as a share of what the pieces show: a row for each unknown."""
        self._linear, self._powered = slopes * self._is_signed, np.abs(slopes) ** POWER * ~self._is_signed
        self._scatters = np.array(
            [
                np.clip(prior.sd / max(abs(prior.mean), prior.sd), *PART_SCATTER) * (term.varies_per == "part")
                for term, prior in zip(self.terms, self.priors, strict=False)
            ]
        )
        self._per_part = np.flatnonzero(self._scatters)
        self._part_scatter = self._scatters[self._per_part, None] * self._powered[self._per_part]
        self._bias = np.zeros(len(self.features))

    def _expected(self, sizes: Floats, powers: Floats) -> tuple[Floats, Floats]:
        sums = powers @ self._powered + np.abs(self._constant) + 1e-9
        magnitudes = np.log(np.exp(np.log(sums) / POWER) + FLOOR_UM)
        if not self._is_signed.any():
            return magnitudes, sums
        return np.where(self._is_signed, sizes @ self._linear + self._constant, magnitudes), sums + FLOOR_UM**POWER

    def _set_noise(self, shared: Floats, own: Floats) -> None:
        per_um = self._scale / self._level_um
        shared = shared + np.diag((SHARED_UM * per_um) ** 2 + (SHARED_SHARE * self._scale) ** 2)
        own = own + np.diag((NOISE_UM * per_um) ** 2 + (self._variances - own.diagonal()).clip(0))
        self._whitening = np.linalg.inv(np.linalg.cholesky(shared + own * self._overlap)).T


def _powers(sizes: Floats) -> Floats:
    magnitudes = np.abs(sizes)
    return magnitudes * np.sqrt(magnitudes)
