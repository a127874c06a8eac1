"""The sizes of a shaped tooth and of its cutter, for a result's details, and what had to be assumed of them."""

from collections.abc import Iterator
from math import degrees
from typing import Any

from twin.base.remarks import Assumption
from twin.geometry.generating import tooth_outline_mm
from twin.parts.gear.figures import compact, diameters, mesh_sizes
from twin.parts.gear.gauging import sizes_to_gauge
from twin.processes.shaping.tooth.faults import Judged
from twin.processes.shaping.tooth.setting import USUAL_HEIGHT, USUAL_TIP_CLEARANCE_DEG, new_cutter

FLANK_POINTS = 64


def tooth_sizes(judged: Judged) -> dict[str, Any]:
    cut, tooth, part = judged.setting.cut, judged.setting.tooth, judged.setting.job.part
    gear, undercut_mm = cut.gear, cut.form_radius_mm if cut.is_undercut else None
    sizes = diameters(tooth) | {
        "tip_form_diameter_mm": 2 * tooth.tip_form_radius_mm,
        "profile_start_diameter_mm": 2 * gear.radius_at_roll_mm(judged.start_roll_mm),
        "tip_thickness_mm": gear.normal_thickness_mm(gear.tip_radius_mm),
        "undercut": {"present": cut.is_undercut, "diameter_mm": undercut_mm and 2 * undercut_mm},
        "involute_interference": {"present": cut.generated_top_radius_mm != gear.top_radius_mm},
        "mesh": mesh_sizes(judged.mesh) if judged.mesh else None,
        "cutter": {
            "profile_shift": cut.cutter.profile_shift,
            "tip_diameter_mm": 2 * cut.cutter.tip_radius_mm,
            "reference_diameter_mm": 2 * cut.cutter.radius_mm,
            "working_pressure_angle_deg": degrees(cut.working_angle_rad),
        },
        "tooth_outline_mm": compact(tooth_outline_mm(cut.flank(FLANK_POINTS), gear.teeth)),
    }
    if gear.internal:
        sizes |= {name: {"present": judged.fixed[name].value > 0} for name in ("trochoid_interference", "trimming")}
    if allowances_um := part.allowances_um():
        sizes["thickness"] = sizes_to_gauge(tooth, part, allowances_um)
    return sizes


def assumed_sizes(judged: Judged) -> Iterator[Assumption]:
    job, gear = judged.setting.job, judged.setting.cut.gear
    tool, shift = job.tool, new_cutter(job.tool, gear).profile_shift
    helical = (
        f"The cutter is taken to have the gear's helix angle of {job.part.helix_angle_deg:g}°, in the hand needed."
    )
    for field, is_assumed, text in (
        (
            "part.tip_diameter_mm",
            not job.part.tip_diameter_mm,
            f"The tip diameter is taken as {2 * gear.tip_radius_mm:.3f} mm, one module from the shifted datum.",
        ),
        (
            "tool.profile_shift",
            tool.profile_shift is None,
            f"Taken as {shift:z.3f}, from the tip diameter and an addendum of {USUAL_HEIGHT} modules.",
        ),
        ("tool.tip_radius_mm", tool.tip_radius_mm is None, "The cutter's corners are taken as sharp."),
        (
            "tool.root_diameter_mm",
            not tool.root_diameter_mm and "topping" in judged.fixed,
            f"The cutter's root is taken to lie {USUAL_HEIGHT} modules below its datum.",
        ),
        (
            "tool.tip_clearance_deg",
            not tool.tip_clearance_deg and tool.ground_back_mm,
            f"Not given; taken as {USUAL_TIP_CLEARANCE_DEG}°, a common value.",
        ),
        ("tool.helix_angle_deg", tool.helix_angle_deg is None and gear.helix_angle_rad, helical),
    ):
        if is_assumed:
            yield Assumption(field=field, text=text)
