"""Judge a wheel's undercut, and say what avoids it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from twin.base.remarks import Advice, Assumption
from twin.base.units import UM_PER_MM
from twin.geometry.worm_wheel.remedies import (
    free_profile_shifts,
    largest_addendum_factor,
    largest_face_width_mm,
    shifted,
)
from twin.geometry.worm_wheel.undercut import SingularPoints, is_undercut, singular_points
from twin.geometry.worm_wheel.wheel import WormWheel
from twin.inspection.characteristics import UNDERCUT
from twin.parts.gear.involute import DEFAULT_UNDERCUT_FACTOR, default_undercut_limit
from twin.processes.wheel_hobbing.fit import fullest_blank, likely_others, shift_field
from twin.processes.wheel_hobbing.specs import WheelJob
from twin.tolerances.limits import Fixed

PLACE_FIELDS = ("offset_mm", "radius_mm", "hob_radius_mm", "lost_height_mm", "depth_um", "offsets_mm", "radii_mm")


@dataclass(frozen=True)
class Undercut:
    characteristic: Fixed
    details: dict[str, Any]
    assumptions: list[Assumption]
    warnings: list[str]


def judge_undercut(job: WheelJob, wheel: WormWheel, singular: SingularPoints) -> Undercut:
    part, worm = job.part, job.part.worm
    present = bool(singular.offset_mm.size)
    least_shift, largest_shift = free_profile_shifts(wheel) or (None, None)
    details: dict[str, Any] = {
        "present": present,
        "in_mid_plane": bool((singular.offset_mm == 0).any()),
        **(_place(wheel, singular) if present else dict.fromkeys(PLACE_FIELDS)),
        "min_profile_shift": least_shift,
        "max_profile_shift": largest_shift,
        "max_face_width_mm": largest_face_width_mm(wheel),
        "max_hob_addendum_factor": largest_addendum_factor(wheel, worm.module_mm, worm.addendum_mm / worm.module_mm),
    }
    warnings = [_where(details)] if present else []
    hidden_by = [] if present else _hiding_assumptions(job, wheel)
    warnings += hidden_by
    default = default_undercut_limit(worm.module_mm)
    most_um = (part.tolerance.limits if part.tolerance else {}).get(UNDERCUT.name, default.upper or 0)
    holds = _lost_um(singular) <= most_um
    could_turn = any(
        (not is_undercut(other) or _lost_um(singular_points(other)) <= most_um) != holds
        for other in likely_others(job, wheel)
    )
    characteristic = Fixed(
        UNDERCUT,
        _lost_um(singular),
        default,
        advice=_advice(job, wheel, details) if present else (),
        basis="assumed" if could_turn else "computed",
        fault="The hob's tip cuts away flank that it has already formed.",
    )
    assumptions = []
    if present and not (part.tolerance and "undercut" in part.tolerance.limits):
        text = f"With no limit given, undercut may take {DEFAULT_UNDERCUT_FACTOR} module of the flank's height."
        assumptions.append(Assumption(field="part.tolerance.limits.undercut", text=text))
    return Undercut(characteristic, details, assumptions, warnings)


def _place(wheel: WormWheel, singular: SingularPoints) -> dict[str, Any]:
    worst = singular.lost_height_mm.argmax()
    offsets_mm = wheel.hand * singular.offset_mm + 0.0
    figures = (
        float(offsets_mm[worst]),
        float(singular.radius_mm[worst]),
        float(singular.hob_radius_mm[worst]),
        float(singular.lost_height_mm[worst]),
        UM_PER_MM * float(singular.depth_mm.max()),
        [float(offsets_mm.min()), float(offsets_mm.max())],
        [float(singular.radius_mm.min()), float(singular.radius_mm.max())],
    )
    return dict(zip(PLACE_FIELDS, figures, strict=True))


def _where(details: dict[str, Any]) -> str:
    return (
        f"Both flanks are undercut, most of all {abs(details['offset_mm']):.1f} mm from the mid-plane, on opposite "
        f"sides, at a diameter of {2 * details['radius_mm']:.2f} mm. There {details['lost_height_mm']:.3f} mm of the "
        f"flank's height is lost.{'' if details['in_mid_plane'] else ' The mid-plane shows none of it.'}"
    )


def _lost_um(singular: SingularPoints) -> float:
    return UM_PER_MM * float(singular.lost_height_mm.max(initial=0))


def _hiding_assumptions(job: WheelJob, wheel: WormWheel) -> list[str]:
    """Where a size that was left out decides that there is no undercut."""
    warnings = []
    if job.tool.tip_radius_mm is None and is_undercut(replace(wheel, corner_radius_mm=0.0)):
        warnings.append(
            "The hob's corner radius is assumed. A sharp corner would undercut. State the radius to settle it."
        )
    if job.part.outside_diameter_mm is None and is_undercut(fullest_blank(wheel)):
        warnings.append(
            "The outside diameter is assumed. A larger blank would be undercut at the corners of its teeth. "
            "State the diameter to settle it."
        )
    return warnings


def _advice(job: WheelJob, wheel: WormWheel, details: dict[str, Any]) -> list[Advice]:
    advice = []
    if details["min_profile_shift"] is not None:
        text = _shift_advice(wheel, details["min_profile_shift"], details["max_profile_shift"])
        shift = min(max(wheel.profile_shift, details["min_profile_shift"]), details["max_profile_shift"])
        growth_mm = 2 * (shifted(wheel, shift).centre_distance_mm - wheel.centre_distance_mm)
        changes = {"part.profile_shift": shift, "part.centre_distance_mm": None} | {
            f"part.{name}": round(given_mm + growth_mm, 3)
            for name in ("throat_diameter_mm", "outside_diameter_mm")
            if (given_mm := getattr(job.part, name))
        }
        advice.append(Advice(field=shift_field(job.part), text=text, changes=changes))
    if (width_mm := details["max_face_width_mm"]) is not None:
        text = f"A face width of at most {width_mm:g} mm leaves no undercut, but less flank to carry the load."
        advice.append(Advice(field="part.face_width_mm", text=text, changes={"part.face_width_mm": width_mm}))
    if (factor := details["max_hob_addendum_factor"]) is not None:
        text = f"A hob with an addendum of at most {factor:g} modules leaves no undercut, but less root clearance."
        advice.append(Advice(field="tool.addendum_factor", text=text, changes={"tool.addendum_factor": factor}))
    text = "No profile shift, face width or hob addendum avoids the undercut alone. Raise the worm's pressure angle."
    return advice or [Advice(field="part.worm", text=text)]


def _shift_advice(wheel: WormWheel, least: float, largest: float) -> str:
    shift = min(max(wheel.profile_shift, least), largest)
    moved = shifted(wheel, shift)
    verb, change = ("Raise", "grow") if shift > wheel.profile_shift else ("Lower", "shrink")
    text = (
        f"{verb} the profile shift from {round(wheel.profile_shift, 4) + 0.0:g} to {shift:g} to avoid undercut. "
        f"The centre distance becomes {moved.centre_distance_mm:.3f} mm, and the blank's diameters {change} by "
        f"{2 * abs(moved.centre_distance_mm - wheel.centre_distance_mm):.3f} mm."
    )
    is_pointed = moved.tooth_thickness_mm(0.0, np.asarray(moved.throat_radius_mm)) <= 0
    return text + (" The tooth then comes to a point below the throat." if is_pointed else "")
