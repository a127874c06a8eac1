"""The cutting data of a hob: its chip, its speeds and its travel."""

import math

from twin.geometry.gear import InvoluteGear
from twin.machines.hob.specs import Hob

FEED_EXPONENT = 0.511
# Estimates: the top of the range that shops work in.
THICKEST_CHIP_MM = {"hss": 0.3, "carbide": 0.2}
MATERIALS = {"hss": "high-speed steel", "carbide": "carbide", None: "high-speed steel, which is assumed"}


def chip_thickness_mm(
    gear: InvoluteGear, *, hob_diameter_mm: float, gashes_per_start: float, feed_mm: float, depth_mm: float
) -> float:
    """The largest chip at the hob's tip, by Hoffmeister's empirical fit.

    h = 4.9 mn z^(0.00925 β − 0.542) e^(−0.015 (β + x)) (ra0 / mn)^(−0.00825 β − 0.225) (i / z0)^−0.877 (f / mn)^0.511
    (T / mn)^0.319, with β in degrees, the hob's tip radius ra0, i gashes, z0 starts, the feed f and the depth T.
    """
    module_mm, helix_deg = gear.module_mm, abs(math.degrees(gear.helix_angle_rad))
    return (
        4.9
        * module_mm
        * math.pow(gear.teeth, 0.00925 * helix_deg - 0.542)
        * math.exp(-0.015 * (helix_deg + gear.profile_shift))
        * math.pow(hob_diameter_mm / 2 / module_mm, -0.00825 * helix_deg - 0.225)
        * math.pow(gashes_per_start, -0.877)
        * math.pow(feed_mm / module_mm, FEED_EXPONENT)
        * math.pow(depth_mm / module_mm, 0.319)
    )


def thickest_chip(hob: Hob) -> tuple[float, str]:
    """The thickest chip that the hob stands, in mm, and where that figure comes from."""
    if hob.max_chip_thickness_mm:
        return hob.max_chip_thickness_mm, "the hob's own limit"
    return THICKEST_CHIP_MM[hob.material or "hss"], f"an estimate for {MATERIALS[hob.material]}"


def hob_rpm(speed_m_per_min: float, hob_diameter_mm: float) -> float:
    """n = v / (π da0)."""
    return 1000 * speed_m_per_min / (math.pi * hob_diameter_mm)


def approach_mm(*, hob_diameter_mm: float, blank_diameter_mm: float, depth_mm: float, swivel_rad: float) -> float:
    """How far before the face the hob's centre is when its tip first touches the blank.

    E² = T ((da0 − T) / cos² η + (da − T) tan² η), for the depth T and the swivel η. It is exact with no swivel, and
    otherwise takes both tip circles as parabolas.
    """
    by_hob_mm = (hob_diameter_mm - depth_mm) / math.cos(swivel_rad) ** 2
    by_blank_mm = (blank_diameter_mm - depth_mm) * math.tan(swivel_rad) ** 2
    return math.sqrt(depth_mm * max(by_hob_mm + by_blank_mm, 0))


def overrun_mm(*, addendum_mm: float, pressure_angle_rad: float, swivel_rad: float) -> float:
    """How far past the face a swivelled hob's centre is when it has generated the last flank: ha0 sin η / tan αn."""
    return addendum_mm * abs(math.sin(swivel_rad)) / math.tan(pressure_angle_rad)
