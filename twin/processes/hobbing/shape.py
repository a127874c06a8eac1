"""The nominal tooth that the real hob cuts on a faultless machine, with its sizes and fixed characteristics."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.options import JobOptions
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.base.reuse import reused
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.tooth import ToothError
from twin.geometry.solving import ConvergenceError
from twin.machines.hob.shape import HobShape, hob_assumptions, unfit_tooth
from twin.machines.hobber.specs import Hobber
from twin.parts.gear.figures import mesh_sizes
from twin.parts.gear.gauging import gauge_over_pins, gauge_span, unmeasurable_thickness
from twin.parts.gear.involute import default_undercut_assumptions
from twin.parts.gear.running import mate_assumptions, running_warnings
from twin.parts.gear.tip import tip_warnings
from twin.parts.gear.tooth import CutTooth
from twin.processes.hobbing.specs import HobbingJob, HobbingSetup
from twin.processes.hobbing.tooth import figures, fit, root, tip
from twin.processes.hobbing.tooth.judging import Judged, judge_tooth
from twin.processes.job import Job
from twin.tolerances.limits import Fixed

NEGLIGIBLE_MM = 1e-8
SLOPE_WARNED_UM = 0.5


@dataclass(frozen=True)
class Shape:
    gear: InvoluteGear
    """As the hob generates it: in the hob's own rack, and shifted for thickness and stock. Rolls count on this gear."""
    hob: HobShape
    cut: HobCut
    tooth: CutTooth
    """The finished one."""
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
    fit.require_matching_sizes(job, job.part.gear())
    bare = _bare(job)
    key = (cut_shape, *(each.model_dump_json() for each in (bare.tool, bare.part, bare.setup)))
    try:
        return reused(key, lambda: _cut_shape(bare))
    except ConvergenceError as error:
        raise InputError("part", f"the tooth's shape could not be solved, so it is not judged ({error})") from error
    except ToothError as error:
        raise unfit_tooth(job.tool, error) from error


def _bare(job: HobbingJob) -> HobbingJob:
    """The job with nothing but what shapes the tooth, so that jobs which differ in the rest can share one shape."""
    feed_mm = job.setup.feed_mm_per_rev if job.part.shoulder else 1
    setup = HobbingSetup(feed_mm_per_rev=feed_mm, stock_mm=job.setup.stock_mm)
    return Job(JobOptions(), Hobber(), job.tool.model_copy(update={"errors": {}}), job.part, setup)


def _cut_shape(job: HobbingJob) -> Shape:
    part, judged = job.part, judge_tooth(job)
    setting, finish, mesh = judged.setting, judged.finish, judged.mesh
    gear = setting.cut.gear
    start_mm, end_mm = _evaluated_radii_mm(judged)
    span, span_warnings = gauge_span(finish.hobbed, part.span_teeth)
    pins, pin_warnings = gauge_over_pins(finish.hobbed, part.pin_diameter_mm)
    return Shape(
        gear=gear,
        hob=setting.hob,
        cut=setting.cut,
        tooth=finish.tooth,
        profile_start_roll_mm=gear.roll_mm(start_mm),
        profile_end_roll_mm=gear.roll_mm(end_mm),
        profile_error_mm=_profile_error(judged, start_mm, end_mm),
        fixed=judged.fixed,
        details=figures.tooth_sizes(setting, finish)
        | {"profile_start_diameter_mm": 2 * start_mm}
        | figures.thickness_sizes(setting, finish)
        | {"span": span, "over_pins": pins, "mesh": mesh_sizes(mesh) if mesh else None}
        | figures.hob_sizes(setting),
        assumptions=[
            *hob_assumptions(job.tool, setting.hob),
            *tip.assumptions(setting),
            *_limit_assumptions(judged),
            *_stock_assumptions(job),
            *(mate_assumptions(part, mesh) if mesh else ()),
        ],
        warnings=_warnings(judged) + span_warnings + pin_warnings + unmeasurable_thickness(finish.tooth, part),
    )


def _evaluated_radii_mm(judged: Judged) -> tuple[float, float]:
    drawn, form_mm, required = judged.setting.job.part.gear(), judged.setting.cut.form_radius_mm, judged.required
    end_mm = drawn.radius_at_roll_mm(judged.finish.profile.evaluation_end_roll_mm)
    if end_mm <= form_mm * (1 + 1e-6):  # the chamfer takes the whole flank
        end_mm = judged.setting.finished.top_radius_mm
    wanted_mm = drawn.radius_at_roll_mm(
        max(required.roll_mm if required else drawn.rack_contact_roll_mm(drawn.module_mm), 0)
    )
    return wanted_mm if form_mm < wanted_mm < end_mm else form_mm, end_mm


def _profile_error(judged: Judged, start_mm: float, end_mm: float) -> Callable[[Floats], Floats] | None:
    """Zero at the pitch point, where the thickness is set."""
    profile, generated = judged.finish.profile, judged.setting.cut.gear
    if np.ptp(profile.deviation_mm) < NEGLIGIBLE_MM:
        return None
    gear = profile.gear
    radii_mm = np.hypot(gear.base_radius_mm, profile.rolls_mm)

    def error_mm(roll_mm: Floats) -> Floats:
        return np.interp(np.hypot(generated.base_radius_mm, roll_mm), radii_mm, profile.deviation_mm)

    first_mm, last_mm, pitch_mm = map(generated.roll_mm, (start_mm, end_mm, gear.radius_mm))
    at_pitch_mm = error_mm(np.array(pitch_mm if first_mm <= pitch_mm <= last_mm else (first_mm + last_mm) / 2))
    return lambda roll_mm: error_mm(roll_mm) - at_pitch_mm


def _typed_undercut_limit_um(job: HobbingJob) -> float | None:
    limit = job.part.limits().get("undercut")
    return limit.upper if limit else None


def _limit_assumptions(judged: Judged) -> list[Assumption]:
    cut = judged.setting.cut
    assumptions = default_undercut_assumptions(judged.setting.job.part) if cut.is_undercut else []
    if not root.undercut_is_meant(cut):
        return assumptions
    text = (
        "A protuberance is meant to undercut. With no form diameter or mate given, it may take up to "
        f"{root.MOST_LOST_PERCENT} % of the flank's working height."
    )
    return [each.model_copy(update={"text": text}) for each in assumptions]


def _stock_assumptions(job: HobbingJob) -> list[Assumption]:
    if not job.setup.stock_mm or job.part.thickness:
        return []
    text = "With no tooth thickness given, the stock is counted from teeth with no allowance for backlash."
    return [Assumption(field="part.thickness", text=text)]


def _warnings(judged: Judged) -> list[str]:
    setting, mesh, required = judged.setting, judged.mesh, judged.required
    job, gear, form_mm = setting.job, setting.finished, 2 * judged.finish.tooth.form_radius_mm
    profile = judged.finish.profile
    warnings = (
        tip_warnings(profile.tip_thickness_mm, gear.module_mm) + profile.warnings() + tip.stub_hob_warnings(setting)
    )
    excess = fit.base_pitch_excess(job.tool, job.part)
    if (slope_um := UM_PER_MM * abs(excess) * np.ptp(profile.rolls_mm)) > SLOPE_WARNED_UM:
        warnings.append(
            f"The hob's base pitch is {100 * abs(excess):.3f} % {'longer' if excess > 0 else 'shorter'} than the "
            f"gear's. That slopes the whole involute by {slope_um:.1f} µm, which counts in the profile."
        )
    if setting.cut.hob.has_protuberance and not setting.stock_mm:
        warnings.append(
            f"The protuberance undercuts on purpose, up to a diameter of {form_mm:.3f} mm as hobbed. "
            "If the flanks are ground, give the stock, and what is left after grinding is judged."
        )
    if job.tool.tip_radius_mm is None:
        warnings += root.assumed_corner_warnings(setting, required, _typed_undercut_limit_um(job))
    if job.tool.auxiliary_flank and not mesh:
        warnings.append("An auxiliary flank can leave metal in the mate's way. Give the mate to have that judged.")
    if mesh:
        warnings += running_warnings(mesh)
    if mesh and required and mesh.lowest_roll_mm < required.roll_mm:
        warnings.append(
            f"The mate reaches down to a diameter of {2 * gear.radius_at_roll_mm(mesh.lowest_roll_mm):.3f} mm, below "
            f"the drawing's form diameter. The true involute starts at {form_mm:.3f} mm."
        )
    return warnings
