"""The positioning figures of a linear axis (ISO 230-2). A deviation is the actual position less the target."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats


class Approach(NamedTuple):
    """The runs in one direction, at each target."""

    mean_um: Floats
    sd_um: Floats | None
    """None unless every target has two runs or more."""

    @classmethod
    def of(cls, runs_um: Sequence[Sequence[float]]) -> "Approach":
        is_repeated = all(len(runs) > 1 for runs in runs_um)
        sd_um = np.array([np.std(runs, ddof=1) for runs in runs_um]) if is_repeated else None
        return cls(np.array([np.mean(runs) for runs in runs_um]), sd_um)


def positioning_figures(forward: Approach | None, reverse: Approach | None) -> dict[str, float]:
    """A, R, E, M and B, then each direction's own A, R and E. What the runs cannot give is left out."""
    figures: dict[str, float] = {}
    if forward and reverse:
        means_um = np.array([forward.mean_um, reverse.mean_um])
        reversal_um = forward.mean_um - reverse.mean_um
        if forward.sd_um is not None and reverse.sd_um is not None:
            sds_um = np.array([forward.sd_um, reverse.sd_um])
            both_ways_um = 2 * sds_um.sum(axis=0) + np.abs(reversal_um)
            figures["accuracy_um"] = _accuracy_um(means_um, sds_um)
            figures["repeatability_um"] = float(max(both_ways_um.max(), 4 * sds_um.max()))
        figures["systematic_um"] = float(np.ptp(means_um))
        figures["mean_deviation_range_um"] = float(np.ptp(means_um.mean(axis=0)))
        figures["reversal_um"] = float(np.abs(reversal_um).max())
        figures["mean_reversal_um"] = float(reversal_um.mean())
    for name, approach in (("forward", forward), ("reverse", reverse)):
        if approach and approach.sd_um is not None:
            figures[f"{name}_accuracy_um"] = _accuracy_um(approach.mean_um, approach.sd_um)
            figures[f"{name}_repeatability_um"] = float(4 * approach.sd_um.max())
        if approach:
            figures[f"{name}_systematic_um"] = float(np.ptp(approach.mean_um))
    return figures


def _accuracy_um(mean_um: Floats, sd_um: Floats) -> float:
    return float((mean_um + 2 * sd_um).max() - (mean_um - 2 * sd_um).min())
