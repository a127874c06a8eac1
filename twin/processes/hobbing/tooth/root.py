"""Undercut and the form diameter of a hobbed tooth, and the changes of gear or hob that cure them."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, floor, sin
from typing import Any

from twin.base.remarks import Advice
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.tooth import ToothError
from twin.geometry.rack_cut import largest_corner_radius_mm
from twin.geometry.solving import ConvergenceError
from twin.inspection.characteristics import FORM_DIAMETER, UNDERCUT
from twin.parts.gear.involute import Requirement
from twin.parts.gear.tip import blunt_tip_diameter_mm, pointed_tip
from twin.tolerances.limits import Fixed, Limit, by_name

DEFAULT_UNDERCUT_FACTOR = 0.01
# Diameters are compared to a nanometre, so that a hob that just reaches the required one passes.
DIAMETER_DECIMALS = 6
MOST_CORRECTIONS = 6


def fixed_characteristics(cut: HobCut, required: Requirement | None) -> dict[str, Fixed]:
    gear = cut.gear
    limit = None if undercut_is_meant(cut) and not required else _undercut_limit(gear, required)
    undercut_advice = _undercut_advice(cut)
    fixed = [Fixed(UNDERCUT, _undercut_um(cut), limit, advice=undercut_advice)]
    if required:
        limit = Limit(_diameter_mm(gear, required.roll_mm), required.source)
        advice = undercut_advice or _fillet_advice(cut, required)
        fixed.append(Fixed(FORM_DIAMETER, _diameter_mm(gear, cut.form_roll_mm), limit, advice=advice))
    return by_name(*fixed, pointed_tip(gear))


def _diameter_mm(gear: InvoluteGear, roll_mm: float) -> float:
    return round(2 * gear.radius_at_roll_mm(roll_mm), DIAMETER_DECIMALS)


def _above_base_um(gear: InvoluteGear, roll_mm: float) -> float:
    # Written without a difference of radii, which would lose a slight undercut to rounding.
    return UM_PER_MM * roll_mm**2 / (gear.radius_at_roll_mm(roll_mm) + gear.base_radius_mm)


def _undercut_um(cut: HobCut) -> float:
    return _above_base_um(cut.gear, cut.gear.roll_mm(cut.undercut_radius_mm or 0.0))


def undercut_is_meant(cut: HobCut) -> bool:
    """It comes from a protuberance alone: the main flank would leave none."""
    return cut.hob.has_protuberance and cut.cusp_radius_mm is None


def _undercut_limit(gear: InvoluteGear, required: Requirement | None) -> Limit:
    if required:
        return Limit(_above_base_um(gear, required.roll_mm), required.source)
    return Limit(DEFAULT_UNDERCUT_FACTOR * UM_PER_MM * gear.module_mm, f"default of {DEFAULT_UNDERCUT_FACTOR} module")


def _undercut_advice(cut: HobCut) -> list[Advice]:
    if not cut.is_undercut:
        return []
    if not cut.hob.has_protuberance:
        return _cusp_advice(cut)
    text = (
        f"The protuberance undercuts up to a diameter of {2 * cut.form_radius_mm:.3f} mm. A smaller amount or a longer "
        "addendum lowers that. If the flank is finished later, give the form diameter that hobbing must reach."
    )
    return [Advice(field="tool.protuberance", text=text), *([] if undercut_is_meant(cut) else _cusp_advice(cut))]


def _cusp_advice(cut: HobCut) -> list[Advice]:
    gear = cut.gear
    shift = ceil(cut.min_profile_shift * 1000) / 1000
    raised_mm = (shift - gear.profile_shift) * gear.module_mm
    shifted = replace(gear, profile_shift=shift, tip_radius_mm=gear.tip_radius_mm + raised_mm)
    avoided = "undercut by the main flank" if cut.hob.has_protuberance else "undercut"
    text = f"Raise the profile shift from {gear.profile_shift:g} to at least {shift:g} to avoid {avoided}."
    changes = {"part.profile_shift": shift}
    if shifted.pointed_radius_mm < shifted.tip_radius_mm:
        changes["part.tip_diameter_mm"] = blunt_tip_diameter_mm(shifted)
        text += f" The tooth would come to a point, so turn the tip to {changes['part.tip_diameter_mm']:g} mm."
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


def _fillet_advice(cut: HobCut, required: Requirement) -> list[Advice]:
    gear, angle = cut.gear, cut.gear.normal_pressure_angle_rad

    def too_shallow_mm(trial: HobCut) -> float:
        return (trial.form_roll_mm - required.roll_mm) * sin(gear.transverse_pressure_angle_rad)

    lacking_mm = too_shallow_mm(cut)
    if lacking_mm <= 0:
        return []
    if required.roll_mm == 0:
        text = "The involute is required down to the base circle. Raise the form diameter, or shorten the mate's tip."
        return [Advice(field="part", text=text)]
    goal = f"to bring the involute down to a diameter of {_diameter_mm(gear, required.roll_mm):.3f} mm"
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


def assumed_corner_warnings(cut: HobCut, required: Requirement | None, typed_limit_um: float | None) -> list[str]:
    """What the sharpest and the roundest corner would do that the assumed one does not."""
    gear = cut.gear
    warnings = []
    ask = "State tool.tip_radius_mm to settle it."
    if cut.hob.tip_flank:
        return [f"The hob's corner radius is assumed, and it shapes the root together with the tip flank. {ask}"]
    sharp = cut.with_corner(0.0)
    limit_um = (_undercut_limit(gear, required).upper or 0) if typed_limit_um is None else typed_limit_um
    if sharp.is_undercut and (not cut.is_undercut or _undercut_um(cut) <= limit_um < _undercut_um(sharp)):
        warnings.append(
            f"The hob's corner radius is assumed. A sharp corner would undercut to {_undercut_um(sharp):.3g} µm above "
            f"the base circle, against a limit of {limit_um:.3g} µm. {ask}"
        )
    largest_mm = largest_corner_radius_mm(gear.module_mm, gear.normal_pressure_angle_rad, cut.hob.addendum_mm)
    round_tip = replace(cut.flat_rack, corner_radius_mm=largest_mm)
    if required and cut.form_roll_mm <= required.roll_mm < round_tip.form_roll_mm:
        warnings.append(
            f"The hob's corner radius is assumed. A fully round tip would start the involute at a diameter of "
            f"{2 * round_tip.form_radius_mm:.3f} mm, above {required.source}. {ask}"
        )
    return warnings
