"""Drawing the coefficients of error terms for virtual parts."""

from collections.abc import Iterator
from itertools import count as counter

import numpy as np

from twin.base.arrays import Floats
from twin.errors import lattice
from twin.errors.terms import Term


def is_zero(term: Term) -> bool:
    return not (term.size.centre or term.size.reach) or (term.nature == "scattered" and term.pattern_length < 2)


def has_random_shape(term: Term) -> bool:
    return term.nature == "scattered" or (term.nature == "periodic" and term.size.phase_deg is None)


def is_random(term: Term) -> bool:
    return not is_zero(term) and (term.size.reach > 0 or has_random_shape(term))


def draw(term: Term, parts: int, dimensions: Iterator[int]) -> Floats:
    """Coefficients for `parts` parts, a prime number of them. What is random takes the next `dimensions`."""
    if is_zero(term):
        return np.zeros((term.rows, parts), dtype=np.float32)
    size = term.size
    if not size.reach:
        sizes = np.full(parts, size.centre, dtype=np.float32)
    elif size.is_normal:
        sizes = size.centre + size.reach / 3 * lattice.normal(parts, next(dimensions))
    else:
        sizes = size.centre + size.reach * (2 * lattice.uniform(parts, next(dimensions)) - 1)
    return (sizes if term.nature == "signed" else np.abs(sizes)) * _shapes(term, parts, dimensions)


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
    lowest = size.centre - size.reach
    ends = np.array([lowest if term.nature == "signed" else max(lowest, 0), size.centre + size.reach], np.float32)
    return ends * _shapes(term, 2, counter())


def _shapes(term: Term, parts: int, dimensions: Iterator[int]) -> Floats:
    if term.nature == "periodic":
        if term.size.phase_deg is None:
            phase_rad = 2 * np.pi * lattice.uniform(parts, next(dimensions))
        else:
            phase_rad = np.full(parts, np.radians(term.size.phase_deg), dtype=np.float32)
        return np.array([np.cos(phase_rad), np.sin(phase_rad)])
    if term.nature == "scattered":
        pattern = np.array([lattice.uniform(parts, next(dimensions)) for _ in range(term.pattern_length)])
        pattern -= pattern.mean(axis=0)
        largest_step = np.abs(pattern - np.roll(pattern, 1, axis=0)).max(axis=0)
        # Where all values coincide there is no pattern to scale, and one high value stands in.
        pattern[0, largest_step == 0] = 1
        return pattern / np.where(largest_step == 0, np.float32(1), largest_step)
    return np.ones((1, parts), dtype=np.float32)
