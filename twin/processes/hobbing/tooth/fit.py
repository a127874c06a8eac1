"""The refusals of a hobbing job: a hob that does not match, a gear too large for the machine, or no tooth left."""

from math import cos, isclose, radians, sin

from twin.base.problems import Fault, InputError
from twin.geometry.gear import InvoluteGear
from twin.geometry.hob.cut import HobCut
from twin.machines.hob.specs import Hob
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.hobbing.specs import HobbingJob

MATCH_TOLERANCE = 1e-4
# Wide enough for a module that is rounded to two decimals, such as 2.12 for 12 DP.
BASE_PITCH_TOLERANCE = 2e-3
STEEPEST_ROLLING_DEG = 70


def require_matching_sizes(job: HobbingJob, gear: InvoluteGear) -> None:
    if gear.internal:
        raise InputError("part.internal", "a hob cannot cut an internal gear; use a shaper and a shaper cutter")
    if faults := _rack_faults(job.tool, job.part) + _capacity_faults(job, gear):
        raise InputError.of(faults)


def base_pitch_excess(hob: Hob, part: CylindricalGear) -> float:
    """By what share the hob's base pitch, π mn cos αn, exceeds the gear's."""
    hob_mm, part_mm = (each.module_mm * cos(radians(each.normal_pressure_angle_deg)) for each in (hob, part))
    return hob_mm / part_mm - 1


def _rack_faults(hob: Hob, part: CylindricalGear) -> list[Fault]:
    hob_deg, part_deg = hob.normal_pressure_angle_deg, part.normal_pressure_angle_deg
    if abs(base_pitch_excess(hob, part)) <= BASE_PITCH_TOLERANCE:
        if sin(radians(part.helix_angle_deg)) * hob.module_mm / part.module_mm < sin(radians(STEEPEST_ROLLING_DEG)):
            return []
        return [Fault("tool.normal_pressure_angle_deg", f"a {hob_deg:g}° hob cannot roll on so steep a helix")]
    faults, rule = [], "they must match, or give the same base pitch"
    if not isclose(hob.module_mm, part.module_mm, rel_tol=MATCH_TOLERANCE):
        message = f"the hob's module is {hob.module_mm:g} mm and the gear's is {part.module_mm:g} mm; {rule}"
        faults.append(Fault(f"tool.{_module_field(hob)}", message))
    if not isclose(hob_deg, part_deg, rel_tol=MATCH_TOLERANCE):
        message = f"the hob's pressure angle is {hob_deg:g}° and the gear's is {part_deg:g}°; {rule}"
        faults.append(Fault("tool.normal_pressure_angle_deg", message))
    return faults


def _module_field(rack: Hob | CylindricalGear) -> str:
    return "normal_module_mm" if rack.normal_module_mm else "normal_diametral_pitch"


def _capacity_faults(job: HobbingJob, gear: InvoluteGear) -> list[Fault]:
    machine, part = job.machine, job.part
    demands = [
        ("part.tip_diameter_mm", "tip diameter", 2 * gear.tip_radius_mm, machine.max_diameter_mm, " mm"),
        ("part.face_width_mm", "face width", part.face_width_mm, machine.max_face_width_mm, " mm"),
        (f"part.{_module_field(part)}", "module", part.module_mm, machine.max_module_mm, " mm"),
        ("part.helix_angle_deg", "helix angle", part.helix_angle_deg, machine.max_helix_angle_deg, "°"),
        ("tool.tip_diameter_mm", "hob diameter", job.tool.tip_diameter_mm, machine.max_hob_diameter_mm, " mm"),
    ]
    return [
        Fault(field, f"a {what} of {size:g}{unit} is too large for the machine, which takes up to {most:g}{unit}")
        for field, what, size, most, unit in demands
        if most is not None and size > most and not isclose(size, most)
    ]


def require_a_tooth(cut: HobCut, part: CylindricalGear) -> None:
    gear = cut.gear
    remedy = "raise the profile shift, or use more teeth or a hob with a shorter addendum"
    if cut.root_radius_mm <= 0:
        raise InputError("part.profile_shift", f"the hob's tip would reach the gear's axis; {remedy}")
    if part.tip_diameter_mm and gear.tip_radius_mm <= max(cut.root_radius_mm, gear.base_radius_mm):
        raise InputError(
            "part.tip_diameter_mm",
            f"{part.tip_diameter_mm:g} mm must be above both the root diameter, {2 * cut.root_radius_mm:.3f} mm, "
            f"and the base diameter, {2 * gear.base_radius_mm:.3f} mm",
        )
    if cut.is_undercut and cut.fillet(400).angle_rad.min() <= 0:
        raise InputError("part.profile_shift", f"the undercuts of the two flanks would cut the tooth through; {remedy}")
    if not cut.has_involute or cut.form_roll_mm >= gear.roll_mm(gear.top_radius_mm) - 1e-6 * gear.module_mm:
        tip_is_at_fault = part.tip_diameter_mm and cut.form_radius_mm < gear.pointed_radius_mm
        raise InputError(
            "part.tip_diameter_mm" if tip_is_at_fault else "part.profile_shift",
            f"no involute would be left: it would start at a diameter of {2 * cut.form_radius_mm:.3f} mm, "
            f"and the tooth ends at {2 * gear.top_radius_mm:.3f} mm",
        )


def require_a_finished_tooth(finished: InvoluteGear, cut: HobCut) -> None:
    if finished.top_radius_mm <= cut.form_radius_mm:
        raise InputError("setup.stock_mm", "grinding off so much would leave no tooth above the fillet")
