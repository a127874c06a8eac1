"""What one unit of each error leaves on the flank, in µm along the base tangent. Extra material is positive.

An influence has a row for each point or cut, and a column for each coefficient of its term.
"""

import math

import numpy as np

from twin.arrays import Floats, Integers
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.units import RAD_PER_ARCMIN, RAD_PER_ARCSEC, UM_PER_MM

RAKE_DEPTH_MODULES = 2.25


def wave(angle_rad: Floats, along_cosine: Floats | float, along_sine: Floats | float = 0) -> Floats:
    """The two columns of `along_cosine` × cos(angle + φ) + `along_sine` × sin(angle + φ)."""
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return np.column_stack([along_cosine * cos + along_sine * sin, along_sine * cos - along_cosine * sin])


def table_wave(meshing: Meshing, points: FlankPoints, order: float) -> Floats:
    """For an angular error of one arcsecond, peak to peak, that repeats `order` times in a turn of the table."""
    amplitude_um = points.side * meshing.gear.base_radius_mm * UM_PER_MM * RAD_PER_ARCSEC / 2
    return wave(order * meshing.table_rad(points), 0, amplitude_um)


def motion_influences(meshing: Meshing, points: FlankPoints, index_wheel_teeth: int) -> dict[str, Floats]:
    """Errors that displace the blank against the hob."""
    table_rad = meshing.table_rad(points)
    normal = meshing.normal(points.side)
    slide_m = meshing.slide_mm(points) / 1000
    contact_m = meshing.contact_mm(points) / 1000
    tilt_lever_m = contact_m[:2] * normal[2] - contact_m[2] * normal[:2]
    return {
        "table_error_arcsec": table_wave(meshing, points, 1),
        "table_cyclic_arcsec": table_wave(meshing, points, index_wheel_teeth),
        "slide_radial_um_per_m": (slide_m * normal[0])[:, None],
        "slide_tangential_um_per_m": (slide_m * normal[1])[:, None],
        "blank_eccentricity_um": wave(table_rad, -normal[0], -normal[1]),
        "blank_wobble_um_per_m": wave(table_rad, tilt_lever_m[0], tilt_lever_m[1]),
    }


def hob_shape_influences(meshing: Meshing, points: FlankPoints, tip_clearance_rad: float) -> dict[str, Floats]:
    """Errors of the hob that neighbouring edges share."""
    gear = meshing.gear
    module_mm, addendum_mm = gear.module_mm, meshing.hob_addendum_mm
    height_mm = meshing.hob_height_mm(points.roll_mm)
    relief = _relief(meshing, tip_clearance_rad)
    pitches_travelled = meshing.rack_turn_rad(points) * gear.teeth / (2 * np.pi)
    along_edge_um = height_mm * UM_PER_MM / math.cos(gear.normal_pressure_angle_rad)
    along_normal = {
        "pressure_angle_error_arcmin": along_edge_um * RAD_PER_ARCMIN,
        "edge_form_um": -((height_mm / module_mm) ** 2),
        "lead_error_um": -points.side * meshing.axial_share * pitches_travelled,
        "rake_error_um": relief * (addendum_mm - height_mm) / (RAKE_DEPTH_MODULES * module_mm),
        "gash_lead_um_per_100mm": relief * meshing.along_hob_mm(points) / 100,
        "flank_wear_um": relief * np.maximum(height_mm + module_mm, 0) / (addendum_mm + module_mm),
    }
    return {name: (meshing.transverse_per_normal * column)[:, None] for name, column in along_normal.items()}


def edge_influences(
    meshing: Meshing, side: Integers, start: Integers, edge: Integers, tip_clearance_rad: float
) -> dict[str, Floats]:
    """Errors that change from one cutting edge to the next. `edge` counts gashes along the thread of a `start`."""
    spindle_rad = 2 * np.pi * edge / meshing.gashes
    pressure_angle_rad = meshing.gear.normal_pressure_angle_rad
    axial = -side * meshing.axial_share
    sideways = side * math.cos(pressure_angle_rad) * abs(math.sin(meshing.hob_lead_angle_rad))
    by_gash = np.eye(meshing.gashes)[edge % meshing.gashes]
    along_normal = {
        "hob_spindle_float_um": wave(spindle_rad, 0, axial / 2),
        "lead_wave_um": wave(spindle_rad, 0, axial / 2),
        "lead_step_um": axial[:, None] * by_gash,
        "start_spacing_um": axial[:, None] * np.eye(meshing.starts)[start],
        "gash_spacing_um": _relief(meshing, tip_clearance_rad) * by_gash,
        "hob_eccentricity_um": wave(spindle_rad, -math.sin(pressure_angle_rad), sideways),
        "hob_wobble_um": wave(spindle_rad, axial * (1 + meshing.shift_mm / meshing.hob_radius_mm)),
    }
    return {name: meshing.transverse_per_normal * columns for name, columns in along_normal.items()}


def _relief(meshing: Meshing, tip_clearance_rad: float) -> float:
    """How far an edge retreats from the flank when its face is ground or worn back by one unit."""
    return math.tan(tip_clearance_rad) * math.sin(meshing.gear.normal_pressure_angle_rad)
