"""Cut the gear with one hob, and run the result against the mate."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import atan, cos, degrees, radians, sin, tan

from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.tooth import TipFlank, ToothError
from twin.geometry.interference import least_clearance, swept_by_mate
from twin.geometry.mesh import contact_ratio, lowest_contact_roll_mm
from twin.machines.hob.specs import AuxiliaryFlank
from twin.parts.gear.drawing import OVERLAP_IGNORED_FACTOR
from twin.studies.hob_design.answer import Obstacle, Trial

FILLET_POINTS = 240


def side_clearance_deg(tip_clearance_rad: float, pressure_angle_rad: float) -> float:
    """The side clearance of a radially relieved edge: atan(tan(tip clearance) · sin(pressure angle))."""
    return degrees(atan(tan(tip_clearance_rad) * sin(pressure_angle_rad)))


@dataclass(frozen=True)
class GearPair:
    """The gear as the plain hob cuts it, and its mate. Auxiliary flanks are tried on this pair."""

    plain: HobCut
    tip_clearance_rad: float
    mate: InvoluteGear
    centre_distance_mm: float
    required_roll_mm: float
    """The involute must be true from here up."""
    mate_is_equal: bool

    @property
    def lowest_roll_mm(self) -> float:
        return lowest_contact_roll_mm(self.plain.gear, self.mate, self.centre_distance_mm)

    def cut(self, flank: AuxiliaryFlank | None) -> HobCut:
        if flank is None:
            return self.plain
        tip_flank = TipFlank(flank.height_mm, radians(flank.pressure_angle_deg), flank.blend_radius_mm)
        return HobCut(self.plain.gear, replace(self.plain.hob, tip_flank=tip_flank))

    def trial(self, flank: AuxiliaryFlank | None) -> Trial:
        """What a hob with this auxiliary flank cuts, and what is wrong with it. May raise `ConvergenceError`."""
        gear, cut = self.plain.gear, self.cut(flank)
        angle_rad = radians(flank.pressure_angle_deg) if flank else gear.normal_pressure_angle_rad
        no_tooth = Trial(
            auxiliary_flank=flank.as_data() if flank else None,
            obstacles=["no_tip"],
            side_clearance_deg=side_clearance_deg(self.tip_clearance_rad, angle_rad),
        )
        try:
            half_land_mm = float(cut.hob.pieces[-1].at(1).half_thickness_mm)
        except ToothError:
            return no_tooth
        clearance = least_clearance(cut.fillet(FILLET_POINTS), self._mate_envelope)
        found: dict[Obstacle, bool] = {
            "undercut": cut.is_undercut,
            "no_tip": flank is not None and half_land_mm < 0,
            "interference": clearance.least_mm < -OVERLAP_IGNORED_FACTOR * gear.module_mm,
            "form_diameter": cut.form_roll_mm > self.required_roll_mm,
        }
        figures = {
            "obstacles": [name for name, present in found.items() if present],
            "tip_width_mm": 2 * max(half_land_mm, 0) * cos(cut.hob.screw.lead_angle_rad),
            "form_diameter_mm": 2 * cut.form_radius_mm,
            "mate_clearance_um": UM_PER_MM * clearance.least_mm,
            "closest_diameter_mm": 2 * clearance.radius_mm,
            "contact_ratio": self._contact_ratio(cut),
        }
        return no_tooth.model_copy(update=figures)

    @cached_property
    def _mate_envelope(self) -> PolarCurve:
        return swept_by_mate(self.plain.gear, self.mate, self.centre_distance_mm)

    def _contact_ratio(self, cut: HobCut) -> float:
        """The contact ratio over the true involutes.

        An equal mate is taken as cut by the same hob. Any other keeps its involute down to its base circle.
        """
        gear = cut.gear
        line_mm = self.lowest_roll_mm + self.mate.roll_mm(self.mate.top_radius_mm)
        first_mm = max(self.lowest_roll_mm, cut.form_roll_mm)
        last_mm = line_mm - (cut.form_roll_mm if self.mate_is_equal else 0)
        return contact_ratio(gear, first_mm, min(last_mm, gear.roll_mm(gear.top_radius_mm)))
