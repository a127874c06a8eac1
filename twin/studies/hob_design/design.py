"""Design a hob's auxiliary flank: a steeper flank at the tip, which ends the undercut of a gear with few teeth.

The idea is from Ravska and Okhrimenko, "Terms Undercutting Gears When Handling Worm Mills".
"""

from dataclasses import replace
from itertools import groupby
from math import ceil, floor, pi, sin
from typing import cast

import numpy as np

from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.geometry.hob.cut import HobCut
from twin.geometry.solving import ConvergenceError, last_true
from twin.machines.hob.specs import AuxiliaryFlank
from twin.parts.gear.drawing import CylindricalGear, Mate
from twin.parts.gear.involute import required_involute
from twin.parts.gear.mate import Mesh, mesh_with
from twin.parts.gear.running import running_faults
from twin.processes.hobbing.shape import Shape, cut_shape
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.job import AnyJob
from twin.studies.hob_design.answer import AngleRange, HobDesign, Trial
from twin.studies.hob_design.trial import GearPair

BLEND_FACTOR = 0.1
# In modules: how far the lowest auxiliary flank starts above the hob's point that cuts the cusp.
CUSP_MARGIN_FACTOR = 0.005
STEEPEST_DEG = 70
GAP_POINTS = 120
OBSTACLE_TEXTS = {
    "undercut": "the hob still undercuts",
    "no_tip": "the hob's tooth has no room for its tip",
    "interference": "the mate's tip hits the fillet",
    "form_diameter": "the involute starts too high",
}


def design_hob(job: AnyJob) -> HobDesign:
    """The height and the pressure angles of an auxiliary flank that ends the undercut and clears the mate."""
    if not isinstance(job.part, CylindricalGear):
        raise InputError("part.kind", f"an auxiliary flank is designed for a cylindrical_gear, not a {job.part.kind}")
    try:
        return _design(cast(HobbingJob, job))
    except ConvergenceError as error:
        raise InputError("part", f"the tooth's shape could not be solved, so there is no design ({error})") from error


def _design(job: HobbingJob) -> HobDesign:
    """Cut the gear with the plain hob, search if that undercuts, and try the job's own auxiliary flank."""
    plain_tool = job.tool.model_copy(update={"auxiliary_flank": None, "protuberance": None})
    shape = cut_shape(replace(job, tool=plain_tool, setup=job.setup.model_copy(update={"stock_mm": None})))
    assumptions = [each for each in shape.assumptions if each.field.startswith("tool.")]
    warnings = ["The hob's protuberance, which undercuts on purpose, is left out."] if job.tool.protuberance else []
    if job.setup.stock_mm:
        warnings.append("The stock for grinding is left out: the flank is designed for a hob that cuts to size.")
    own = job.tool.auxiliary_flank
    reason = "A plain hob does not undercut this gear, so it needs no auxiliary flank."
    answer = HobDesign(outcome="not_needed", reason=reason)
    if not shape.cut.is_undercut and own is None:
        return answer.model_copy(update={"assumptions": assumptions, "warnings": warnings})

    mesh = _mesh(job.part, shape)
    pair = _gear_pair(job.part, shape, mesh)
    if shape.cut.is_undercut:
        answer = _search(pair, job.tool.normal_pressure_angle_deg)
    context = {
        "centre_distance_mm": pair.centre_distance_mm,
        "idle_flank_height_mm": shape.cut.idle_flank_height_mm,
        "stated": pair.trial(own) if own else None,
        "assumptions": assumptions + _mate_assumptions(job.part, pair),
        "warnings": warnings + answer.warnings + _mesh_warnings(job.part, mesh, answer.recommended),
    }
    return answer.model_copy(update=context)


def _mate_of(part: CylindricalGear) -> Mate:
    """The stated mate, or else an equal gear."""
    return part.mate or Mate(teeth=part.teeth, profile_shift=part.profile_shift, tip_diameter_mm=part.tip_diameter_mm)


def _mesh(part: CylindricalGear, shape: Shape) -> Mesh:
    stand_in = "is required, since an equal gear cannot stand in for it"
    try:
        mesh = mesh_with(shape.tooth, part.gear(), _mate_of(part))
    except InputError as error:  # a stated mate has passed already
        raise InputError("part.mate", f"{stand_in}: {error.faults[0].message}") from error
    if (overlap_mm := round(-mesh.root_clearance_mm, 5)) > 0:
        message = f"the mate's tip would run {overlap_mm:.3f} mm into this gear's root"
        if part.mate:
            raise InputError("part.mate.tip_diameter_mm", message)
        raise InputError("part.mate", f"{stand_in}: {message}")
    return mesh


def _gear_pair(part: CylindricalGear, shape: Shape, mesh: Mesh) -> GearPair:
    drawn = part.gear()
    required = required_involute(drawn, part, mesh)
    return GearPair(
        shape.cut,
        shape.hob.tip_clearance_rad,
        mesh.mate,
        mesh.centre_distance_mm,
        required.roll_mm if required else mesh.lowest_roll_mm,
        mate_is_equal=mesh.mate == replace(drawn, helix_angle_rad=mesh.mate.helix_angle_rad),
    )


def _heights_mm(plain: HobCut) -> list[float]:
    """The heights to try, in order.

    First the idle height, the part of the plain flank that leaves no involute, which gives the thickest root. Then the
    least height that ends the undercut, which leaves the most involute and the most room for the mate.
    """
    gear, idle_mm = plain.gear, plain.idle_flank_height_mm
    cusp_mm = idle_mm - plain.form_roll_mm * sin(gear.transverse_pressure_angle_rad)
    # That holds for a straight outline. The bowed one of a ZA, ZN or ZK hob can cut its cusp higher up.
    corner_mm = plain.hob.corner_radius_mm * (1 - sin(gear.normal_pressure_angle_rad))
    cusp_mm = max(cusp_mm, corner_mm + (plain.min_profile_shift - gear.profile_shift) * gear.module_mm)
    least_mm = cusp_mm + CUSP_MARGIN_FACTOR * gear.module_mm
    return sorted({ceil(height_mm * 1000) / 1000 for height_mm in (max(idle_mm, least_mm), least_mm)}, reverse=True)


def _search(pair: GearPair, main_deg: float) -> HobDesign:
    """The design at the first height where some angle works. The middle of the range is recommended."""
    plain, heights_mm = pair.trial(None), _heights_mm(pair.plain)
    for height_mm in heights_mm:
        angles, trials = _angle_range(pair, height_mm, main_deg)
        if angles:
            break
    else:
        reason = _why_none(pair, trials)
        return HobDesign(outcome="none_works", reason=reason, height_mm=height_mm, plain=plain, trials=trials)

    middle_deg = (angles.least_deg + angles.greatest_deg) / 2
    flank = _flank(pair, height_mm, round(middle_deg, 0 if angles.greatest_deg - angles.least_deg >= 2 else 1))
    best = pair.trial(flank)
    lowered = f"No angle works at the idle height of {heights_mm[0]:g} mm, so the flank is as low as the cusp allows."
    return HobDesign(
        outcome="designed",
        reason=_summary(flank, angles, plain, best),
        height_mm=height_mm,
        angles=angles,
        recommended=best,
        side_clearance_gain_deg=best.side_clearance_deg - plain.side_clearance_deg,
        gap_outline_mm=_gap_mm(pair.cut(flank)),
        plain=plain,
        trials=trials,
        warnings=[lowered] if height_mm < heights_mm[0] else [],
    )


def _flank(pair: GearPair, height_mm: float, angle_deg: float) -> AuxiliaryFlank:
    blend_mm = round(BLEND_FACTOR * pair.plain.gear.module_mm, 3)
    return AuxiliaryFlank(height_mm=height_mm, pressure_angle_deg=angle_deg, blend_radius_mm=blend_mm)


def _angle_range(pair: GearPair, height_mm: float, main_deg: float) -> tuple[AngleRange | None, list[Trial]]:
    """The widest range of pressure angles that work, and the trials at whole degrees.

    Angles are counted in tenths of a degree.
    """
    first = floor(round(main_deg * 10, 6)) + 1
    tried: dict[int, Trial] = {}

    def works(tenths: int) -> bool:
        if tenths not in tried:
            tried[tenths] = pair.trial(_flank(pair, height_mm, tenths / 10))
        return not tried[tenths].obstacles

    for tenths in range(ceil(first / 10) * 10, 10 * STEEPEST_DEG + 1, 10):
        if not works(tenths) and "no_tip" in tried[tenths].obstacles:
            break
    whole_degrees = list(tried.values())
    # A range narrower than a degree can only lie where the undercut has just gone.
    free = next((tenths for tenths, trial in tried.items() if "undercut" not in trial.obstacles), None)
    if free is not None and not works(free):
        for tenths in range(max(free - 9, first), free):
            if works(tenths):
                break
    runs = [list(run) for is_good, run in groupby(sorted(tried), works) if is_good]
    if not runs:
        return None, whole_degrees
    run = max(runs, key=len)
    least = last_true(works, run[0], max(run[0] - 10, first - 1))
    greatest = last_true(works, run[-1], min(run[-1] + 10, 10 * STEEPEST_DEG + 1))
    below, above = (tried[tenths].obstacles if tenths in tried else [] for tenths in (least - 1, greatest + 1))
    return AngleRange(least_deg=least / 10, greatest_deg=greatest / 10, below=below, above=above), whole_degrees


def _gap_mm(cut: HobCut) -> list[tuple[float, float]]:
    """The outline of one tooth gap, from tip to tip, centred on the y axis."""
    radius_mm, angle_rad = cut.flank(GAP_POINTS)
    from_middle_rad = pi / cut.gear.teeth - angle_rad
    right = np.column_stack([radius_mm * np.sin(from_middle_rad), radius_mm * np.cos(from_middle_rad)])
    whole = np.vstack([right[::-1] * [-1, 1], [[0, radius_mm[0]]], right]).round(5) + 0.0
    return [(x_mm, y_mm) for x_mm, y_mm in whole.tolist()]


def _summary(flank: AuxiliaryFlank, angles: AngleRange, plain: Trial, best: Trial) -> str:
    ends = [
        f" At {side} angles {OBSTACLE_TEXTS[obstacles[0]]}."
        for side, obstacles in (("smaller", angles.below), ("larger", angles.above))
        if obstacles
    ]
    return (
        f"An auxiliary flank {flank.height_mm:g} mm high avoids the undercut at {angles.least_deg:g}° to "
        f"{angles.greatest_deg:g}°.{''.join(ends)} In the middle, {flank.pressure_angle_deg:g}° raises the side "
        f"clearance from {plain.side_clearance_deg:.1f}° to {best.side_clearance_deg:.1f}°, clears the mate's tip by "
        f"{best.mate_clearance_um:z.1f} µm, and leaves a contact ratio of {best.contact_ratio:.3f}."
    )


def _why_none(pair: GearPair, trials: list[Trial]) -> str:
    """Why no auxiliary flank works, and what to change instead."""
    if pair.lowest_roll_mm < 0:
        return (
            "No auxiliary flank works: the mate's tip reaches past the start of this gear's involute, so it needs the "
            "room that the undercut gives. Raise the profile shift, shorten the mate's tip, or widen the centre "
            "distance."
        )
    free = next((trial for trial in trials if "undercut" not in trial.obstacles), None)
    if free is None:
        return "No auxiliary flank works: the hob undercuts at every angle that fits on it. Raise the profile shift."
    remedy = "use a smaller corner radius" if free.obstacles[0] == "no_tip" else "ask for less involute"
    return (
        f"No auxiliary flank works: before the angle is large enough to end the undercut, "
        f"{OBSTACLE_TEXTS[free.obstacles[0]]}. Raise the profile shift, or {remedy}."
    )


def _mate_assumptions(part: CylindricalGear, pair: GearPair) -> list[Assumption]:
    assumptions = []
    if part.mate is None:
        assumptions.append(Assumption(field="part.mate", text="No mate is given, so it is taken as an equal gear."))
    if _mate_of(part).centre_distance_mm is None:
        text = (
            f"The centre distance is taken as {pair.centre_distance_mm:.3f} mm, which leaves no backlash. "
            "A larger one gives the mate's tip more room."
        )
        assumptions.append(Assumption(field="part.mate.centre_distance_mm", text=text))
    return assumptions


def _mesh_warnings(part: CylindricalGear, mesh: Mesh, recommended: Trial | None) -> list[str]:
    if recommended is None or recommended.form_diameter_mm is None:
        return []
    tooth = replace(mesh.tooth, form_radius_mm=recommended.form_diameter_mm / 2)
    return running_faults(part.model_copy(update={"mate": mesh.spec}), replace(mesh, tooth=tooth))
