"""The nominal wheel that a faultless machine cuts, with its sizes and fixed characteristics."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Advice, Assumption
from twin.geometry.solving import ConvergenceError
from twin.geometry.worm_wheel.lines import knot_offsets_mm, last_holding, surviving_flanks_mm, surviving_span_mm
from twin.geometry.worm_wheel.undercut import singular_points
from twin.geometry.worm_wheel.wheel import WormWheel
from twin.inspection.characteristics import POINTED_TIP
from twin.parts.worm_wheel import Wheel
from twin.processes.wheel_hobbing import fit
from twin.processes.wheel_hobbing.chart import chart
from twin.processes.wheel_hobbing.specs import WheelJob
from twin.processes.wheel_hobbing.undercut import judge_undercut
from twin.tolerances.limits import Fixed, Limit, by_name

THIN_TIP_FACTOR = 0.2
TIP_SECTIONS = 41
SPAN_HALVINGS = 16


@dataclass(frozen=True)
class Shape:
    wheel: WormWheel
    active_hob_radii_mm: tuple[float, float]
    """In the mid-plane: those that leave the tooth's tip, and the lowest flank that the worm touches."""
    fixed: dict[str, Fixed]
    details: dict[str, Any]
    assumptions: list[Assumption]
    warnings: list[str]


def flank_points(job: WheelJob, *, sections: int = 41, points: int = 25) -> Floats:
    """The generated flank that survives on both sides of one gap, without the fillet, as rows of x, y, z in mm.

    The wheel's axis is z, its mid-plane is z = 0, and the gap is centred on +x. The first half of the rows is the +y
    flank, with up to `points` in each of `sections` planes. Raises `InputError` for a job that cannot work.
    """
    with _solving():
        wheel = fit.wheel_of(job)
        _active_hob_radii_mm(job.part, wheel)
        return surviving_flanks_mm(wheel, sections, points)


def cut_shape(job: WheelJob) -> Shape:
    """Raises `InputError` for a job that cannot work."""
    with _solving():
        wheel = fit.wheel_of(job)
        active_mm = _active_hob_radii_mm(job.part, wheel)
        singular, knots_mm = singular_points(wheel), knot_offsets_mm(wheel)
        undercut = judge_undercut(job, wheel, singular)
        offsets_mm = wheel.offsets_mm(TIP_SECTIONS)
        tips_mm = np.maximum(wheel.tooth_thickness_mm(offsets_mm, wheel.blank_radius_mm(offsets_mm)), 0)
        details = _sizes(wheel) | {
            "least_tip_thickness_mm": float(tips_mm.min()),
            "knot_radii_mm": np.hypot(knots_mm, wheel.pitch_line_mm).tolist(),
            "undercut": undercut.details,
            "meshing_mm": chart(wheel, singular, knots_mm),
        }
        return Shape(
            wheel,
            active_mm,
            by_name(undercut.characteristic, _pointed_tip(wheel, active_mm)),
            details,
            fit.assumed_sizes(job, wheel) + undercut.assumptions,
            undercut.warnings + _warnings(job.part, wheel, float(tips_mm.min())),
        )


@contextmanager
def _solving() -> Iterator[None]:
    try:
        yield
    except ConvergenceError as error:
        raise InputError("part", f"the wheel's flank could not be solved, so it is not judged ({error})") from error


def _active_hob_radii_mm(part: Wheel, wheel: WormWheel) -> tuple[float, float]:
    screw = wheel.flank.screw
    _, span_mm = surviving_span_mm(wheel, np.zeros(1), SPAN_HALVINGS)
    worm_tip_mm = screw.reference_radius_mm + part.worm.addendum_mm
    if not span_mm.size or min(span_mm[0, 1], worm_tip_mm) - span_mm[0, 0] < 0.01 * screw.axial_module_mm:
        message = "no flank that meshes with the worm would be left in the mid-plane"
        remedy = fit.MORE_TOOTH if wheel.profile_shift <= 1 else "lower the profile shift"
        raise InputError(fit.shift_field(part), f"{message}; {remedy}")
    return float(span_mm[0, 0]), min(float(span_mm[0, 1]), worm_tip_mm)


def _sizes(wheel: WormWheel) -> dict[str, Any]:
    return {
        "centre_distance_mm": wheel.centre_distance_mm,
        "profile_shift": round(wheel.profile_shift, 9) + 0.0,
        "lead_angle_deg": math.degrees(wheel.flank.screw.lead_angle_rad),
        "reference_diameter_mm": 2 * wheel.pitch_radius_mm,
        "throat_diameter_mm": 2 * wheel.throat_radius_mm,
        "outside_diameter_mm": 2 * wheel.outside_radius_mm,
        "root_diameter_mm": 2 * wheel.root_radius_mm,
        "hob_tip_diameter_mm": 2 * wheel.hob_tip_radius_mm,
    }


def _pointed_tip(wheel: WormWheel, active_hob_radii_mm: tuple[float, float]) -> Fixed:
    limit, throat_mm = Limit(0.0, "the tooth must reach its throat diameter"), np.asarray(wheel.throat_radius_mm)
    if wheel.tooth_thickness_mm(0.0, throat_mm) > 0:
        return Fixed(POINTED_TIP, 0.0, limit)
    lowest_mm = wheel.contact(0.0, active_hob_radii_mm[1]).radius_mm
    point_mm = float(last_holding(lambda at: wheel.tooth_thickness_mm(0.0, at) > 0, lowest_mm, throat_mm))
    text = (
        f"In the mid-plane the tooth comes to a point at a diameter of {2 * point_mm:.3f} mm. "
        "Make the throat diameter smaller than that, or lower the profile shift."
    )
    advice = [Advice(field="part.throat_diameter_mm", text=text)]
    return Fixed(POINTED_TIP, wheel.throat_radius_mm - point_mm, limit, advice=advice)


def _warnings(part: Wheel, wheel: WormWheel, tip_thickness_mm: float) -> list[str]:
    worm, warnings = part.worm, []
    if tip_thickness_mm == 0:
        warnings.append("The tooth comes to a point on part of the face, and may chip.")
    elif tip_thickness_mm < THIN_TIP_FACTOR * worm.module_mm:
        warnings.append(
            f"The tip is only {tip_thickness_mm:.3f} mm thick at its thinnest, under {THIN_TIP_FACTOR} modules, "
            "and may chip."
        )
    if wheel.face_width_mm > 2 * wheel.reach_mm:
        warnings.append(
            f"The hob cuts only {2 * wheel.reach_mm:.2f} mm of the face, so the gaps are closed at the ends."
        )
    if wheel.lowest_hob_radius_mm > wheel.throat_arc_mm:
        warnings.append(
            f"The worm's flank form begins at a diameter of {2 * wheel.lowest_hob_radius_mm:.3f} mm, and the throat "
            "reaches below that. The hob is taken to cut nothing there."
        )
    if wheel.flank_end_mm < wheel.flank.screw.reference_radius_mm + worm.addendum_mm - 1e-9:
        warnings.append("The hob's corner begins below the worm's tip, so that tip may touch the wheel's fillet.")
    return warnings
