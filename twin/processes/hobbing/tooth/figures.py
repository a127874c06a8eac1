"""The sizes of a hobbed tooth and of its hob, for a result's details."""

from math import cos, degrees
from typing import Any

from twin.base.units import UM_PER_MM
from twin.parts.gear.figures import compact, diameters
from twin.parts.gear.gauging import sizes_to_gauge
from twin.parts.ranges import Range
from twin.processes.hobbing.tooth.finish import Finish
from twin.processes.hobbing.tooth.setting import Setting

FLANK_POINTS, RAMPED_FLANK_POINTS = 48, 160


def tooth_sizes(setting: Setting, finish: Finish) -> dict[str, Any]:
    """The form diameter and the undercut are as hobbed, like the outline."""
    cut = setting.cut
    rack, undercut_mm = cut.flat_rack, cut.undercut_radius_mm
    return diameters(finish.hobbed) | {
        **({"ground_form_diameter_mm": 2 * finish.tooth.form_radius_mm} if setting.stock_mm else {}),
        **({"tip_form_diameter_mm": 2 * finish.tooth.tip_form_radius_mm} if cut.hob.ramps else {}),
        "tip_thickness_mm": finish.profile.tip_thickness_mm,
        "undercut": {
            "present": cut.is_undercut,
            "radius_mm": undercut_mm,
            "diameter_mm": undercut_mm and 2 * undercut_mm,
            "flat_rack_radius_mm": rack.form_radius_mm if rack.is_undercut else None,
            "cusp_radius_mm": cut.cusp_radius_mm,
            "idle_flank_height_mm": cut.idle_flank_height_mm,
            "min_profile_shift": setting.min_profile_shift,
        },
    }


def thickness_sizes(setting: Setting, finish: Finish) -> dict[str, Any]:
    """The drawing's limits in every way of gauging them, and with stock the limits to hob to."""
    part = setting.job.part
    if (allowances_um := part.allowances_um()) is None:
        return {}
    if not setting.stock_mm:
        return {"thickness": sizes_to_gauge(finish.tooth, part, allowances_um)}
    stock_um = 2 * UM_PER_MM * setting.stock_mm / cos(setting.finished.normal_pressure_angle_rad)
    hobbed = sizes_to_gauge(
        finish.hobbed, part, Range(min=allowances_um.min + stock_um, max=allowances_um.max + stock_um)
    )
    same_gauges = {
        "span_teeth": part.span_teeth or hobbed.get("span_teeth"),
        "pin_diameter_mm": part.pin_diameter_mm or hobbed.get("ball_diameter_mm"),
    }
    finished = sizes_to_gauge(finish.tooth, part.model_copy(update=same_gauges), allowances_um)
    return {"thickness_as_hobbed": hobbed, "thickness": finished}


def hob_sizes(setting: Setting) -> dict[str, Any]:
    hob, cut = setting.hob, setting.cut
    lead_rad = hob.lead_angle_rad * (1 if setting.job.tool.hand == "right" else -1)
    return {
        "cutting": {"centre_distance_mm": cut.root_radius_mm + hob.tip_radius_mm},
        "hob": {
            "tip_diameter_mm": 2 * hob.tip_radius_mm,
            "reference_diameter_mm": 2 * hob.radius_mm,
            "lead_angle_deg": degrees(hob.lead_angle_rad),
            "swivel_deg": degrees(lead_rad - cut.rolling_helix_angle_rad),
            "axial_profile_mm": compact(hob.thread.axial_profile_mm()),
            "normal_profile_mm": compact(hob.thread.normal_profile_mm()),
        },
        "hob_form_um": round(UM_PER_MM * cut.hob_form_mm, 6),
        "tooth_outline_mm": compact(cut.outline_mm(RAMPED_FLANK_POINTS if cut.hob.ramps else FLANK_POINTS)),
    }
