"""The deepest cut at points that share no cut with another, as the pitch points do.

On a gear with many teeth these are most of the work. They go in blocks that stay in the processor's cache.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats, Integers

CUTS_IN_CACHE = 320
FEWEST_CUTS_TO_MERGE = 2000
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


@dataclass(frozen=True)
class LoneCuts:
    """The influences at the cuts of some lone points."""

    blocks: list[Block]
    influences: Floats
    mixing: Floats | None
    """Where columns were merged: from the terms' coefficients to those of the columns that are left."""

    @classmethod
    def of(cls, points: LonePoints, influences: Floats) -> "LoneCuts":
        """Many rows are worth keeping only the independent columns, which are found from their Gram matrix.

        On one side's pitch points, two errors of the same gash, or two waves of one order, act alike.
        """
        if len(influences) < FEWEST_CUTS_TO_MERGE:
            return cls(points.blocks, influences, None)
        pieces = np.array_split(influences, len(influences) // FEWEST_CUTS_TO_MERGE)
        gram = sum(piece.T.astype(float) @ piece for piece in pieces)
        scale = np.sqrt(np.diag(gram))
        per_scale = np.divide(1, scale, out=np.zeros_like(scale), where=scale > 0)
        squares, axes = np.linalg.eigh(gram * np.outer(per_scale, per_scale))
        axes = axes[:, squares > DEPENDENT**2]
        merged = np.concatenate([(piece @ (axes * per_scale[:, None])).astype(np.float32) for piece in pieces])
        return cls(points.blocks, merged, axes.T * scale)

    def deepest(self, coefficients: Floats, out_um: Floats) -> None:
        """The least of influences × coefficients over each point's rows, with the points in their `order`."""
        if self.mixing is not None:
            coefficients = (self.mixing @ coefficients).astype(np.float32)
        for points, rows in self.blocks:
            stock_um = self.influences[rows] @ coefficients
            stock_um.reshape(-1, *out_um[points].shape).min(axis=0, out=out_um[points])
