"""The axial pitch and the lead of a worm. Their deviations are measured along the axis."""

from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.characteristics import AXIAL_PITCH, LEAD
from twin.inspection.flanks import Figures, Points
from twin.inspection.traces import spread


@dataclass(frozen=True)
class AxialPitch:
    """The error of the pitch from each point to the next flank in the same axial section."""

    points: Points

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {AXIAL_PITCH: np.abs(deviations_um[self.points.rows]).max(axis=0)}


@dataclass(frozen=True)
class Lead:
    """One flank along its helix on the reference cylinder."""

    points: Points

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {LEAD: spread(deviations_um[self.points.rows])}
