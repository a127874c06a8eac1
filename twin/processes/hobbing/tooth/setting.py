"""How deep the hob is set: to the middle of the thickness tolerance, and held back by any stock for grinding."""

from dataclasses import dataclass, replace
from math import cos, radians, sin

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.gear import InvoluteGear
from twin.geometry.hob.cut import HobCut
from twin.machines.hob.shape import HobShape, hob_shape
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.hobbing.tooth import fit

NEGLIGIBLE_MM = 1e-5


@dataclass(frozen=True)
class Setting:
    job: HobbingJob
    finished: InvoluteGear
    """In the drawing's rack, in the middle of its thickness tolerance, and with the tip that the hob leaves."""
    hob: HobShape
    cut: HobCut
    """Its gear is in the hob's own rack."""

    @property
    def stock_mm(self) -> float:
        return self.job.setup.stock_mm or 0.0

    @property
    def hobbed(self) -> InvoluteGear:
        return self.finished.with_stock(self.stock_mm)

    @property
    def min_profile_shift(self) -> float:
        """The least on the drawing that avoids undercut. A shift adds 2 x mn sin αn to the span in either rack."""
        cutting, drawn = (
            gear.module_mm * sin(gear.normal_pressure_angle_rad) for gear in (self.cut.gear, self.finished)
        )
        return (
            self.job.part.profile_shift + (self.cut.min_profile_shift - self.cut.gear.profile_shift) * cutting / drawn
        )

    @property
    def gauged_radius_mm(self) -> float:
        """Where the thickness counts: on the reference circle, or mid-way if that is off the flank."""
        gear, form_mm = self.finished, self.cut.form_radius_mm
        return gear.radius_mm if form_mm <= gear.radius_mm <= gear.top_radius_mm else (form_mm + gear.top_radius_mm) / 2

    def main_flank_mm(self, radius_mm: Floats) -> Floats:
        """The extra material that the hob's main flank leaves on the hobbed involute, along the base tangent."""
        generated, hobbed = self.cut.gear, self.hobbed
        roll_mm = np.sqrt(np.maximum(radius_mm**2 - generated.base_radius_mm**2, 0))
        apart_rad = generated.half_angles_rad(radius_mm) - hobbed.half_angles_rad(radius_mm)
        return self.cut.profile_error_mm(roll_mm) + hobbed.base_radius_mm * apart_rad

    @property
    def surplus_mm(self) -> float:
        """What the hob's form adds to each flank where the thickness counts."""
        return float(self.main_flank_mm(np.array([self.gauged_radius_mm]))[0])


def set_hob(job: HobbingJob) -> Setting:
    fit.require_matching_sizes(job, job.part.gear())
    finished = job.part.finished_gear()
    setting = _set(job, finished, 0.0)
    # The operator gauges the first part and corrects the depth, whatever the hob's form or sharpening has done.
    if (job.part.thickness or job.setup.stock_mm) and abs(surplus_mm := setting.surplus_mm) > NEGLIGIBLE_MM:
        return _set(job, finished, surplus_mm * cos(finished.base_helix_angle_rad))
    return setting


def _set(job: HobbingJob, finished: InvoluteGear, correction_mm: float) -> Setting:
    tool = job.tool
    hobbed = finished.with_stock((job.setup.stock_mm or 0) - correction_mm)
    gear = hobbed.in_rack(tool.module_mm, radians(tool.normal_pressure_angle_deg))
    if tool.dedendum_factor:
        tip_mm = min(gear.tip_radius_mm, gear.datum_radius_mm + tool.dedendum_factor * gear.module_mm)
        gear, finished = replace(gear, tip_radius_mm=tip_mm), replace(finished, tip_radius_mm=tip_mm)
    hob = hob_shape(tool, gear)
    cut = HobCut(gear, hob.thread)
    fit.require_a_tooth(cut, job.part)
    fit.require_a_finished_tooth(finished, cut)
    return Setting(job, finished, hob, cut)
