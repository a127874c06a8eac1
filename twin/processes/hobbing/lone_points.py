"""The deepest cut at points that share no cut with another, as the pitch points do.

On a gear with many teeth these are most of the work. They go in blocks that stay in the processor's cache.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats, Integers

CUTS_IN_CACHE = 320
FEWEST_CUTS_TO_MERGE = 2000
FEWEST_GASHES_TO_LOOK_UP = 16
# A mix of columns that is this small, as a share of the columns themselves, is near the rounding of single precision.
DEPENDENT = 1e-6


class Block(NamedTuple):
    """Points that get the same number of cuts: first each one's nearest, then each one's next nearest, and so on."""

    points: slice
    rows: slice


@dataclass(frozen=True)
class LonePoints:
    order: Integers
    """The points, those with most cuts first."""
    cuts: Integers
    """For each row, its competing cut. A point with fewer than its block has repeats its last."""
    blocks: list[Block]

    @classmethod
    def of(cls, firsts: Integers, counts: Integers) -> "LonePoints":
        """From where each point's competing cuts begin, and how many it has."""
        order = np.argsort(-counts, kind="stable")
        cuts, blocks, done, row = [np.zeros(0, dtype=int)], [], 0, 0
        while done < len(order):
            most = int(counts[order[done]])
            points = order[done : done + max(CUTS_IN_CACHE // most, 1)]
            cuts.append((firsts[points] + np.minimum(np.arange(most)[:, None], counts[points] - 1)).ravel())
            blocks.append(Block(slice(done, done + len(points)), slice(row, row + len(cuts[-1]))))
            done, row = done + len(points), row + len(cuts[-1])
        return cls(order, np.concatenate(cuts), blocks)


class LoneCuts:
    """The influences at the cuts of one side's pitch points. Many rows are worth bringing down to few columns."""

    def __init__(self, points: LonePoints, influences: Floats, gash: Integers) -> None:
        """Each has a row for each of the points' cuts."""
        self._blocks, self._influences, self._gash = points.blocks, influences, gash
        self._mixing: Floats | None = None
        self._by_gash: Floats | None = None
        if len(influences) < FEWEST_CUTS_TO_MERGE:
            return
        pieces = [slice(first, first + FEWEST_CUTS_TO_MERGE) for first in range(0, len(gash), FEWEST_CUTS_TO_MERGE)]
        is_dense = np.ones(influences.shape[1], dtype=bool)
        if gash.max() >= FEWEST_GASHES_TO_LOOK_UP:
            # What depends on the gash alone is summed once for each gash, and looked up.
            by_gash = np.zeros((gash.max() + 1, influences.shape[1]), dtype=influences.dtype)
            gashes, rows = np.unique(gash, return_index=True)
            by_gash[gashes] = influences[rows]
            is_dense = np.any([(influences[each] != by_gash[gash[each]]).any(axis=0) for each in pieces], axis=0)
            self._by_gash = by_gash * ~is_dense
        dense = np.flatnonzero(is_dense)
        merging, mixing = _independent(influences[each, dense].astype(float) for each in pieces)
        self._influences = np.empty((len(gash), len(mixing)), dtype=np.float32)
        for each in pieces:
            self._influences[each] = influences[each, dense] @ merging
        self._mixing = mixing @ np.eye(len(is_dense))[dense]

    def deepest(self, coefficients: Floats, out_um: Floats) -> None:
        """The least of influences × coefficients over each point's rows, with the points in their `order`."""
        by_gash_um = None if self._by_gash is None else self._by_gash @ coefficients
        if self._mixing is not None:
            coefficients = (self._mixing @ coefficients).astype(np.float32)
        for points, rows in self._blocks:
            stock_um = self._influences[rows] @ coefficients
            if by_gash_um is not None:
                stock_um += by_gash_um.take(self._gash[rows], axis=0)
            stock_um.reshape(-1, *out_um[points].shape).min(axis=0, out=out_um[points])


def _independent(pieces: Iterable[Floats]) -> tuple[Floats, Floats]:
    """For a matrix A that is given some rows at a time: P and Q with A P Q = A, and as few columns in P as can be.

    They follow from the eigenvectors of AᵀA. Two errors of the same gash act alike, as do two waves of one order.
    """
    gram = np.sum([piece.T @ piece for piece in pieces], axis=0)
    scale = np.sqrt(np.diag(gram))
    per_scale = np.divide(1, scale, out=np.zeros_like(scale), where=scale > 0)
    squares, axes = np.linalg.eigh(gram * np.outer(per_scale, per_scale))
    axes = axes[:, squares > DEPENDENT**2]
    return axes * per_scale[:, None], axes.T * scale
