"""A job's wheel and hob as geometry, and the refusals of a job that the machine cannot cut."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, product
from typing import Any

import numpy as np

from twin.base.problems import Fault, InputError
from twin.base.remarks import Assumption
from twin.geometry.hob.tooth import ToothError
from twin.geometry.worm_wheel.remedies import LARGEST_SHIFT
from twin.geometry.worm_wheel.wheel import WormWheel
from twin.parts.worm_wheel import Wheel
from twin.processes.wheel_hobbing.specs import WheelJob

ASSUMED_CLEARANCE_FACTOR = 0.2
LARGEST_CLEARANCE_FACTOR = 0.4
LIKELY_CLEARANCE_FACTORS = (0.157, 0.3)
LIKELY_CORNER_FACTORS = (0.0, 0.3)
ASSUMED_CORNER_FACTORS = (0.2, 0.15, 0.1, 0.05, 0.0)
FEWEST_ASSUMED_GASHES = 10
ASSUMED_TIP_CLEARANCE_DEG = 10
# Drawings round their diameters.
ROUNDING_MM = 0.005
MORE_TOOTH = "raise the profile shift, or use more teeth or a hob with a shorter addendum"


def wheel_of(job: WheelJob) -> WormWheel:
    """Raises `InputError` for a job that cannot work."""
    part, worm = job.part, job.part.worm
    flank = worm.surface()
    centres_mm = _centre_distance_mm(part)
    throat_mm, outside_mm = _blank_radii_mm(part, centres_mm)
    wheel = WormWheel(
        flank,
        part.teeth,
        centres_mm,
        hob_tip_radius_mm=flank.screw.reference_radius_mm + _hob_addendum_mm(job),
        corner_radius_mm=0.0,
        face_width_mm=part.face_width_mm,
        throat_radius_mm=throat_mm,
        outside_radius_mm=outside_mm,
        hand=1 if worm.hand == "right" else -1,
    )
    if wheel.root_radius_mm <= 0:
        raise InputError(shift_field(part), f"the hob's tip would reach the wheel's axis; {MORE_TOOTH}")
    if faults := _capacity_faults(job, wheel):
        raise InputError.of(faults)
    wheel = _with_corner(job, wheel)
    radii_mm = np.linspace(wheel.root_radius_mm, min(wheel.pitch_radius_mm, throat_mm), 50)
    thickness_mm = wheel.tooth_thickness_mm(0.0, radii_mm)
    if thickness_mm.min() <= 0 < thickness_mm[-1]:
        raise InputError(
            shift_field(part), f"the undercuts of the two flanks would cut the tooth through; {MORE_TOOTH}"
        )
    return wheel


def gashes_of(job: WheelJob) -> int:
    """If not given, a count that puts the starts' edges out of step, which harms pitch; in a what-if study, in step."""
    starts = job.part.worm.starts
    shared = starts if job.options.assume == "perfect" else 1
    return job.tool.gashes or next(n for n in count(FEWEST_ASSUMED_GASHES) if math.gcd(n, starts) == shared)


def shift_field(part: Wheel) -> str:
    return "part.centre_distance_mm" if part.centre_distance_mm else "part.profile_shift"


def _centre_distance_mm(part: Wheel) -> float:
    screw = part.worm.screw()
    unshifted_mm = screw.reference_radius_mm + part.teeth * screw.axial_module_mm / 2
    if part.centre_distance_mm is None:
        return part.centres_mm
    shift = (part.centre_distance_mm - unshifted_mm) / screw.axial_module_mm
    if abs(shift) > LARGEST_SHIFT:
        raise InputError(
            "part.centre_distance_mm",
            f"{part.centre_distance_mm:g} mm needs a profile shift of {shift:.3g}, beyond ±{LARGEST_SHIFT}; "
            f"without a shift this drive's centre distance is {unshifted_mm:.3f} mm",
        )
    return part.centre_distance_mm


def _blank_radii_mm(part: Wheel, centres_mm: float) -> tuple[float, float]:
    worm, screw = part.worm, part.worm.screw()
    datum_mm = centres_mm - screw.reference_radius_mm
    throat_mm = datum_mm + min(worm.addendum_mm, worm.dedendum_mm)
    field = "part.throat_diameter_mm" if part.throat_diameter_mm else "part.outside_diameter_mm"
    if part.throat_diameter_mm:
        throat_mm = part.throat_diameter_mm / 2
    elif part.outside_diameter_mm:
        throat_mm = min(throat_mm, part.outside_diameter_mm / 2)
    lowest_mm, highest_mm = datum_mm - worm.addendum_mm, datum_mm + worm.dedendum_mm
    if not lowest_mm < throat_mm <= highest_mm + ROUNDING_MM:
        raise InputError(
            field,
            f"a throat of {2 * throat_mm:g} mm must lie between {2 * lowest_mm:.3f} mm, where the worm's tip just "
            f"reaches it, and {2 * highest_mm:.3f} mm, where it touches the worm's root",
        )
    if part.outside_diameter_mm is None:
        return throat_mm, throat_mm + min(screw.axial_module_mm, centres_mm - throat_mm) / 2
    if not throat_mm <= part.outside_diameter_mm / 2 < centres_mm:
        raise InputError(
            "part.outside_diameter_mm",
            f"{part.outside_diameter_mm:g} mm must lie between the throat diameter, {2 * throat_mm:.3f} mm, "
            f"and twice the centre distance, {2 * centres_mm:.3f} mm",
        )
    return throat_mm, part.outside_diameter_mm / 2


def _hob_addendum_mm(job: WheelJob) -> float:
    worm, factor = job.part.worm, job.tool.addendum_factor
    if factor is None and (root_mm := job.part.root_diameter_mm):
        drawn_mm = job.part.centres_mm - worm.screw().reference_radius_mm - root_mm.middle / 2
        if worm.addendum_mm < drawn_mm <= worm.addendum_mm + LARGEST_CLEARANCE_FACTOR * worm.module_mm:
            return drawn_mm
    if factor is None:
        return worm.addendum_mm + ASSUMED_CLEARANCE_FACTOR * worm.module_mm
    if factor * worm.module_mm < worm.addendum_mm:
        raise InputError(
            "tool.addendum_factor",
            f"{factor:g} is less than the worm's {'' if worm.addendum_factor else 'assumed '}addendum factor of "
            f"{worm.addendum_mm / worm.module_mm:g}, so the worm's tip would run into the wheel's root",
        )
    return factor * worm.module_mm


def _with_corner(job: WheelJob, sharp: WormWheel) -> WormWheel:
    if objection := _tooth_objection(sharp):
        raise InputError("tool.addendum_factor", f"the hob's tooth cannot be this tall: {objection}")
    if job.tool.tip_radius_mm is None:
        module_mm = job.part.worm.module_mm
        trials = (replace(sharp, corner_radius_mm=factor * module_mm) for factor in ASSUMED_CORNER_FACTORS)
        return next(wheel for wheel in trials if not _tooth_objection(wheel))
    wheel = replace(sharp, corner_radius_mm=job.tool.tip_radius_mm)
    if objection := _tooth_objection(wheel):
        raise InputError("tool.tip_radius_mm", f"is too large for the hob's tooth: {objection}")
    return wheel


def _tooth_objection(wheel: WormWheel) -> str | None:
    try:
        _ = wheel.tooth
    except ToothError as error:
        return str(error)
    return None


def _capacity_faults(job: WheelJob, wheel: WormWheel) -> list[Fault]:
    """The hob is not swivelled, so the machine's largest helix angle does not apply."""
    machine, worm = job.machine, job.part.worm
    diameter = "reference_diameter_mm" if worm.reference_diameter_mm else "lead_angle_deg"
    largest_mm = 2 * float(wheel.blank_radius_mm(wheel.face_width_mm / 2))
    demands = [
        ("part.outside_diameter_mm", "diameter", largest_mm, machine.max_diameter_mm),
        ("part.face_width_mm", "face width", wheel.face_width_mm, machine.max_face_width_mm),
        (f"part.worm.{worm.size_field}", "module", worm.module_mm, machine.max_module_mm),
        (f"part.worm.{diameter}", "hob diameter", 2 * wheel.hob_tip_radius_mm, machine.max_hob_diameter_mm),
    ]
    return [
        Fault(field, f"a {what} of {size_mm:g} mm is too large for the machine, which takes up to {most_mm:g} mm")
        for field, what, size_mm, most_mm in demands
        if most_mm is not None and size_mm > most_mm and not math.isclose(size_mm, most_mm)
    ]


def likely_others(job: WheelJob, wheel: WormWheel) -> Iterator[WormWheel]:
    """The wheel with other likely values of the sizes that the job leaves out, alone and together."""
    worm, hob = job.part.worm, job.tool
    worm_tip_mm = wheel.flank.screw.reference_radius_mm + worm.addendum_mm
    likely = {}
    if hob.tip_radius_mm is None:
        likely["corner_radius_mm"] = [factor * worm.module_mm for factor in LIKELY_CORNER_FACTORS]
    if hob.addendum_factor is None and job.part.root_diameter_mm is None:
        likely["hob_tip_radius_mm"] = [worm_tip_mm + factor * worm.module_mm for factor in LIKELY_CLEARANCE_FACTORS]
    if job.part.outside_diameter_mm is None:
        likely["outside_radius_mm"] = [wheel.throat_radius_mm, fullest_blank(wheel).outside_radius_mm]
    for sizes in product(*likely.values()) if likely else ():
        changes: dict[str, Any] = dict(zip(likely, sizes, strict=True))
        other = replace(wheel, **changes)
        if _tooth_objection(other):
            other = replace(other, corner_radius_mm=wheel.corner_radius_mm)
        if other.root_radius_mm > 0 and not _tooth_objection(other):
            yield other


def fullest_blank(wheel: WormWheel) -> WormWheel:
    """A blank that wraps 120° of the worm, which is about the largest in use."""
    return replace(wheel, outside_radius_mm=wheel.centre_distance_mm - wheel.throat_arc_mm / 2)


def assumed_sizes(job: WheelJob, wheel: WormWheel) -> list[Assumption]:
    part, hob = job.part, job.tool
    addendum_factor = _hob_addendum_mm(job) / part.worm.module_mm
    defaults = [
        ("part.throat_diameter_mm", part.throat_diameter_mm, f"{2 * wheel.throat_radius_mm:.3f} mm"),
        ("part.outside_diameter_mm", part.outside_diameter_mm, f"{2 * wheel.outside_radius_mm:.3f} mm"),
        ("tool.addendum_factor", hob.addendum_factor, f"{addendum_factor:.4g} modules"),
        ("tool.tip_radius_mm", hob.tip_radius_mm, f"{wheel.corner_radius_mm:.3g} mm"),
        ("tool.gashes", hob.gashes, f"{gashes_of(job)}"),
        ("tool.tip_clearance_deg", hob.tip_clearance_deg, f"{ASSUMED_TIP_CLEARANCE_DEG}°"),
    ]
    text = "The hob is taken to be made for the middle of the thickness tolerance, at the centre distance."
    thickness = [Assumption(field="part.thickness", text=text)] if part.thickness else []
    return (
        part.worm.assumptions("part.worm")
        + thickness
        + [
            Assumption(field=field, text=f"Not given; taken as {value}.")
            for field, given, value in defaults
            if given is None
        ]
    )
