"""How a wheel is cut: the speeds, the infeed, and which start cuts which gap."""

import math
from collections.abc import Iterator

from twin.geometry.worm_wheel.wheel import WormWheel
from twin.processes.wheel_hobbing.specs import WheelJob

# A rule of thumb.
STEEPEST_RADIAL_LEAD_DEG = 8


def cutting_details(job: WheelJob, wheel: WormWheel) -> dict[str, dict[str, float]]:
    """Nothing without a cutting speed."""
    if job.setup.cutting_speed_m_per_min is None:
        return {}
    hob_rpm = 1000 * job.setup.cutting_speed_m_per_min / (math.tau * wheel.hob_tip_radius_mm)
    return {"cutting": {"hob_rpm": hob_rpm, "work_rpm": hob_rpm * job.part.worm.starts / wheel.teeth}}


def cutting_warnings(job: WheelJob, wheel: WormWheel) -> Iterator[str]:
    lead_deg = math.degrees(wheel.flank.screw.lead_angle_rad)
    if job.setup.infeed != "tangential" and lead_deg > STEEPEST_RADIAL_LEAD_DEG:
        yield (
            f"A lead angle of {lead_deg:.1f}° is too steep for radial infeed, by a rule of thumb that ends at "
            f"{STEEPEST_RADIAL_LEAD_DEG}°: the hob may cut flank away near the faces on its way in. "
            "Feed it tangentially, or blue the first wheel."
        )
    starts, teeth = job.part.worm.starts, job.part.teeth
    if (shared := math.gcd(starts, teeth)) > 1:
        yield (
            f"The hob's {starts} starts and the wheel's {teeth} teeth share the factor {shared}. Each start keeps to "
            "its own gaps, so an error in their spacing becomes pitch error."
        )
