"""Sizes that were learned in one fit, and so are uncertain together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Term

# Four sources of which only the sum is known have a correlation of -1/3.
LEAST_CORRELATION = 0.3


def fits(terms: Iterable[Term]) -> list[list[Term]]:
    """The terms that have loadings, by their fit, in the order given."""
    members = defaultdict(list)
    for term in terms:
        if (learned := term.size.learned) and learned.fit and term.size.sd and any(learned.loadings):
            members[learned.fit].append(term)
    return list(members.values())


def loadings(members: Sequence[Term]) -> Floats:
    """A row for each term of one fit, and a column for each factor. No row is longer than its term's `sd`."""
    rows = [term.size.learned.loadings if term.size.learned else [] for term in members]
    matrix = np.zeros((len(rows), max(map(len, rows))))
    for place, (term, row) in enumerate(zip(members, rows, strict=True)):
        matrix[place, : len(row)] = row
        matrix[place] *= min(1, (term.size.sd or 0) / max(float(np.linalg.norm(row)), 1e-30))
    return matrix


def correlations(members: Sequence[Term]) -> Floats:
    scaled = loadings(members) / np.array([[term.size.sd] for term in members])
    matrix: Floats = scaled @ scaled.T
    np.fill_diagonal(matrix, 1)
    return matrix


def groups(terms: Iterable[Term]) -> list[list[Term]]:
    """The sets of two or more terms that a chain of marked correlations ties together."""
    found = []
    for members in fits(terms):
        tied = np.abs(correlations(members)) >= LEAST_CORRELATION
        for _ in range(len(members).bit_length()):
            tied = tied @ tied
        places = dict.fromkeys(tuple(np.flatnonzero(row)) for row in tied if row.sum() > 1)
        found += [[members[place] for place in each] for each in places]
    return found


def principal_axes(members: Sequence[Term]) -> Floats:
    """A column for each independent way in which the sizes can be off together, by one standard deviation."""
    variances, axes = np.linalg.eigh(correlations(members))
    scaled: Floats = np.array([[term.size.sd] for term in members]) * axes * np.sqrt(variances.clip(0))
    return scaled
