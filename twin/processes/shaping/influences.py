"""What one unit of each error leaves on the flank, in µm along the base tangent. Extra material is positive.

An influence has a row for each cut, and a column for each coefficient of its term.
"""

from math import cos, sin, tan

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import RAD_PER_ARCMIN, RAD_PER_ARCSEC, UM_PER_MM
from twin.processes.prediction import wave
from twin.processes.shaping.meshing import Cuts, Meshing


def drive_waves(meshing: Meshing, cuts: Cuts, table_order: int, spindle_order: int) -> tuple[Floats, Floats]:
    """For the table and the spindle: an angular error of one arcsecond, peak to peak, so often in its own turn."""
    cut, half_um_per_mm = meshing.cut, cuts.side * UM_PER_MM * RAD_PER_ARCSEC / 2
    return (
        wave(-table_order * cuts.time_rad, 0, half_um_per_mm * cut.gear.base_radius_mm),
        wave(-spindle_order * meshing.ratio * cuts.time_rad, 0, -half_um_per_mm * cut.cutter.base_radius_mm),
    )


def motion_influences(meshing: Meshing, cuts: Cuts, lead_mismatch_rad_per_mm: float) -> dict[str, Floats]:
    """Errors that displace the blank against the cutter, apart from the drives' cyclic ones."""
    gear, cutter, height_mm = meshing.cut.gear, meshing.cut.cutter, cuts.height_mm
    normal, contact_mm, table_rad = meshing.normal(cuts.side), meshing.contact_mm(cuts), -cuts.time_rad
    # The guide turns the cutter on top of what its worm drive does.
    cutter_rad = -gear.sense * meshing.ratio * (table_rad + meshing.twist_rad_per_mm * height_mm)
    tilt_lever_m = (contact_mm[:2] * normal[2] - contact_mm[2] * normal[:2]) / 1000
    table, spindle = drive_waves(meshing, cuts, 1, 1)
    # For each radian that a right-hand guide turns the cutter further, going up.
    turned_mm = cuts.side * cutter.base_radius_mm * height_mm
    straight = {
        "stroke_radial_um_per_m": height_mm / 1000 * normal[0],
        "stroke_tangential_um_per_m": height_mm / 1000 * normal[1] * gear.sense,
        "guide_lead_um_per_100mm": turned_mm / cutter.radius_mm / 100,
        "guide_mismatch": UM_PER_MM * turned_mm * lead_mismatch_rad_per_mm,
        "depth_um": -gear.sense * normal[0],
    }
    return {name: column[:, None] for name, column in straight.items()} | {
        "table_error_arcsec": table,
        "spindle_error_arcsec": spindle,
        "blank_eccentricity_um": wave(table_rad, -normal[0], -normal[1]),
        "blank_wobble_um_per_m": wave(table_rad, tilt_lever_m[0], tilt_lever_m[1]),
        "cutter_eccentricity_um": wave(cutter_rad, normal[0], normal[1]),
        "teeth_runout_um": wave(cutter_rad, normal[0], normal[1]) / 2,
    }


def edge_influences(meshing: Meshing, cuts: Cuts, tip_clearance_rad: float) -> dict[str, Floats]:
    """Errors of the cutter's teeth."""
    cutter, roll_mm = meshing.cut.cutter, meshing.cutter_roll_mm(cuts.roll_mm)
    normal_rad, transverse_rad = cutter.normal_pressure_angle_rad, cutter.transverse_pressure_angle_rad
    height_mm, module_mm = np.hypot(cutter.base_radius_mm, roll_mm) - cutter.datum_radius_mm, cutter.module_mm
    worn_share = np.maximum(height_mm + module_mm, 0) / (cutter.tip_radius_mm - cutter.datum_radius_mm + module_mm)
    per_normal = 1 / cos(cutter.base_helix_angle_rad)
    # Another pressure angle is another base circle. From tan αt = tan αn / cos β, dαt = dαn sin 2αt / sin 2αn.
    slope = tan(transverse_rad) * RAD_PER_ARCMIN * sin(2 * transverse_rad) / sin(2 * normal_rad)
    straight = {
        "pressure_angle_error_arcmin": UM_PER_MM * slope * (roll_mm - cutter.roll_mm(cutter.radius_mm)),
        "edge_form_um": -per_normal * (height_mm / module_mm) ** 2,
        "flank_wear_um": per_normal * tan(tip_clearance_rad) * sin(normal_rad) * worn_share,
    }
    by_tooth = np.eye(cutter.teeth, dtype=np.float32)[cuts.tooth % cutter.teeth]
    shifted = (-cuts.side * cos(transverse_rad)).astype(np.float32)
    return {name: column[:, None] for name, column in straight.items()} | {"pitch_step_um": shifted[:, None] * by_tooth}
