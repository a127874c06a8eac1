"""The nominal tooth that the real hob cuts on a faultless machine, with its sizes and fixed characteristics."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import degrees
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Advice, Assumption
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.tooth import ToothError
from twin.geometry.interference import least_clearance, swept_by_mate
from twin.geometry.solving import ConvergenceError
from twin.inspection.characteristics import MATE_INTERFERENCE
from twin.machines.hob.shape import HobShape, hob_assumptions, hob_shape, unfit_tooth
from twin.parts.gear.gauging import gauge_over_pins, gauge_span
from twin.parts.gear.involute import Requirement, required_involute
from twin.parts.gear.mate import Mesh, mate_gear, mesh_with
from twin.parts.gear.tip import tip_warnings
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.hobbing.tooth import fit, root
from twin.tolerances.limits import Fixed, Limit, by_name

OUTLINE_DECIMALS = 5
FILLET_POINTS = 120


@dataclass(frozen=True)
class Shape:
    gear: InvoluteGear
    """As the hob generates it."""
    hob: HobShape
    cut: HobCut
    profile_start_roll_mm: float
    """Where the profile's evaluation starts: on the true involute, and below the tip."""
    profile_end_roll_mm: float
    profile_error_mm: Callable[[Floats], Floats] | None
    """At roll lengths: the extra material that the hob's own form leaves on the design flank, if it leaves any."""
    fixed: dict[str, Fixed]
    details: dict[str, Any]
    assumptions: list[Assumption]
    warnings: list[str]


def cut_shape(job: HobbingJob) -> Shape:
    """Raises `InputError` for a job that cannot work."""
    try:
        return _cut_shape(job)
    except ConvergenceError as error:
        raise InputError("part", f"the tooth's shape could not be solved, so it is not judged ({error})") from error
    except ToothError as error:
        raise unfit_tooth(job.tool, error) from error


def _cut_shape(job: HobbingJob) -> Shape:
    part = job.part
    gear = part.gear()
    fit.require_matching_sizes(job, gear)
    hob = hob_shape(job.tool, gear)
    cut = HobCut(gear, hob.thread)
    fit.require_a_tooth(cut, part)
    mesh = mesh_with(cut, part.mate) if part.mate else None
    required = required_involute(gear, part, mesh)

    start_roll_mm = _profile_start_roll_mm(cut, required)
    span, span_warnings = gauge_span(cut, part.span_teeth)
    pins, pin_warnings = gauge_over_pins(cut, part.pin_diameter_mm)
    return Shape(
        gear=gear,
        hob=hob,
        cut=cut,
        profile_start_roll_mm=start_roll_mm,
        profile_end_roll_mm=gear.roll_mm(gear.tip_radius_mm),
        profile_error_mm=cut.profile_error_mm if round(UM_PER_MM * cut.hob_form_mm, 6) else None,
        fixed=_characteristics(job, cut, required) | _interference(job, cut, mesh),
        details=_sizes(cut)
        | {
            "profile_start_diameter_mm": 2 * gear.radius_at_roll_mm(start_roll_mm),
            "span": span,
            "over_pins": pins,
            "mesh": _mesh_details(gear, mesh) if mesh else None,
            "hob": _hob_details(job, hob, cut),
            "hob_form_um": round(UM_PER_MM * cut.hob_form_mm, 6),
            "tooth_outline_mm": _compact(cut.outline_mm()),
        },
        assumptions=hob_assumptions(job.tool, hob) + _limit_assumptions(job, cut, required),
        warnings=_warnings(job, cut, mesh, required) + span_warnings + pin_warnings,
    )


def _compact(points_mm: Floats) -> Any:
    return (np.round(points_mm, OUTLINE_DECIMALS) + 0.0).tolist()  # the sum clears -0.0


def _hob_details(job: HobbingJob, hob: HobShape, cut: HobCut) -> dict[str, Any]:
    lead_rad = hob.lead_angle_rad * (1 if job.tool.hand == "right" else -1)
    return {
        "tip_diameter_mm": 2 * hob.tip_radius_mm,
        "reference_diameter_mm": 2 * hob.radius_mm,
        "lead_angle_deg": degrees(hob.lead_angle_rad),
        "swivel_deg": degrees(lead_rad - cut.rolling_helix_angle_rad),
        "axial_profile_mm": _compact(hob.thread.axial_profile_mm()),
        "normal_profile_mm": _compact(hob.thread.normal_profile_mm()),
    }


def _characteristics(job: HobbingJob, cut: HobCut, required: Requirement | None) -> dict[str, Fixed]:
    fixed = root.fixed_characteristics(cut, required)
    if job.tool.addendum_factor is not None and job.tool.tip_radius_mm is not None:
        return fixed
    could_undercut = cut.is_undercut or replace(cut.flat_rack, corner_radius_mm=0.0).is_undercut
    in_doubt = fixed.keys() & {"form_diameter", "undercut" if could_undercut else ""}
    return fixed | {name: replace(fixed[name], basis="assumed") for name in in_doubt}


def _interference(job: HobbingJob, cut: HobCut, mesh: Mesh | None) -> dict[str, Fixed]:
    """An auxiliary flank leaves metal where a plain hob leaves room for the mate's tip."""
    if mesh is None or job.part.mate is None or job.tool.auxiliary_flank is None:
        return {}
    swept = swept_by_mate(cut.gear, mate_gear(cut.gear, job.part.mate), mesh.centre_distance_mm)
    overlap_um = max(-UM_PER_MM * least_clearance(cut.fillet(FILLET_POINTS), swept).least_mm, 0.0)
    text = "The mate's tip runs into the fillet. Use a smaller auxiliary angle; twin design-hob finds those that work."
    advice = [Advice(field="tool.auxiliary_flank", text=text)]
    return by_name(Fixed(MATE_INTERFERENCE, overlap_um, Limit(0.1, "the mate's tip must clear"), advice=advice))


def _profile_start_roll_mm(cut: HobCut, required: Requirement | None) -> float:
    gear = cut.gear
    wanted_mm = required.roll_mm if required else gear.rack_contact_roll_mm(gear.module_mm)
    return wanted_mm if cut.form_roll_mm < wanted_mm < gear.roll_mm(gear.top_radius_mm) else cut.form_roll_mm


def _sizes(cut: HobCut) -> dict[str, Any]:
    gear, rack, undercut_mm = cut.gear, cut.flat_rack, cut.undercut_radius_mm
    return {
        "reference_diameter_mm": 2 * gear.radius_mm,
        "base_diameter_mm": 2 * gear.base_radius_mm,
        "base_radius_mm": gear.base_radius_mm,
        "tip_diameter_mm": 2 * gear.tip_radius_mm,
        "root_diameter_mm": 2 * cut.root_radius_mm,
        "form_diameter_mm": 2 * cut.form_radius_mm,
        "tip_thickness_mm": gear.normal_thickness_mm(gear.tip_radius_mm),
        "undercut": {
            "present": cut.is_undercut,
            "radius_mm": undercut_mm,
            "diameter_mm": undercut_mm and 2 * undercut_mm,
            "flat_rack_radius_mm": rack.form_radius_mm if rack.is_undercut else None,
            "cusp_radius_mm": cut.cusp_radius_mm,
            "idle_flank_height_mm": cut.idle_flank_height_mm,
            "min_profile_shift": cut.min_profile_shift,
        },
    }


def _mesh_details(gear: InvoluteGear, mesh: Mesh) -> dict[str, float]:
    return {
        "centre_distance_mm": mesh.centre_distance_mm,
        "lowest_contact_diameter_mm": 2 * gear.radius_at_roll_mm(mesh.lowest_roll_mm),
        "contact_ratio": mesh.contact_ratio,
    }


def _typed_undercut_limit_um(job: HobbingJob) -> float | None:
    return job.part.tolerance.limits.get("undercut") if job.part.tolerance else None


def _limit_assumptions(job: HobbingJob, cut: HobCut, required: Requirement | None) -> list[Assumption]:
    if not cut.is_undercut or required or _typed_undercut_limit_um(job) is not None:
        return []
    text = (
        f"With no form diameter or mate given, undercut is allowed up to {root.DEFAULT_UNDERCUT_FACTOR} module "
        "above the base circle."
    )
    if root.undercut_is_meant(cut):
        text = "A protuberance is meant to undercut. With no form diameter or mate given, that is not judged."
    return [Assumption(field="part.form_diameter_mm", text=text)]


def _warnings(job: HobbingJob, cut: HobCut, mesh: Mesh | None, required: Requirement | None) -> list[str]:
    warnings = tip_warnings(cut.gear)
    if cut.hob.has_protuberance:
        warnings.append(
            f"The protuberance undercuts on purpose, up to a diameter of {2 * cut.form_radius_mm:.3f} mm as hobbed; "
            "finishing would lower that. A form diameter or a mate sets its limit."
        )
    if job.tool.tip_radius_mm is None:
        warnings += root.assumed_corner_warnings(cut, required, _typed_undercut_limit_um(job))
    if job.tool.auxiliary_flank and not mesh:
        warnings.append("An auxiliary flank can leave metal in the mate's way. Give part.mate to check that.")
    if mesh:
        warnings += mesh.warnings
    if mesh and required and mesh.lowest_roll_mm < required.roll_mm:
        lowest_mm = 2 * cut.gear.radius_at_roll_mm(mesh.lowest_roll_mm)
        warnings.append(
            f"The mate reaches down to a diameter of {lowest_mm:.3f} mm, below the drawing's form diameter, which is "
            f"what is judged. The true involute starts at {2 * cut.form_radius_mm:.3f} mm."
        )
    return warnings
