"""Feed marks in a pitch table. They wind once round the gear, where their first harmonic passes for an eccentricity.

Their shape is known and their phase is not. The cusp between two marks gives it away, where the marks are deep enough.
"""

from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.processes.linear import Linear

PHASES = 48
# Of the model's depth, with how likely each is. A ball or a wide probe bridges the marks, and rolling shaves them.
DEPTHS = {0.0: 0.1, 0.4: 0.1, 0.6: 0.15, 0.8: 0.25, 1.0: 0.4}
LEAST_NOISE_UM = 0.1
# Neighbouring teeth share their generating flats, so the points tell less than their number.
POINTS_PER_INDEPENDENT_ONE = 2
MOST_SHAPES = 6


@dataclass(frozen=True)
class PitchMarks:
    """At the pitch points: the marks that are to be expected, and the ways in which they may differ from those."""

    mean_um: Floats
    shapes_um: Floats
    """A column for each way, at one standard deviation."""
    feed_phase: float


def pitch_marks(linear: Linear, rows: slice, deviations_um: Floats, others_um: Floats) -> PitchMarks:
    """Weigh every phase, hand and depth of the marks. `others_um` are what else may be there, at its likely size."""
    phases = (np.arange(PHASES) + 0.5) / PHASES
    hands = np.array([1, -1])[:, None, None]
    missed = linear.feeds[rows] - hands * linear.work_turns[rows] - phases[:, None]
    shapes_um = (linear.mark_um[rows] * (missed - np.rint(missed)) ** 2).reshape(2 * PHASES, -1)
    tried_um = np.vstack([depth * shapes_um for depth in DEPTHS])

    directions, sizes_um, _ = np.linalg.svd(others_um, full_matrices=False)
    left_um = deviations_um - tried_um
    along_um = left_um @ directions
    beyond_um2 = (left_um**2).sum(axis=1) - (along_um**2).sum(axis=1)
    noise_um2 = max(beyond_um2.min() / max(len(deviations_um) - len(sizes_um), 1), LEAST_NOISE_UM**2)
    misfit = beyond_um2 / (POINTS_PER_INDEPENDENT_ONE * noise_um2) + along_um**2 @ (1 / (sizes_um**2 + noise_um2))
    weights = np.repeat(list(DEPTHS.values()), 2 * PHASES) * np.exp((misfit.min() - misfit) / 2)
    weights /= weights.sum()

    mean_um, best = weights @ tried_um, int(weights.argmax())
    # The grid's own steps, in phase and in depth, stay open however well one point of it fits.
    neighbour = best - best % PHASES + (best + 1) % PHASES
    steps_um = [(tried_um[neighbour] - tried_um[best]) / 2, mean_um / 10]
    likely = np.flatnonzero(weights > 1e-4)
    spread_um = np.vstack([np.sqrt(weights[likely, None]) * (tried_um[likely] - mean_um), *steps_um])
    _, deviations, ways = np.linalg.svd(spread_um, full_matrices=False)
    return PitchMarks(mean_um, (ways.T * deviations)[:, :MOST_SHAPES], float(phases[best % PHASES]))
