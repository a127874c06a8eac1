"""What one unit of each error leaves in the mid-plane, in µm along the profile's normal. Extra material is positive.

An influence has a row for each point or edge, and a column for each coefficient of its term. The errors mean what they
mean for a cylindrical gear, but each point has the pressure angle of the hob's radius that cuts it.
"""

import math

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.units import RAD_PER_ARCMIN, RAD_PER_ARCSEC, UM_PER_MM
from twin.processes.hobbing.influences import RAKE_DEPTH_MODULES
from twin.processes.prediction import wave
from twin.processes.wheel_hobbing.probing import Probes


def um_per_table_rad(probes: Probes) -> Floats:
    """Every normal passes through the pitch point."""
    return -probes.normal[1] * probes.wheel.pitch_radius_mm * UM_PER_MM


def motion_influences(probes: Probes, index_wheel_teeth: int) -> dict[str, Floats]:
    """Errors that displace the blank against the hob."""
    table_rad, (outward, sideways, upward) = probes.table_rad, probes.normal
    x_mm, y_mm = probes.wheel.pitch_radius_mm + probes.contact.height_mm, probes.side * probes.contact.along_mm
    table_um = um_per_table_rad(probes) * RAD_PER_ARCSEC / 2
    return {
        "table_error_arcsec": wave(table_rad, 0, table_um),
        "table_cyclic_arcsec": wave(index_wheel_teeth * table_rad, 0, table_um),
        "blank_eccentricity_um": wave(table_rad, -outward, -sideways),
        "blank_wobble_um_per_m": wave(table_rad, upward * x_mm / 1000, upward * y_mm / 1000),
        "centre_distance_error_um": outward[:, None],
        "depth_um": -outward[:, None],
        "hob_height_um": upward[:, None],
        "hob_swivel_arcmin": (upward * y_mm * UM_PER_MM * RAD_PER_ARCMIN)[:, None],
    }


def hob_shape_influences(probes: Probes, tip_clearance_rad: float) -> dict[str, Floats]:
    """Errors of the hob that neighbouring edges share."""
    screw = probes.wheel.flank.screw
    module_mm = screw.normal_module_mm
    height_mm = probes.hob_radius_mm - screw.reference_radius_mm
    addendum_mm = probes.wheel.hob_tip_radius_mm - screw.reference_radius_mm
    per_normal = np.linalg.norm(probes.normal, axis=0)
    along_edge_um = height_mm * UM_PER_MM / np.sqrt(1 - (probes.normal[0] / per_normal) ** 2)
    relief = _relief(probes, tip_clearance_rad)
    columns = {
        "pressure_angle_error_arcmin": per_normal * along_edge_um * RAD_PER_ARCMIN,
        "edge_form_um": -per_normal * (height_mm / module_mm) ** 2,
        "lead_error_um": probes.normal[1] * probes.side * probes.contact.travel_mm / screw.axial_pitch_mm,
        "rake_error_um": relief * (addendum_mm - height_mm) / (RAKE_DEPTH_MODULES * module_mm),
        "gash_lead_um_per_100mm": relief * probes.side * probes.contact.along_mm / 100,
        "flank_wear_um": relief * np.maximum(height_mm + module_mm, 0) / (addendum_mm + module_mm),
    }
    return {name: column[:, None] for name, column in columns.items()}


def edge_influences(
    cut_at: Probes, start: Integers, edge: Integers, gashes: int, tip_clearance_rad: float
) -> dict[str, Floats]:
    """Errors that change from one cutting edge to the next. `cut_at` has the point where each edge comes closest."""
    screw = cut_at.wheel.flank.screw
    spindle_rad = math.tau * edge / gashes
    outward, axial, upward = cut_at.normal
    sideways, along_mm = cut_at.wheel.hand * upward, cut_at.side * cut_at.contact.along_mm
    by_gash = np.eye(gashes)[edge % gashes]
    tilt_mm = wave(spindle_rad, axial * cut_at.hob_radius_mm + outward * along_mm, -sideways * along_mm)
    return {
        "hob_spindle_float_um": wave(spindle_rad, 0, axial / 2),
        "lead_wave_um": wave(spindle_rad, 0, axial / 2),
        "lead_step_um": axial[:, None] * by_gash,
        "start_spacing_um": axial[:, None] * np.eye(screw.starts)[start],
        "gash_spacing_um": _relief(cut_at, tip_clearance_rad)[:, None] * by_gash,
        "hob_eccentricity_um": wave(spindle_rad, -outward, sideways),
        "hob_wobble_um": tilt_mm / screw.reference_radius_mm,
    }


def _relief(probes: Probes, tip_clearance_rad: float) -> Floats:
    """How far an edge retreats from the flank when its face is ground or worn back by one unit."""
    return math.tan(tip_clearance_rad) * probes.normal[0]
