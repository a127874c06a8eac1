"""The deepest cut at points that share no cut with another, as the pitch points do.

On a gear with many teeth these are most of the work. They go in blocks that stay in the processor's cache.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats, Integers

CUTS_IN_CACHE = 320
# Beyond this share of coefficients that act, picking them out costs more than it saves.
MOSTLY_ACTIVE = 0.8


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

    def deepest(self, influences: Floats, coefficients: Floats, out_um: Floats) -> None:
        """The least of influences × coefficients over each point's rows, with the points in `order`."""
        # Where the terms are tried one at a time, most are zero.
        active = coefficients.any(axis=1)
        columns = slice(None) if active.mean() > MOSTLY_ACTIVE else np.flatnonzero(active)
        coefficients = coefficients[columns]
        for points, rows in self.blocks:
            stock_um = influences[rows][:, columns] @ coefficients
            stock_um.reshape(-1, *out_um[points].shape).min(axis=0, out=out_um[points])
