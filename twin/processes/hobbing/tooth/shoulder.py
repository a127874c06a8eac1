"""Whether the hob clears a shoulder beside the teeth.

The hob's centre must pass the end of the teeth until every point of both flanks is cut, and by one feed more, since
each tooth is passed once in a turn. From there its tip cylinder, swivelled, reaches on towards the shoulder.
"""

import math
from dataclasses import replace

import numpy as np

from twin.base.remarks import Advice
from twin.geometry.solving import last_true
from twin.inspection.characteristics import SHOULDER_CLEARANCE
from twin.parts.gear.drawing import Shoulder
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.hobbing.tooth.setting import Setting
from twin.tolerances.limits import Fixed

SMALLEST_HOB_MODULES = 10
AROUND_RAD = np.linspace(0, 1, 400)


def shoulder_clearance(setting: Setting, shoulder: Shoulder) -> Fixed:
    job, hob = setting.job, setting.hob
    limit = job.part.fitting_limits()[SHOULDER_CLEARANCE]
    if (below_root_mm := setting.cut.root_radius_mm - shoulder.diameter_mm / 2) >= 0:
        return Fixed(SHOULDER_CLEARANCE, below_root_mm, limit)
    meshing = Meshing(
        setting.cut.gear,
        hob_radius_mm=hob.radius_mm,
        hob_addendum_mm=hob.addendum_mm,
        hob_lead_angle_rad=hob.lead_angle_rad * (1 if job.tool.hand == "right" else -1),
        starts=job.tool.starts,
        gashes=job.tool.gashes,
        feed_mm=job.setup.feed_mm_per_rev,
    )
    needed_mm = _run_out_mm(setting, meshing, shoulder)
    # No hob's length is known, so it is taken as endless. One only as long as it is thick may still clear.
    if_short_mm = _run_out_mm(setting, meshing, shoulder, hob.tip_radius_mm)
    move = f"Move the shoulder to at least {math.ceil(10 * needed_mm) / 10:g} mm from the teeth, or shape the gear."
    return Fixed(
        SHOULDER_CLEARANCE,
        shoulder.distance_mm - needed_mm,
        limit,
        advice=[*_smaller_hob(setting, meshing, shoulder), Advice(field="part.shoulder", text=move)],
        basis="assumed" if if_short_mm <= shoulder.distance_mm < needed_mm else "computed",
        fault=f"The hob runs into the shoulder: it needs {needed_mm:.1f} mm beyond the teeth to finish the flanks.",
    )


def _run_out_mm(setting: Setting, meshing: Meshing, shoulder: Shoulder, half_length_mm: float = math.inf) -> float:
    gear = meshing.gear
    ends_mm = np.array([setting.cut.form_roll_mm, gear.roll_mm(gear.top_radius_mm)]) - gear.roll_mm(gear.radius_mm)
    corners = FlankPoints(np.zeros(4, dtype=int), np.array([1, 1, -1, -1]), np.tile(ends_mm, 2), np.zeros(4))
    overrun_mm = float(np.abs(meshing.slide_mm(corners)).max()) + meshing.feed_mm
    tip_mm = meshing.hob_radius_mm + meshing.hob_addendum_mm
    return overrun_mm + reach_mm(
        tip_mm, meshing.centres_mm, meshing.swivel_rad, shoulder.diameter_mm / 2, half_length_mm
    )


def reach_mm(
    hob_radius_mm: float,
    centres_mm: float,
    swivel_rad: float,
    shoulder_radius_mm: float,
    half_length_mm: float = math.inf,
) -> float:
    """How far along the work's axis the hob's tip cylinder reaches from its centre, within the shoulder's radius.

    Unswivelled that is √(h (da0 − h)) for a shoulder that stands h above the root.
    """
    sin, cos = abs(math.sin(swivel_rad)), abs(math.cos(swivel_rad))
    around_rad = AROUND_RAD * math.acos(min(max((centres_mm - shoulder_radius_mm) / hob_radius_mm, -1), 1))
    across_mm, from_axis_mm = hob_radius_mm * np.sin(around_rad), centres_mm - hob_radius_mm * np.cos(around_rad)
    half_chord_mm = np.sqrt(np.maximum(shoulder_radius_mm**2 - from_axis_mm**2, 0))
    along_mm = np.minimum((half_chord_mm + across_mm * sin) / cos, half_length_mm)
    return float((across_mm * cos + along_mm * sin).max())


def _smaller_hob(setting: Setting, meshing: Meshing, shoulder: Shoulder) -> list[Advice]:
    tool = setting.job.tool

    def clears(diameter_mm: int) -> bool:
        radius_mm = diameter_mm / 2 - meshing.hob_addendum_mm
        lead_rad = math.copysign(math.asin(tool.starts * tool.module_mm / (2 * radius_mm)), meshing.hob_lead_angle_rad)
        smaller = replace(meshing, hob_radius_mm=radius_mm, hob_lead_angle_rad=lead_rad)
        return _run_out_mm(setting, smaller, shoulder) <= shoulder.distance_mm

    smallest_mm = math.ceil((SMALLEST_HOB_MODULES + 2 * (tool.starts - 1)) * tool.module_mm)
    if smallest_mm >= tool.tip_diameter_mm or not clears(smallest_mm):
        return []
    largest_mm = last_true(clears, smallest_mm, math.ceil(tool.tip_diameter_mm))
    text = f"Use a hob with a diameter of at most {largest_mm} mm, which clears the shoulder."
    return [Advice(field="tool.tip_diameter_mm", text=text, changes={"tool.tip_diameter_mm": largest_mm})]
