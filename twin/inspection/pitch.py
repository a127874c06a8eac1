"""Pitch and runout, by the definitions of ISO 1328-1. The teeth run along the first axis of each array."""

import math
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.characteristics import ADJACENT_PITCH, RUNOUT, SINGLE_PITCH, TOTAL_PITCH
from twin.inspection.flanks import LEFT, RIGHT, Figures, Gauge, Points, tooth_of
from twin.inspection.traces import spread


def single_pitch_um(positions_um: Floats) -> Floats:
    """The largest step from one tooth's position error to the next, the last to the first included."""
    steps_um = np.diff(positions_um, axis=0)
    closing_um = np.abs(positions_um[0] - positions_um[-1])
    return np.maximum(np.maximum(steps_um.max(axis=0), -steps_um.min(axis=0)), closing_um)


@dataclass(frozen=True)
class Pitch:
    """One point on the same flank of every tooth, in order round the gear."""

    points: Points
    arc_per_normal: float = 1
    """The shift along the measuring circle that one unit of extra material gives."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        at_teeth_um = deviations_um[self.points.rows]
        steps_um = at_teeth_um - np.roll(at_teeth_um, 1, axis=0)
        return {
            SINGLE_PITCH: self.arc_per_normal * np.maximum(steps_um.max(axis=0), -steps_um.min(axis=0)),
            ADJACENT_PITCH: self.arc_per_normal * single_pitch_um(steps_um),
            TOTAL_PITCH: self.arc_per_normal * spread(at_teeth_um),
        }

    def positions_um(self, deviations_um: Floats) -> Floats:
        """From tooth 1 on: how far each stands from its place, in the direction of counting."""
        return -self.points.side * self.arc_per_normal * deviations_um[self.points.rows][np.argsort(self.points.tooth)]


@dataclass(frozen=True)
class PitchSteps:
    """The error of each single pitch, where a checker lists it beside the positions."""

    points: Points

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {ADJACENT_PITCH: single_pitch_um(deviations_um[self.points.rows])}


@dataclass(frozen=True)
class Balls:
    """The radial position of a ball in each gap, where that is given directly."""

    points: Points

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {RUNOUT: spread(deviations_um[self.points.rows])}


@dataclass(frozen=True)
class Runout:
    """A ball in each gap, from the points that it touches. It rises by (right + left) / (2 sin contact angle)."""

    right: Points
    left: Points
    """Both gap by gap."""
    contact_angle_rad: float
    """Half the angle between the two flanks where the ball touches them."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {RUNOUT: spread(self._narrowing_um(deviations_um)) / (2 * math.sin(self.contact_angle_rad))}

    def balls_um(self, deviations_um: Floats) -> Floats:
        return self._narrowing_um(deviations_um) / (2 * math.sin(self.contact_angle_rad))

    def _narrowing_um(self, deviations_um: Floats) -> Floats:
        return deviations_um[self.right.rows] + deviations_um[self.left.rows]


def pitch_points(teeth: int, roll_mm: float, height_mm: float, *, first_row: int = 0) -> tuple[Points, Points]:
    """Every gap's right flank, and in the following rows every gap's left flank."""
    right, left = (
        Points(slice(row, row + teeth), tooth_of(np.arange(teeth), side, teeth), side, roll_mm, height_mm)
        for row, side in ((first_row, RIGHT), (first_row + teeth, LEFT))
    )
    return right, left


def pitch_gauges(right: Points, left: Points, arc_per_normal: float, ball_angle_rad: float) -> list[Gauge]:
    """The pitch of both flanks, and the runout that follows from the same points."""
    return [Pitch(right, arc_per_normal), Pitch(left, arc_per_normal), Runout(right, left, ball_angle_rad)]
