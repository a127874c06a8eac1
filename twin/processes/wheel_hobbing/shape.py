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
from twin.base.units import UM_PER_MM
from twin.geometry.solving import ConvergenceError
from twin.geometry.worm_wheel.lines import knot_offsets_mm, last_holding, surviving_flanks_mm, surviving_span_mm
from twin.geometry.worm_wheel.undercut import singular_points
from twin.geometry.worm_wheel.wheel import Mask, WormWheel
from twin.inspection.characteristics import MATE_INTERFERENCE, POINTED_TIP
from twin.parts.worm_wheel import Wheel
from twin.processes.wheel_hobbing import fit
from twin.processes.wheel_hobbing.chart import chart
from twin.processes.wheel_hobbing.specs import WheelJob
from twin.processes.wheel_hobbing.undercut import judge_undercut
from twin.tolerances.limits import Fixed, Limit, by_name

THIN_TIP_FACTOR = 0.2
RUNS_IN_FACTOR = 0.005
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
        balls = job.part.pin_gauge()
        allowances_um = balls.allowances_um()
        thickness, ball_warnings = balls.for_operator(allowances_um) if allowances_um else ({}, [])
        normal_mm = -allowances_um.middle / UM_PER_MM if allowances_um else 0
        thinning_mm = normal_mm / math.cos(wheel.flank.screw.lead_angle_rad)
        tips_mm = np.maximum(wheel.tooth_thickness_mm(offsets_mm, wheel.blank_radius_mm(offsets_mm)) - thinning_mm, 0)
        details = _sizes(wheel) | ({"thickness": thickness} if thickness else {})
        details |= {
            "least_tip_thickness_mm": float(tips_mm.min()),
            "knot_radii_mm": np.hypot(knots_mm, wheel.pitch_line_mm).tolist(),
            "undercut": undercut.details,
            "meshing_mm": chart(wheel, singular, knots_mm),
        }
        return Shape(
            wheel,
            active_mm,
            by_name(
                undercut.characteristic, _pointed_tip(wheel, active_mm, thinning_mm), *_fillet_interference(job, wheel)
            ),
            details,
            fit.assumed_sizes(job, wheel) + undercut.assumptions,
            undercut.warnings + _warnings(job.part, wheel, float(tips_mm.min())) + ball_warnings,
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


def _pointed_tip(wheel: WormWheel, active_hob_radii_mm: tuple[float, float], thinning_mm: float) -> Fixed:
    limit, throat_mm = Limit(0.0, "the tooth must reach its throat diameter"), np.asarray(wheel.throat_radius_mm)

    def is_blunt(radius_mm: Floats) -> Mask:
        return wheel.tooth_thickness_mm(0.0, radius_mm) > thinning_mm * radius_mm / wheel.pitch_radius_mm

    if is_blunt(throat_mm):
        return Fixed(POINTED_TIP, 0.0, limit)
    point_mm = float(last_holding(is_blunt, wheel.contact(0.0, active_hob_radii_mm[1]).radius_mm, throat_mm))
    text = (
        f"In the mid-plane the tooth comes to a point at a diameter of {2 * point_mm:.3f} mm. "
        "Make the throat diameter smaller than that, or lower the profile shift."
    )
    fault = "The tooth comes to a point below the throat."
    advice = [Advice(field="part.throat_diameter_mm", text=text)]
    return Fixed(POINTED_TIP, wheel.throat_radius_mm - point_mm, limit, advice=advice, fault=fault)


def _fillet_interference(job: WheelJob, wheel: WormWheel) -> list[Fixed]:
    """Only where the hob's corner begins below the worm's tip."""
    worm = job.part.worm
    tip_mm, source = wheel.flank.screw.reference_radius_mm + worm.addendum_mm, "an estimate of what runs in"
    if not (depth_um := UM_PER_MM * wheel.fillet_interference_mm(tip_mm)):
        return []
    limit = Limit(RUNS_IN_FACTOR * UM_PER_MM * worm.module_mm, f"{source}, {RUNS_IN_FACTOR} module")
    most_um = (job.part.tolerance.limits if job.part.tolerance else {}).get(MATE_INTERFERENCE.name, limit.upper or 0)
    others_um = (UM_PER_MM * other.fillet_interference_mm(tip_mm) for other in fit.likely_others(job, wheel))
    text = "Use a hob with a taller tooth or a smaller corner radius, or round the worm's tip."
    return [
        Fixed(
            MATE_INTERFERENCE,
            depth_um,
            limit,
            advice=[Advice(field="tool.tip_radius_mm", text=text)],
            basis="assumed" if any((um <= most_um) != (depth_um <= most_um) for um in others_um) else "computed",
            fault="The hob's corner begins below the worm's tip, which runs into the wheel's fillet.",
        )
    ]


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
    return warnings
