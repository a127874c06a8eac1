"""Virtual parts in batches: the parts of a batch share the steady errors, and each has its own phases."""

from collections.abc import Mapping, Sequence

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws, Term


def coefficients(terms: Sequence[Term], sizes: Mapping[str, Floats], rng: np.random.Generator) -> Draws:
    """Each size has a row for each batch and a column for each of its parts. A term without one is zero."""
    shape = next(iter(sizes.values())).shape
    found = {}
    for term in terms:
        size = sizes.get(term.name, np.zeros(shape))
        rows = (size if term.nature == "signed" else np.abs(size)) * _shapes(term, shape, rng)
        found[term.name] = rows.reshape(term.rows, size.size).astype(np.float32)
    return found


def _shapes(term: Term, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    drawn = (shape[0], 1) if term.keeps_shape else shape
    if term.nature == "periodic":
        stated_deg = term.size.phase_deg
        phase_rad = np.radians(rng.uniform(0, 360, drawn) if stated_deg is None else np.full(shape, stated_deg))
        return np.array([np.cos(phase_rad), np.sin(phase_rad)])
    if term.nature != "scattered":
        return np.ones((1, *shape))
    if term.rows < 2:
        return np.zeros((term.rows, *shape))
    pattern = rng.random((term.rows, *drawn))
    pattern -= pattern.mean(axis=0)
    return pattern / np.abs(pattern - np.roll(pattern, 1, axis=0)).max(axis=0)
