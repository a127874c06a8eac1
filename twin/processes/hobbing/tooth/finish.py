"""The tooth that a set hob leaves, and what any grinding makes of it."""

from dataclasses import dataclass, replace

import numpy as np

from twin.geometry.generating import PolarCurve
from twin.parts.gear.drawing import Modifications
from twin.parts.gear.grinding import grind
from twin.parts.gear.profile import Profile
from twin.parts.gear.tooth import CutTooth
from twin.processes.hobbing.tooth.setting import Setting

PROFILE_POINTS = 800
FILLET_POINTS = 120
GROUND_FILLET_POINTS = 400


@dataclass(frozen=True)
class Finish:
    hobbed: CutTooth
    tooth: CutTooth
    """Finished, so the hobbed one where there is no stock."""
    profile: Profile
    undercut_radius_mm: float | None
    """Of the finished tooth."""
    notch_mm: float | None
    """None without stock."""


def finish_of(setting: Setting) -> Finish:
    cut, gear, profile = setting.cut, setting.hobbed, _profile(setting)
    radius_mm, angle_rad = cut.fillet(GROUND_FILLET_POINTS if setting.stock_mm else FILLET_POINTS)
    # The mate and the grinding wheel follow the flank, so the fillet counts from the flank's own lower end.
    fillet = PolarCurve(radius_mm, angle_rad - angle_rad[-1] + gear.half_angle_rad(radius_mm[-1]))
    end_mm = min(gear.radius_at_roll_mm(profile.active_end_roll_mm), profile.top_radius_mm)
    hobbed = CutTooth(gear, cut.root_radius_mm, cut.form_radius_mm, end_mm, fillet)
    if not setting.stock_mm:
        return Finish(hobbed, hobbed, profile, cut.undercut_radius_mm, None)
    tooth, notch_mm = grind(hobbed, setting.finished)
    hobbed = replace(hobbed, tip_form_radius_mm=gear.radius_at_roll_mm(profile.cut_end_roll_mm))
    return Finish(hobbed, tooth, profile, None if notch_mm else tooth.form_radius_mm, notch_mm)


def _profile(setting: Setting) -> Profile:
    cut, gear, job = setting.cut, setting.finished, setting.job
    rolls_mm = np.linspace(gear.roll_mm(cut.form_radius_mm), gear.roll_mm(gear.top_radius_mm), PROFILE_POINTS)
    radius_mm = np.hypot(gear.base_radius_mm, rolls_mm)
    involute_rad = setting.hobbed.half_angles_rad(radius_mm)
    relief_mm, chamfer_mm = (
        gear.base_radius_mm * (cut.ramped_angle_rad(radius_mm, chamfer=chamfer) - involute_rad)
        for chamfer in (False, True)
    )
    surplus_mm = setting.surplus_mm
    return Profile(
        gear,
        job.part.modifications or Modifications(),
        rolls_mm,
        np.minimum(setting.main_flank_mm(radius_mm), relief_mm) - surplus_mm,
        chamfer_mm - surplus_mm,
        can_relieve=bool(job.tool.relief_ramp or job.tool.axial_profile_mm),
        stock_mm=setting.stock_mm,
    )
