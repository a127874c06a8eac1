"""Undercut, form diameter and grinding notch of a hobbed tooth, and the changes of gear or hob that cure them."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, floor, sin
from typing import Any

from twin.base.remarks import Advice
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.tooth import ToothError
from twin.geometry.rack_cut import largest_corner_radius_mm
from twin.geometry.solving import ConvergenceError
from twin.inspection.characteristics import FLANK_LOST
from twin.parts.gear.grinding import grinding_notch
from twin.parts.gear.involute import DIAMETER_DECIMALS, Requirement, form_diameter, undercut, undercut_limit
from twin.parts.gear.tip import blunt_tip_diameter_mm
from twin.parts.gear.tooth import CutTooth
from twin.parts.thickness import GAUGED
from twin.processes.hobbing.tooth.finish import Finish
from twin.processes.hobbing.tooth.setting import Setting
from twin.tolerances.limits import Fixed, Limit, by_name

MOST_CORRECTIONS = 6
MOST_LOST_PERCENT = 25
WORKING_SHARE_OF_DEDENDUM = 0.8
SPARE_PROTUBERANCE_SHARE = 0.25


def fixed_characteristics(setting: Setting, finish: Finish, required: Requirement | None) -> dict[str, Fixed]:
    """Of the finished tooth, so after grinding where there is stock."""
    cut, tooth = setting.cut, finish.tooth
    undercut_advice = _undercut_advice(setting, finish)
    cut_away = replace(undercut(tooth.gear, finish.undercut_radius_mm, required), advice=undercut_advice)
    fixed = [replace(cut_away, limit=None) if undercut_is_meant(cut) and not required else cut_away]
    if required:
        advice = undercut_advice or _fillet_advice(cut, round(required.diameter_mm(tooth.gear), DIAMETER_DECIMALS))
        fixed.append(replace(form_diameter(tooth, required), advice=advice))
    if cut.hob.has_protuberance:
        fixed.append(_flank_lost(tooth, undercut_advice))
    if finish.notch_mm is not None:
        fixed.append(grinding_notch(finish.notch_mm, [_notch_advice(setting, finish.notch_mm)]))
    return by_name(*fixed)


def _flank_lost(tooth: CutTooth, advice: list[Advice]) -> Fixed:
    """The working height runs from where a rack would touch up to the tip."""
    gear = tooth.gear
    depth_mm = min(gear.module_mm, WORKING_SHARE_OF_DEDENDUM * (gear.datum_radius_mm - tooth.root_radius_mm))
    lowest_mm = gear.radius_at_roll_mm(max(gear.rack_contact_roll_mm(depth_mm), 0))
    lost_mm = max(tooth.form_radius_mm - lowest_mm, 0)
    percent = 100 * lost_mm / (gear.top_radius_mm - lowest_mm) if lost_mm else 0.0
    limit = Limit(MOST_LOST_PERCENT, "default of half the flank below mid-height")
    fault = f"The protuberance leaves no involute below a diameter of {2 * tooth.form_radius_mm:.3f} mm."
    return Fixed(FLANK_LOST, percent, limit, advice=advice, fault=fault)


def _notch_advice(setting: Setting, notch_mm: float) -> Advice:
    hob, stock_mm = setting.job.tool, setting.stock_mm
    present_mm = hob.protuberance.amount_mm if hob.protuberance else stock_mm - notch_mm
    amount_mm = ceil(100 * (present_mm + notch_mm + SPARE_PROTUBERANCE_SHARE * stock_mm)) / 100
    text = (
        f"Use a hob with a protuberance of about {amount_mm:g} mm, so that the grinding wheel runs out in the undercut."
    )
    changes = {"tool.protuberance.amount_mm": amount_mm} if hob.protuberance else {}
    return Advice(field="tool.protuberance", text=text, changes=changes)


def undercut_is_meant(cut: HobCut) -> bool:
    """It comes from a protuberance alone: the main flank would leave none."""
    return cut.hob.has_protuberance and cut.cusp_radius_mm is None


def _undercut_advice(setting: Setting, finish: Finish) -> list[Advice]:
    cut = setting.cut
    if not cut.is_undercut:
        return []
    if not cut.hob.has_protuberance:
        return _cusp_advice(setting)
    text = (
        f"The protuberance undercuts up to a diameter of {2 * finish.tooth.form_radius_mm:.3f} mm. A smaller amount or "
        "a longer addendum lowers that."
    )
    if not setting.stock_mm:
        text += " If the flanks are ground later, give the stock."
    return [Advice(field="tool.protuberance", text=text), *([] if undercut_is_meant(cut) else _cusp_advice(setting))]


def _cusp_advice(setting: Setting) -> list[Advice]:
    cut, part, finished = setting.cut, setting.job.part, setting.finished
    gear = cut.gear
    shift = ceil(setting.min_profile_shift * 1000) / 1000
    raised = shift - part.profile_shift
    shifted = replace(
        finished,
        profile_shift=finished.profile_shift + raised,
        tip_radius_mm=finished.tip_radius_mm + raised * finished.module_mm,
    )
    avoided = "undercut by the main flank" if cut.hob.has_protuberance else "undercut"
    text = f"Raise the profile shift from {part.profile_shift:g} to at least {shift:g} to avoid {avoided}."
    changes = {"part.profile_shift": shift}
    if shifted.pointed_radius_mm < shifted.tip_radius_mm:
        changes["part.tip_diameter_mm"] = blunt_tip_diameter_mm(shifted)
        text += f" The tooth would come to a point, so turn the tip to {changes['part.tip_diameter_mm']:g} mm."
    if part.thickness and part.thickness.way in GAUGED:
        text, changes = f"{text} The drawing's {GAUGED[part.thickness.way]} must grow with it.", {}
    advice = [Advice(field="part.profile_shift", text=text, changes=changes)]

    if cut.hob.tip_flank:
        return advice

    def too_deep_mm(trial: HobCut) -> float:
        return (trial.min_profile_shift - gear.profile_shift) * gear.module_mm

    addendum_factor = _cure(cut, "addendum_mm", gear.module_mm, -1, too_deep_mm)
    # A shallower root than this would leave no room for a mate's tip.
    if addendum_factor is not None and addendum_factor >= 1:
        text = (
            f"A hob with an addendum of at most {addendum_factor:g} modules leaves no undercut, but a shallower root."
        )
        advice.append(
            Advice(field="tool.addendum_factor", text=text, changes={"tool.addendum_factor": addendum_factor})
        )
    return advice


def reach_advice(setting: Setting, diameter_mm: float) -> list[Advice]:
    """How to give room to a mate's tip that reaches down to this diameter."""
    if setting.cut.hob.tip_flank is None:
        return [] if setting.cut.is_undercut else _fillet_advice(setting.cut, diameter_mm)
    if setting.cut.hob.has_protuberance:
        return []
    text = "Use a smaller auxiliary angle; twin design-hob finds those that work."
    return [Advice(field="tool.auxiliary_flank", text=text)]


def _cure(
    cut: HobCut, size: str, unit_mm: float, mm_per_lacking: float, lacking_mm: Callable[[HobCut], float]
) -> float | None:
    """A size of the hob, in thousandths of a unit, that leaves nothing lacking. Each guess is tried on the real hob."""
    rounded = ceil if mm_per_lacking > 0 else floor
    trial, value = cut, None
    try:
        for _ in range(MOST_CORRECTIONS):
            if (lack_mm := lacking_mm(trial)) <= 0:
                return value
            value = rounded((getattr(trial.hob, size) + mm_per_lacking * lack_mm) / unit_mm * 1000) / 1000
            if value < 0:
                return None
            change: dict[str, Any] = {size: value * unit_mm}
            trial = HobCut(cut.gear, replace(cut.hob, **change))
    except (ToothError, ConvergenceError):
        return None
    return None


def _fillet_advice(cut: HobCut, diameter_mm: float) -> list[Advice]:
    """How to bring the involute down to this diameter."""
    gear, angle = cut.gear, cut.gear.normal_pressure_angle_rad
    roll_mm = gear.roll_mm(diameter_mm / 2 - 10**-DIAMETER_DECIMALS)

    def too_shallow_mm(trial: HobCut) -> float:
        return (trial.form_roll_mm - roll_mm) * sin(gear.transverse_pressure_angle_rad)

    lacking_mm = too_shallow_mm(cut)
    if lacking_mm <= 0:
        return []
    if roll_mm == 0:
        text = "The involute is required down to the base circle. Raise the form diameter, or shorten the mate's tip."
        return [Advice(field="part", text=text)]
    goal = f"to bring the involute down to a diameter of {diameter_mm:.3f} mm"
    if cut.hob.tip_flank:
        text = f"Make the auxiliary flank or its blend about {lacking_mm:.3f} mm lower {goal}."
        return [Advice(field="tool.auxiliary_flank", text=text)]
    advice = []
    corner_mm = _cure(cut, "corner_radius_mm", 1, -1 / (1 - sin(angle)), too_shallow_mm)
    if corner_mm is not None:
        text = f"Use a hob with a corner radius of at most {corner_mm:g} mm {goal}."
        advice.append(Advice(field="tool.tip_radius_mm", text=text, changes={"tool.tip_radius_mm": corner_mm}))
    addendum_factor = _cure(cut, "addendum_mm", gear.module_mm, 1, too_shallow_mm)
    if addendum_factor is not None:
        text = f"Use a hob with an addendum of at least {addendum_factor:g} modules {goal}."
        advice.append(
            Advice(field="tool.addendum_factor", text=text, changes={"tool.addendum_factor": addendum_factor})
        )
    text = f"The hob's straight flank must reach {lacking_mm:.3f} mm deeper {goal}."
    return advice or [Advice(field="tool", text=text)]


def assumed_corner_warnings(setting: Setting, required: Requirement | None, typed_limit_um: float | None) -> list[str]:
    """What the sharpest and the roundest corner would do that the assumed one does not."""
    cut, gear = setting.cut, setting.finished
    warnings = []
    ask = "Give the corner radius to settle it."
    if cut.hob.tip_flank:
        return [f"The hob's corner radius is assumed, and it shapes the root together with the tip flank. {ask}"]
    sharp = cut.with_corner(0.0)
    found_um, sharp_um = (undercut(gear, each.undercut_radius_mm, required).value for each in (cut, sharp))
    limit_um = (undercut_limit(gear, required).upper or 0) if typed_limit_um is None else typed_limit_um
    if sharp.is_undercut and (not cut.is_undercut or found_um <= limit_um < sharp_um):
        warnings.append(
            f"The hob's corner radius is assumed. A sharp corner would undercut to {sharp_um:.1f} µm above "
            f"the base circle, against a limit of {limit_um:.1f} µm. {ask}"
        )
    largest_mm = largest_corner_radius_mm(cut.gear.module_mm, cut.gear.normal_pressure_angle_rad, cut.hob.addendum_mm)
    round_tip = replace(cut.flat_rack, corner_radius_mm=largest_mm)
    if required and cut.form_radius_mm <= required.diameter_mm(gear) / 2 < round_tip.form_radius_mm:
        warnings.append(
            f"The hob's corner radius is assumed. A fully round tip would start the involute at a diameter of "
            f"{2 * round_tip.form_radius_mm:.3f} mm, above {required.source}. {ask}"
        )
    return warnings
