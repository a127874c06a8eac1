"""What a gear checker records of one part. Flanks are named as seen from above, with the tooth's tip pointing away."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.traces import evaluate_traces

FLANKS = {-1: "left", 1: "right"}
"""By the side of the gap."""


@dataclass(frozen=True)
class FlankTrace:
    tooth: int
    """From 1."""
    flank: str
    positions: Floats
    """As shares of the full length, in any order."""
    weights: Floats
    deviations_um: Floats
    marks_um: float = 0
    """The height of tool marks that are too fine to be traced."""

    @property
    def figures_um(self) -> dict[str, float]:
        total, form, slope = map(float, evaluate_traces(self.deviations_um, self.positions, self.weights))
        return {"total": total + self.marks_um, "form": form + self.marks_um, "slope": slope}


@dataclass(frozen=True)
class Printout:
    pitch_um: Mapping[str, Floats]
    """By flank: how far each tooth stands from its place along the circle, in the direction of counting."""
    balls_um: Floats
    """The radial position of a ball in each gap."""
    traces: Mapping[str, Sequence[FlankTrace]] = field(default_factory=dict)
    """Under profile and helix."""


def printout_of(
    right_um: Floats,
    left_um: Floats,
    *,
    arc_per_normal: float,
    ball_angle_rad: float,
    traces: Mapping[str, Sequence[FlankTrace]],
) -> Printout:
    """From the extra material at the pitch points, gap by gap. Tooth k stands between the gaps k and k + 1."""
    pitch_um = {"left": arc_per_normal * np.roll(left_um, -1), "right": -arc_per_normal * right_um}
    return Printout(pitch_um, (right_um + left_um) / (2 * math.sin(ball_angle_rad)), traces)


def tooth_of(gap: int, side: int, teeth: int) -> int:
    return int(gap - (side < 0)) % teeth + 1
