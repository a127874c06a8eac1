"""Crowning a gear by plunging the hob towards both ends of the face, and the twist that this leaves.

The hob's path is a parabola in the slide's height s: it takes Cβ (2 s / b)² off the flanks. On a helical gear the hob
touches a profile's root and tip at different heights, so the profile slopes at the two faces differ by
8 Cβ L tan βb / b, where L is the profile's roll length.
"""

import math
from dataclasses import dataclass

from twin.base.arrays import Floats
from twin.base.remarks import Assumption
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.hobbing.specs import HobbingJob

# Of the hob's own curvature. On a path that bends more, the hob's shape and not the path makes the flank.
SHARPEST_PATH_SHARE = 0.5


@dataclass(frozen=True)
class Plunge:
    meshing: Meshing
    path_um: float
    """The crowning that the path is set for."""
    cut_um: float
    """The crowning that results. A hob cuts a little beyond the point that it is level with, so this is more."""

    def departure_um(self, points: FlankPoints) -> Floats:
        """The extra material against a flank that is crowned by `cut_um` alike at every roll length."""
        half_face_mm = self.meshing.gear.face_width_mm / 2
        return self.cut_um * (points.height_mm**2 - self.meshing.slide_mm(points) ** 2) / half_face_mm**2

    @property
    def depth_um(self) -> float:
        """How much deeper the hob stands at the faces than at mid-face."""
        return self.path_um / math.sin(self.meshing.gear.transverse_pressure_angle_rad)

    def twist_um(self, profile_length_mm: float) -> float:
        gear = self.meshing.gear
        return 8 * self.cut_um * profile_length_mm * abs(math.tan(gear.base_helix_angle_rad)) / gear.face_width_mm


def working_roll_length_mm(gear: InvoluteGear) -> float:
    """Over the working depth of two modules below the tip, which holds the profile that any mate uses."""
    return gear.roll_mm(gear.tip_radius_mm) - gear.roll_mm(gear.tip_radius_mm - 2 * gear.module_mm)


def plunge_of(job: HobbingJob, meshing: Meshing) -> tuple[Plunge | None, list[Assumption]]:
    """Set to the middle of the drawing's crowning. None where it has none, or grinding is to make it."""
    drawn = job.part.modifications and job.part.modifications.crowning_um
    if not drawn or job.setup.stock_mm:
        return None, []
    path_um, assumptions = 0.0 if job.machine.can_crown is False else drawn.middle, []
    if job.machine.can_crown is None and job.machine.chains:
        text = "Not given; this mechanical hobber is taken to have a crowning attachment."
        assumptions.append(Assumption(field="machine.can_crown", text=text))
    # The envelope of parabolas of curvature k, along a path of curvature c, has the curvature c k / (k − c).
    hob_um_per_mm2 = UM_PER_MM * meshing.transverse_per_normal / 2 * meshing.slide_curvature_per_mm
    share = path_um / (meshing.gear.face_width_mm / 2) ** 2 / hob_um_per_mm2
    return Plunge(meshing, path_um, path_um / (1 - min(share, SHARPEST_PATH_SHARE))), assumptions
