"""The cutting data of a hobbing job, and the feeds that its hob can take."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from twin.machines.hob import cutting
from twin.processes.hobbing.shape import Shape
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.prediction import Prediction
from twin.processes.process import FeedRange

USUAL_FEEDS_MM = (0.2, 10)


def cutting_details(job: HobbingJob, shape: Shape, feed_mm: float) -> dict[str, Any]:
    """For one cut to the full depth, at the feed that the machine gives. Speeds and time need a cutting speed."""
    gear, hob = shape.gear, job.tool
    diameter_mm, depth_mm = 2 * shape.hob.tip_radius_mm, gear.tip_radius_mm - shape.cut.root_radius_mm
    swivel_deg = shape.details["hob"]["swivel_deg"]
    chip_mm = cutting.chip_thickness_mm(
        gear, hob_diameter_mm=diameter_mm, gashes_per_start=hob.gashes / hob.starts, feed_mm=feed_mm, depth_mm=depth_mm
    )
    found = {**shape.details.get("cutting", {}), "swivel_deg": swivel_deg, "feed_mm_per_rev": feed_mm}
    if speed := job.setup.cutting_speed_m_per_min:
        swivel_rad, hob_rpm = math.radians(swivel_deg), cutting.hob_rpm(speed, diameter_mm)
        work_rpm = hob_rpm * hob.starts / gear.teeth
        travel_mm = gear.face_width_mm + cutting.approach_mm(
            hob_diameter_mm=diameter_mm,
            blank_diameter_mm=2 * gear.tip_radius_mm,
            depth_mm=depth_mm,
            swivel_rad=swivel_rad,
        )
        travel_mm += cutting.overrun_mm(
            addendum_mm=shape.hob.addendum_mm, pressure_angle_rad=gear.normal_pressure_angle_rad, swivel_rad=swivel_rad
        )
        minutes = travel_mm / (feed_mm * work_rpm)
        found |= {"hob_rpm": hob_rpm, "work_rpm": work_rpm, "travel_mm": travel_mm, "cycle_time_min": minutes}
    return found | {"chip_thickness_mm": chip_mm, "chip_thickness_by": "Hoffmeister's empirical fit"}


def cutting_warnings(job: HobbingJob, details: Mapping[str, Any]) -> Iterator[str]:
    thickest_mm, origin = cutting.thickest_chip(job.tool)
    if (chip_mm := details["chip_thickness_mm"]) > thickest_mm:
        yield (
            f"The chip is too thick: about {chip_mm:.3f} mm by Hoffmeister's empirical fit, against {thickest_mm:g} mm "
            f"({origin}). Lower the feed, take two cuts, or use a hob with more gashes or fewer starts."
        )
    if (factor := math.gcd(job.tool.starts, job.part.teeth)) > 1:
        yield (
            f"The hob's {job.tool.starts} starts and the gear's {job.part.teeth} teeth share the factor {factor}. No "
            "gap is cut by every start, so the errors between the starts show in the gear's pitch."
        )


def feed_range(job: HobbingJob, prediction: Prediction) -> FeedRange | None:
    """Up to the feed that gives the thickest chip. None where named change gears fix the feed."""
    if "feed" in job.setup.change_gears:
        return None
    now, (thickest_mm, origin) = prediction.details["cutting"], cutting.thickest_chip(job.tool)
    most_mm = now["feed_mm_per_rev"] * (thickest_mm / now["chip_thickness_mm"]) ** (1 / cutting.FEED_EXPONENT)
    return FeedRange(
        field="feed_mm_per_rev",
        unit="mm/rev",
        least=min(USUAL_FEEDS_MM[0], most_mm / 2),
        most=min(USUAL_FEEDS_MM[1], most_mm),
        bound=f"a chip of at most {thickest_mm:g} mm ({origin})",
        can_be_cut=lambda details: details["cutting"]["chip_thickness_mm"] <= thickest_mm,
    )
