"""What makes every bevel gear of a job useless: a pointed tip, undercut, a short roll, or a profile that is far off."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from twin.base.problems import InputError
from twin.base.remarks import Advice, Assumption
from twin.base.units import UM_PER_MM
from twin.geometry.cone import Cone
from twin.geometry.rack_cut import RackCut, largest_corner_radius_mm
from twin.geometry.solving import ConvergenceError
from twin.inspection.characteristics import (
    CRADLE_ROLL,
    POINTED_TIP,
    PROFILE_FORM,
    PROFILE_SLOPE,
    PROFILE_TOTAL,
    SINGLE_PITCH,
    UNDERCUT,
)
from twin.parts.bevel_gear import USUAL_ADDENDUM_FACTOR
from twin.processes.bevel.specs import BevelJob
from twin.tolerances.limits import Fixed, Limit

# In mean normal modules: the value that is assumed, and then other likely ones.
ADDENDUM_FACTORS = (USUAL_ADDENDUM_FACTOR, 0.85)
CLEARANCE_FACTORS = (0.25, 0.15, 0.3)
CORNER_FACTORS = (0.25, 0.1, 0.35)
UNDERCUT_FACTOR = 0.01
# The profile's limit where the drawing has none is the largest of these. All are estimates.
PROFILE_FACTOR = 0.02
PROFILE_PER_SINGLE_PITCH = 2
LEAST_PROFILE_UM = 30
PLAUSIBLE_PROFILE_SHARES = (0.75, 1.5)


@dataclass(frozen=True)
class Tooth:
    """The tooth at mid-face, with every size that the job may leave out."""

    cone: Cone
    clearance_mm: float
    corner_radius_mm: float

    @property
    def cut(self) -> RackCut:
        return RackCut(self.cone.back_cone_gear(), self.cone.half_depth_mm + self.clearance_mm, self.corner_radius_mm)


def fixed_figures(job: BevelJob) -> Iterator[Fixed]:
    """Each is assumed where another likely tooth would turn its verdict."""
    tooth, *others = _likely_teeth(job)
    typed = job.part.tolerance.limits if job.part.tolerance else {}
    figures: list[Callable[[Tooth], Fixed]] = [_pointed_tip, _undercut]
    if swing_deg := job.machine.cradle_swing_deg:
        figures.append(lambda each: _cradle_roll(each.cone, job.tool.diameter_mm / 2, swing_deg))
    for figure_of in figures:
        figure = figure_of(tooth)
        most = typed.get(figure.characteristic.name, figure.limit and figure.limit.upper) or 0
        could_turn = any((figure_of(other).value <= most) != (figure.value <= most) for other in others)
        yield replace(figure, basis="assumed" if could_turn else "computed")


def assumed_sizes(job: BevelJob) -> Iterator[Assumption]:
    tooth = next(_likely_teeth(job))
    if job.part.clearance_factor is None:
        yield Assumption(field="part.clearance_factor", text=f"Not given; taken as {CLEARANCE_FACTORS[0]} modules.")
    if job.tool.tip_radius_mm is None:
        yield Assumption(field="tool.tip_radius_mm", text=f"Not given; taken as {tooth.corner_radius_mm:.3g} mm.")


def profile_limit(job: BevelJob) -> Limit:
    """Beyond this a profile is taken as useless. The drawing's own limit comes first."""
    drawn_um = {name: limit.upper or 0 for name, limit in job.part.limits().items()}
    limit_um = max(
        PROFILE_FACTOR * UM_PER_MM * job.part.module_mm,
        PROFILE_PER_SINGLE_PITCH * drawn_um.get(SINGLE_PITCH.name, 0),
        drawn_um.get(PROFILE_FORM.name, 0) + drawn_um.get(PROFILE_SLOPE.name, 0),
        LEAST_PROFILE_UM,
    )
    least_um, usual_um, most_um = (float(round(share * limit_um)) for share in sorted((1, *PLAUSIBLE_PROFILE_SHARES)))
    return Limit(usual_um, "an estimate of a profile that still meshes", plausible=(least_um, most_um))


def has_profile_limit(job: BevelJob) -> bool:
    return job.part.tolerance is not None and PROFILE_TOTAL.name in job.part.tolerance.limits


def _likely_teeth(job: BevelJob) -> Iterator[Tooth]:
    """First as stated or assumed."""
    part, module_mm, corner_mm = job.part, job.part.module_mm, job.tool.tip_radius_mm
    for addendum, clearance, corner in product(
        [part.addendum_factor] if part.addendum_factor else ADDENDUM_FACTORS,
        CLEARANCE_FACTORS if part.clearance_factor is None else [part.clearance_factor],
        CORNER_FACTORS if corner_mm is None else [corner_mm / module_mm],
    ):
        cone = part.cone(addendum)
        fits_mm = largest_corner_radius_mm(module_mm, cone.normal_pressure_angle, (addendum + clearance) * module_mm)
        yield Tooth(cone, clearance * module_mm, min(corner * module_mm, max(fits_mm, 0)))


def _pointed_tip(tooth: Tooth) -> Fixed:
    gear = tooth.cone.back_cone_gear()
    return Fixed(
        POINTED_TIP,
        gear.tip_radius_mm - gear.top_radius_mm,
        Limit(0, "the tooth must reach its face cone"),
        advice=[Advice(field="part.profile_shift", text="Lower the profile shift or the addendum, or use more teeth.")],
        fault="At mid-face the tooth comes to a point below its tip.",
    )


def _undercut(tooth: Tooth) -> Fixed:
    cut, module_mm = tooth.cut, tooth.cone.normal_module_mm
    try:
        top_mm = cut.form_radius_mm if cut.root_radius_mm > 0 else cut.gear.top_radius_mm
    except ConvergenceError as error:
        raise InputError("part", f"the tooth's root could not be solved, so it is not judged ({error})") from error
    text = f"A profile shift of {math.ceil(100 * cut.min_profile_shift) / 100:g} or more avoids undercut at mid-face."
    return Fixed(
        UNDERCUT,
        UM_PER_MM * (top_mm - cut.gear.base_radius_mm) if cut.is_undercut else 0.0,
        Limit(UNDERCUT_FACTOR * UM_PER_MM * module_mm, f"default of {UNDERCUT_FACTOR} module"),
        advice=[Advice(field="part.profile_shift", text=text)],
        fault="The blades' tips cut away the foot of the flank.",
    )


def _cradle_roll(cone: Cone, cutter_radius_mm: float, swing_deg: float) -> Fixed:
    roll_deg = math.degrees(cone.cradle_roll_rad(cutter_radius_mm))
    text = f"Set the cradle to swing at least {math.ceil(roll_deg)}°."
    return Fixed(
        CRADLE_ROLL,
        roll_deg,
        Limit(swing_deg, "the cradle's swing"),
        cause="cradle_swing",
        advice=[Advice(field="machine.cradle_swing_deg", text=text)],
        fault="The cradle turns back before the flanks are finished.",
    )
