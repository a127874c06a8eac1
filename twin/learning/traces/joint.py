"""The error sources that all pieces together point to.

Signed sources are fitted jointly, and keep their covariance. A periodic source has a cosine and a sine on each piece,
and only its amplitude is shared. The two are solved in turn, each with what the other has found.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.errors.terms import Term
from twin.learning.priors import Prior
from twin.learning.traces.amplitudes import Amplitude, Sighting, amplitude_of
from twin.learning.traces.piece import Evidence, without

ROUNDS = 4
Z_90 = 1.645
STEEP = 0.02
# What a linear model misses on all pieces alike, as a share of a signed size.
SHARED_ERROR = 0.02


@dataclass(frozen=True)
class Unknown:
    """One value of a source: that of a machine between two repairs, say, or that of one blank."""

    name: str
    """The term's."""
    span: Hashable = None
    """What tells it from the source's other values. None for the one that holds now."""


@dataclass(frozen=True)
class Seen:
    """One piece's evidence, with the unknown that each of its terms stood at."""

    evidence: Evidence
    unknowns: Mapping[str, Unknown]
    weight: float = 1.0


@dataclass(frozen=True)
class Estimate:
    value: float
    sd: float
    low: float
    high: float
    """The 90 % interval."""


@dataclass(frozen=True)
class Solution:
    estimates: Mapping[Unknown, Estimate]
    """Of every signed, magnitude and periodic unknown. A pattern has none."""
    signed: Sequence[Unknown]
    covariance: Floats
    """Of the `signed` ones, which include the magnitudes."""
    coefficients: Sequence[tuple[Floats, Floats]]
    """For each piece: the mean and the covariance of its evidence's coefficients."""


def solve(pieces: Sequence[Seen], terms: Mapping[Unknown, Term], priors: Mapping[Unknown, Prior]) -> Solution:
    """`terms` and `priors` hold every unknown that the pieces name."""
    signed = [each for each, term in terms.items() if term.nature in ("signed", "magnitude")]
    layouts = [_Layout(piece, signed, priors) for piece in pieces]
    means = np.array([priors[each].mean for each in signed])
    variances = np.array([priors[each].sd ** 2 for each in signed])
    amplitudes: dict[Unknown, Amplitude] = {}
    for _ in range(ROUNDS):
        shares = [layout.on_signed(len(signed)) for layout in layouts]
        information, pull = (np.sum(each, axis=0) for each in zip(*shares, strict=True))
        variances = _widened(information, pull, means, variances, [priors[each] for each in signed])
        information, pull = information + np.diag(1 / variances), pull + means / variances
        coefficients = [
            layout.coefficients(information - own[0], pull - own[1])
            for layout, own in zip(layouts, shares, strict=True)
        ]
        amplitudes = _amplitudes(layouts, coefficients, terms, priors)

    covariance = np.linalg.inv(information)
    values = covariance @ pull
    covariance += np.diag((SHARED_ERROR * values) ** 2)
    estimates = {each: Estimate(found.mean, found.sd, found.low, found.high) for each, found in amplitudes.items()}
    for each, value, sd in zip(signed, values.tolist(), np.sqrt(covariance.diagonal()).tolist(), strict=True):
        least = 0 if terms[each].nature == "magnitude" else -np.inf
        estimates[each] = Estimate(max(value, least), sd, *(max(value + z * sd, least) for z in (-Z_90, Z_90)))
    return Solution(estimates, signed, covariance, coefficients)


class _Layout:
    """One piece's coefficients: those of the signed unknowns, and those that are its own, with their variances."""

    def __init__(self, piece: Seen, signed: Sequence[Unknown], priors: Mapping[Unknown, Prior]) -> None:
        evidence, place = piece.evidence, {each: at for at, each in enumerate(signed)}
        shared = [name for name in evidence.rows if piece.unknowns[name] in place]
        self.piece, self.own = piece, [name for name in evidence.rows if name not in shared]
        self._places: Integers = np.array([place[piece.unknowns[name]] for name in shared], dtype=int)
        self._rows: Integers = np.array([evidence.rows[name].start for name in shared], dtype=int)
        self._own_rows = np.setdiff1d(np.arange(len(evidence.pull)), self._rows)
        self._steepness = {name: each * priors[piece.unknowns[name]].mean for name, each in evidence.shaving.items()}
        diagonal = evidence.information.diagonal()
        self._heights = {
            name: priors[piece.unknowns[name]].mean * abs(diagonal[evidence.rows[name]].sum()) ** 0.5
            for name in evidence.shaving
        }
        self.variances = np.ones(len(evidence.pull))
        for name in self.own:
            prior = priors[piece.unknowns[name]]
            self.variances[evidence.rows[name]] = (prior.mean**2 + prior.sd**2 + prior.surprise * prior.usual**2) / 2

    def on_signed(self, count: int) -> tuple[Floats, Floats]:
        """This piece's J and h for all the signed unknowns."""
        evidence, order = self.piece.evidence, np.append(self._rows, self._own_rows)
        own = without(
            evidence.information[np.ix_(order, order)],
            evidence.pull[order],
            slice(len(self._rows), None),
            1 / self.variances[self._own_rows],
        )
        information, pull = np.zeros((count, count)), np.zeros(count)
        information[np.ix_(self._places, self._places)], pull[self._places] = own
        return self.piece.weight * information, self.piece.weight * pull

    def coefficients(self, information: Floats, pull: Floats) -> tuple[Floats, Floats]:
        """Their mean and covariance, given J and h of the signed unknowns from all but this piece."""
        others = np.linalg.inv(information)
        precision = np.linalg.inv(others[np.ix_(self._places, self._places)])
        evidence = self.piece.evidence
        total, total_pull = evidence.information.copy(), evidence.pull.copy()
        total[self._own_rows, self._own_rows] += 1 / self.variances[self._own_rows]
        total[np.ix_(self._rows, self._rows)] += precision
        total_pull[self._rows] += precision @ (others @ pull)[self._places]
        covariance = np.linalg.inv(total)
        return covariance @ total_pull, covariance

    def sighting(self, name: str, mean: Floats, covariance: Floats) -> Sighting:
        """What this piece alone says of a periodic term: its posterior, with the term's own prior divided out."""
        rows = self.piece.evidence.rows[name]
        precision, prior_precision = np.linalg.inv(covariance[rows, rows]), 1 / self.variances[rows][0]
        alone = np.linalg.inv(precision - (1 - 1e-6) * prior_precision * np.eye(2))
        length = float(np.linalg.norm(alone @ precision @ mean[rows]))
        # A slow wave lifts all neighbouring cuts alike, so nothing hides it. Nor does a wave hide one far higher.
        own = self._heights[name] + 1e-12
        hiding = [each * min(self._heights[other] / own, 1) for other, each in self._steepness.items() if other != name]
        roughness = sum(hiding) * (self._steepness[name] > STEEP)
        sd = float(np.sqrt(abs(alone.trace()) / 2))
        return Sighting(length, sd, self.piece.evidence.shaving[name], roughness, self.piece.weight)


def _widened(information: Floats, pull: Floats, means: Floats, variances: Floats, priors: Sequence[Prior]) -> Floats:
    """The priors' variances, wider where the pieces contradict what was believed."""
    covariance = np.linalg.inv(information + np.diag(1 / variances))
    values = covariance @ (pull + means / variances)
    alone = 1 / np.maximum(1 / covariance.diagonal() - 1 / variances, 1e-6 / variances)
    seen = means + (values - means) * alone / covariance.diagonal()
    return np.array([prior.variance_given(*each) for prior, *each in zip(priors, seen, alone, strict=True)])


def _amplitudes(
    layouts: Sequence[_Layout],
    coefficients: Sequence[tuple[Floats, Floats]],
    terms: Mapping[Unknown, Term],
    priors: Mapping[Unknown, Prior],
) -> dict[Unknown, Amplitude]:
    """Each periodic unknown's amplitude. The pieces' own variances follow from it for the next round."""
    sightings = defaultdict(list)
    for layout, found in zip(layouts, coefficients, strict=True):
        for name in layout.own:
            unknown, rows = layout.piece.unknowns[name], layout.piece.evidence.rows[name]
            if terms[unknown].nature == "periodic":
                sightings[unknown].append((layout, layout.sighting(name, *found)))
            else:
                layout.variances[rows] = max(layout.variances[rows][0], float(np.var(found[0][rows])))
    amplitudes = {}
    for unknown, seen in sightings.items():
        amplitudes[unknown] = amplitude_of(priors[unknown], [sighting for _, sighting in seen])
        for (layout, _), mean_square in zip(seen, amplitudes[unknown].on_flank, strict=True):
            layout.variances[layout.piece.evidence.rows[unknown.name]] = max(mean_square / 2, 1e-12)
    return amplitudes
