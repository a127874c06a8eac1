"""The cutter as sharpening has left it, set to the drawing's thickness; and the refusals of a job that cannot work."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose, radians, tan

from twin.base.problems import Fault, InputError
from twin.geometry.gear import InvoluteGear
from twin.geometry.mesh import tight_centre_distance_mm
from twin.geometry.pinion_cut import PinionCut, largest_corner_radius_mm
from twin.parts.gear.tooth import CutTooth
from twin.processes.shaping.specs import ShaperCutter, ShapingJob

USUAL_TIP_CLEARANCE_DEG = 6
# In modules.
USUAL_HEIGHT, LEAST_ADDENDUM, MOST_ADDENDUM = 1.25, 0.4, 2.0
MATCH_TOLERANCE, HELIX_MATCH_DEG = 1e-4, 0.01
FILLET_POINTS = 120


@dataclass(frozen=True)
class Setting:
    job: ShapingJob
    cut: PinionCut
    cutter_root_mm: float
    """A radius."""

    @cached_property
    def tooth(self) -> CutTooth:
        cut = self.cut
        return CutTooth(
            cut.gear, cut.root_radius_mm, cut.form_radius_mm, cut.generated_top_radius_mm, cut.fillet(FILLET_POINTS)
        )


def tip_clearance_rad(tool: ShaperCutter) -> float:
    return radians(tool.tip_clearance_deg or USUAL_TIP_CLEARANCE_DEG)


def new_cutter(tool: ShaperCutter, gear: InvoluteGear) -> InvoluteGear:
    """The gear that the new cutter's edges sweep out as it strokes."""
    cutter = replace(
        gear,
        teeth=tool.teeth,
        helix_angle_rad=-gear.sense * gear.helix_angle_rad,
        tip_radius_mm=tool.tip_diameter_mm / 2,
        internal=False,
    )
    by_tip = (cutter.tip_radius_mm - cutter.radius_mm) / gear.module_mm - USUAL_HEIGHT
    return replace(cutter, profile_shift=by_tip if tool.profile_shift is None else tool.profile_shift)


def set_cutter(job: ShapingJob, gear: InvoluteGear) -> Setting:
    """`gear` is the finished one. Raises `InputError` for a cutter that cannot generate it."""
    tool = job.tool
    if faults := list(_mismatches(job)):
        raise InputError.of(faults)
    new, lowered_mm = new_cutter(tool, gear), tool.ground_back_mm * tan(tip_clearance_rad(tool))
    _require_a_cutter(tool, new)
    cutter = replace(
        new, profile_shift=new.profile_shift - lowered_mm / new.module_mm, tip_radius_mm=new.tip_radius_mm - lowered_mm
    )
    if cutter.tip_radius_mm <= cutter.base_radius_mm + 0.1 * cutter.module_mm or cutter.base_half_angle_rad <= 0:
        raise InputError("tool.ground_back_mm", f"{tool.ground_back_mm:g} mm leaves the cutter no involute")
    if gear.internal and (cutter.teeth >= gear.teeth or cutter.tip_radius_mm >= gear.tip_radius_mm):
        raise InputError(
            "tool.teeth",
            f"a cutter of {cutter.teeth} teeth and {2 * cutter.tip_radius_mm:g} mm does not go into this internal "
            f"gear, which has {gear.teeth} teeth and a bore of {2 * gear.tip_radius_mm:g} mm",
        )
    if (distance_mm := tight_centre_distance_mm(gear, cutter)) is None:
        too = "thick for the ring's gaps" if gear.internal else "thin for the gear's gaps"
        raise InputError("tool.profile_shift", f"the cutter's teeth are too {too} at any centre distance")
    cut = PinionCut(gear, cutter, _corner_radius_mm(tool, cutter), distance_mm)
    _require_a_tooth(job, cut)
    root_mm = tool.root_diameter_mm / 2 if tool.root_diameter_mm else new.datum_radius_mm - USUAL_HEIGHT * new.module_mm
    return Setting(job, cut, root_mm - lowered_mm)


def _mismatches(job: ShapingJob) -> Iterator[Fault]:
    tool, part = job.tool, job.part
    if not isclose(tool.module_mm, part.module_mm, rel_tol=MATCH_TOLERANCE):
        field = "tool.normal_module_mm" if tool.normal_module_mm else "tool.normal_diametral_pitch"
        yield Fault(field, f"the cutter's module is {tool.module_mm:g} mm and the gear's is {part.module_mm:g} mm")
    own_deg, part_deg = tool.normal_pressure_angle_deg, part.normal_pressure_angle_deg
    if not isclose(own_deg, part_deg, rel_tol=MATCH_TOLERANCE):
        message = f"the cutter's pressure angle is {own_deg:g}° and the gear's is {part_deg:g}°"
        yield Fault("tool.normal_pressure_angle_deg", message)
    if tool.helix_angle_deg is not None and abs(tool.helix_angle_deg - part.helix_angle_deg) > HELIX_MATCH_DEG:
        message = f"the cutter's helix angle is {tool.helix_angle_deg:g}° and the gear's is {part.helix_angle_deg:g}°"
        yield Fault("tool.helix_angle_deg", message)
    elif part.helix_angle_deg and tool.hand and (tool.hand == part.hand) != bool(part.internal):
        needs = "an internal gear needs its own hand" if part.internal else "an external gear needs the opposite hand"
        yield Fault("tool.hand", f"the cutter is {tool.hand}-handed and the gear is {part.hand}-handed; {needs}")


def _require_a_cutter(tool: ShaperCutter, new: InvoluteGear) -> None:
    addendum = (new.tip_radius_mm - new.datum_radius_mm) / new.module_mm
    is_plausible = LEAST_ADDENDUM <= addendum <= MOST_ADDENDUM and abs(new.profile_shift) <= 3
    if not is_plausible or new.tip_radius_mm <= new.base_radius_mm or new.pointed_radius_mm <= new.tip_radius_mm:
        usual_mm = 2 * (new.radius_mm + ((tool.profile_shift or 0) + USUAL_HEIGHT) * new.module_mm)
        trouble = "would make pointed teeth on" if is_plausible else "does not suit"
        raise InputError(
            "tool.tip_diameter_mm",
            f"{tool.tip_diameter_mm:g} mm {trouble} a cutter of {tool.teeth} teeth with this module, helix angle and "
            f"profile shift; the usual tip diameter is {usual_mm:.2f} mm",
        )
    if tool.root_diameter_mm and not 0 < (new.datum_radius_mm - tool.root_diameter_mm / 2) / new.module_mm < 3:
        usual_mm = 2 * (new.datum_radius_mm - USUAL_HEIGHT * new.module_mm)
        message = f"{tool.root_diameter_mm:g} mm does not suit this cutter; the usual one is {usual_mm:.2f} mm"
        raise InputError("tool.root_diameter_mm", message)


def _corner_radius_mm(tool: ShaperCutter, cutter: InvoluteGear) -> float:
    if tool.tip_radius_mm and tool.tip_radius_mm > (largest_mm := largest_corner_radius_mm(cutter)) + 5e-3:
        message = f"{tool.tip_radius_mm:g} mm does not fit on this cutter's tip, which takes up to {largest_mm:.3f} mm"
        raise InputError("tool.tip_radius_mm", message)
    return min(tool.tip_radius_mm, largest_mm) if tool.tip_radius_mm else 0.0


def _require_a_tooth(job: ShapingJob, cut: PinionCut) -> None:
    gear, machine = cut.gear, job.machine
    field = "part.tip_diameter_mm" if job.part.tip_diameter_mm else "part.profile_shift"
    if cut.root_radius_mm <= 0 or (cut.is_undercut and cut.fillet(FILLET_POINTS).angle_rad.min() <= 0):
        raise InputError("part.profile_shift", "the cutter would cut the teeth through; raise the profile shift")
    if gear.sense * (cut.generated_top_radius_mm - cut.form_radius_mm) < 1e-3 * gear.module_mm:
        raise InputError(
            field,
            f"no involute would be left: it would start at a diameter of {2 * cut.form_radius_mm:.3f} mm, "
            f"and end at {2 * cut.generated_top_radius_mm:.3f} mm",
        )
    for name, what, size_mm in (
        ("max_diameter_mm", "diameter", 2 * max(gear.tip_radius_mm, cut.root_radius_mm)),
        ("max_module_mm", "module", gear.module_mm),
    ):
        if (most_mm := getattr(machine, name)) and round(size_mm, 6) > most_mm:
            message = f"a {what} of {size_mm:g} mm is too large for the machine, which takes up to {most_mm:g} mm"
            raise InputError(f"machine.{name}", message)
