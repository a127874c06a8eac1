"""Drawing the coefficients of error terms for virtual parts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count as counter
from itertools import islice

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.errors import correlation, lattice
from twin.errors.terms import Term

# What rounding leaves of a variance that the loadings explain in full.
LEAST_OWN_VARIANCE = 1e-6
ALL = slice(None)


def is_zero(term: Term) -> bool:
    return not (term.size.centre or term.size.reach) or (term.nature == "scattered" and term.pattern_length < 2)


def has_random_shape(term: Term) -> bool:
    return term.nature == "scattered" or (term.nature == "periodic" and term.size.phase_deg is None)


def is_random(term: Term) -> bool:
    return not is_zero(term) and (term.size.reach > 0 or has_random_shape(term))


@dataclass(frozen=True)
class Drawn:
    """One term on some virtual parts, with what a whole batch shares kept apart from what is new on every part."""

    term: Term
    steady_size: Floats
    size_of_part: Floats
    """Adds to the steady size."""
    shapes: Floats

    def coefficients(self) -> Floats:
        return self.crossed(ALL, self, ALL)

    def crossed(self, batches: Integers | slice, other: "Drawn", parts: Integers | slice) -> Floats:
        """What is steady comes from these columns of its own, and what scatters from those of `other`."""
        sizes = self.steady_size[batches] + other.size_of_part[parts]
        shapes = self.shapes[:, batches] if self.term.keeps_shape else other.shapes[:, parts]
        return (sizes if self.term.nature == "signed" else np.abs(sizes)) * shapes


Lot = Mapping[str, Drawn]
"""By term name."""


def draw_lot(terms: Sequence[Term], parts: int, dimensions: Iterator[int] | None = None) -> dict[str, Drawn]:
    """The terms on `parts` parts, a prime number of them. What is random takes the next `dimensions`, in order."""
    dimensions = dimensions or counter()
    shared: dict[str, tuple[Floats, list[Floats]]] = {}
    for members in correlation.fits(terms):
        # Turned to a triangle, the loadings give the same covariance, and no term needs more than one new factor.
        triangle = np.linalg.qr(correlation.loadings(members).T).R.T.astype(np.float32)
        factors: list[Floats] = []
        shared |= {term.name: (triangle[place, : place + 1], factors) for place, term in enumerate(members)}
    lot, nothing = {}, np.zeros(parts, dtype=np.float32)
    for term in terms:
        if is_zero(term):
            lot[term.name] = Drawn(term, nothing, nothing, np.zeros((term.rows, parts), dtype=np.float32))
            continue
        steady, own_share = nothing + term.size.centre, 1.0
        if term.name in shared:
            weights, factors = shared[term.name]
            if len(factors) < len(weights):
                factors.append(lattice.normal(parts, next(dimensions)))
            steady += weights @ np.array(factors)
            own_share -= float(weights @ weights) / (term.size.reach / 3) ** 2
        own = nothing
        if term.size.reach and own_share > LEAST_OWN_VARIANCE:
            own = own_share**0.5 * _departures(term, parts, next(dimensions))
        of_batch, of_part = (steady, own) if term.varies_per == "part" else (steady + own, nothing)
        lot[term.name] = Drawn(term, of_batch, of_part, _shapes(term, parts, dimensions))
    return lot


def coefficients_of(lot: Lot) -> dict[str, Floats]:
    return {name: drawn.coefficients() for name, drawn in lot.items()}


def crossed(steady: Lot, batches: Integers, scattering: Lot, parts: Integers) -> dict[str, Floats]:
    """A column for each pair of a batch of the one lot and a part of the other."""
    return {name: drawn.crossed(batches, scattering[name], parts) for name, drawn in steady.items()}


def draw_together(terms: Sequence[Term], parts: int) -> dict[str, Floats]:
    return coefficients_of(draw_lot(terms, parts))


def draw(term: Term, parts: int, dimensions: Iterator[int]) -> Floats:
    """The coefficients of one term, whatever the others do."""
    return draw_lot([term], parts, dimensions)[term.name].coefficients()


def _departures(term: Term, parts: int, dimension: int) -> Floats:
    if term.size.is_normal:
        standard, (below, above) = lattice.normal(parts, dimension), term.size.side_sds
        return below * standard if below == above else np.where(standard < 0, below * standard, above * standard)
    return term.size.reach * (2 * lattice.uniform(parts, dimension) - 1)


def at_sizes(term: Term, sizes: Floats) -> Floats:
    """A column for each size, of a term whose shape is known."""
    possible = sizes if term.nature == "signed" else sizes.clip(0)
    return possible.astype(np.float32) * _shapes(term, len(sizes), counter())


def centre(term: Term) -> Floats:
    """One column: the term at its central size, or zero where its phase or pattern is unknown."""
    if has_random_shape(term):
        return np.zeros((term.rows, 1), dtype=np.float32)
    return term.size.centre * _shapes(term, 1, counter())


def extremes(term: Term, shapes: int) -> Floats:
    """The term at either end of its range, or at its largest in many phases or patterns."""
    size = term.size
    if has_random_shape(term):
        return (size.centre + size.reach) * _shapes(term, shapes, counter())
    return at_sizes(term, np.array([size.centre - size.reach, size.centre + size.reach]))


def _shapes(term: Term, parts: int, dimensions: Iterator[int]) -> Floats:
    if term.nature == "periodic":
        if term.size.phase_deg is None:
            return _phases(parts, next(dimensions))
        phase_rad = np.full(parts, np.radians(term.size.phase_deg), dtype=np.float32)
        return np.array([np.cos(phase_rad), np.sin(phase_rad)])
    if term.nature == "scattered":
        return _patterns(parts, tuple(islice(dimensions, term.pattern_length)))
    return np.ones((1, parts), dtype=np.float32)


@lru_cache(maxsize=256)
def _phases(parts: int, dimension: int) -> Floats:
    phase_rad = 2 * np.pi * lattice.uniform(parts, dimension)
    return _read_only(np.array([np.cos(phase_rad), np.sin(phase_rad)]))


@lru_cache(maxsize=32)
def _patterns(parts: int, dimensions: tuple[int, ...]) -> Floats:
    pattern = np.array([lattice.uniform(parts, dimension) for dimension in dimensions])
    pattern -= pattern.mean(axis=0)
    largest_step = np.abs(pattern - np.roll(pattern, 1, axis=0)).max(axis=0)
    # Where all values coincide there is no pattern to scale, and one high value stands in.
    pattern[0, largest_step == 0] = 1
    return _read_only(pattern / np.where(largest_step == 0, np.float32(1), largest_step))


def _read_only(shared: Floats) -> Floats:
    shared.flags.writeable = False
    return shared
