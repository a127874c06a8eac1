"""The handbook's depths of the marks that hobbing leaves, along the flank's normal.

Feed marks are (f / cos β)² sin αn / (4 da0) deep, and generating flats π² z0² mn sin αn / (4 z i²), for a feed f and a
hob of tip diameter da0 with z0 starts and i gashes.
"""

import math

from twin.base.problems import InputError
from twin.base.units import UM_PER_MM
from twin.processes.hobbing.meshing import Meshing


def feed_mark_um(meshing: Meshing) -> float:
    gear = meshing.gear
    along_tooth_mm = meshing.feed_mm / math.cos(gear.helix_angle_rad)
    tip_diameter_mm = 2 * (meshing.hob_radius_mm + meshing.hob_addendum_mm)
    return UM_PER_MM * along_tooth_mm**2 * math.sin(gear.normal_pressure_angle_rad) / (4 * tip_diameter_mm)


def mean_feed_mark_um(meshing: Meshing) -> float:
    """The model's own marks, B Z² / 2 for a slide travel Z, averaged over one feed: B f² / 24."""
    return UM_PER_MM * meshing.slide_curvature_per_mm * meshing.feed_mm**2 / 24


def generating_flat_um(meshing: Meshing) -> float:
    gear = meshing.gear
    height_mm = gear.module_mm * math.sin(gear.normal_pressure_angle_rad)
    return UM_PER_MM * (math.pi * meshing.starts / meshing.gashes) ** 2 * height_mm / (4 * gear.teeth)


def refuse_coarse_feed(meshing: Meshing) -> None:
    """The marks are modelled as shallow parabolas, which they are only while the feed is small."""
    largest_mm = min(meshing.hob_radius_mm / 2, meshing.gear.radius_mm)
    if meshing.feed_mm > largest_mm:
        message = (
            f"{meshing.feed_mm:g} mm is too coarse for this hob and gear; the model holds up to {largest_mm:.3g} mm"
        )
        raise InputError("setup.feed_mm_per_rev", message)
