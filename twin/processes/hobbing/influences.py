"""What one unit of each error leaves on the flank, in µm along the base tangent. Extra material is positive.

An influence has a row for each point or cut, and a column for each coefficient of its term.
"""

import math

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import RAD_PER_ARCMIN, RAD_PER_ARCSEC, UM_PER_MM
from twin.processes.hobbing.cuts import Cuts
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.prediction import wave

RAKE_DEPTH_MODULES = 2.25


def table_wave(meshing: Meshing, cuts: Cuts, order: float) -> Floats:
    """For an angular error of one arcsecond, peak to peak, that repeats `order` times in a turn of the table."""
    amplitude_um = cuts.points.side * meshing.gear.base_radius_mm * UM_PER_MM * RAD_PER_ARCSEC / 2
    return wave(order * cuts.table_rad, 0, amplitude_um)


def motion_influences(meshing: Meshing, cuts: Cuts, index_wheel_teeth: int) -> dict[str, Floats]:
    """Errors that displace the blank against the hob, alike at every point of one cut."""
    normal = meshing.normal(cuts.points.side)
    slide_m = cuts.slide_mm / 1000
    return {
        "table_error_arcsec": table_wave(meshing, cuts, 1),
        "table_cyclic_arcsec": table_wave(meshing, cuts, index_wheel_teeth),
        "slide_radial_um_per_m": (slide_m * normal[0])[:, None],
        "slide_tangential_um_per_m": (slide_m * normal[1])[:, None],
        "depth_um": -normal[0][:, None],
        "blank_eccentricity_um": wave(cuts.table_rad, -normal[0], -normal[1]),
    }


def edge_influences(meshing: Meshing, cuts: Cuts, tip_clearance_rad: float) -> dict[str, Floats]:
    """Errors that displace a whole cutting edge."""
    side, gear, lead_rad = cuts.points.side, meshing.gear, meshing.hob_lead_angle_rad
    inward_mm, across_mm, along_mm = meshing.on_hob_mm(cuts.points, cuts.table_rad, cuts.slide_mm)
    radius_share, along_share = np.hypot(inward_mm, across_mm) / meshing.hob_radius_mm, along_mm / meshing.hob_radius_mm
    # The gashes wind round the hob, and an edge does not cut just as it passes the line of centres.
    edge_rad = math.tau * cuts.edge / meshing.gashes - abs(math.tan(lead_rad)) * along_share
    spindle_rad = edge_rad - math.copysign(1, lead_rad) * np.arctan2(across_mm, inward_mm)
    radial, sideways, axial = meshing.hob_normal(side, radius_share * meshing.hob_radius_mm)
    sideways *= -math.copysign(1, lead_rad)
    by_gash = np.eye(meshing.gashes, dtype=np.float32)[np.rint(cuts.edge).astype(int) % meshing.gashes]
    height_mm = (radius_share - 1) * meshing.hob_radius_mm
    half_tooth_pitches = 0.25 - height_mm * math.tan(gear.normal_pressure_angle_rad) / (math.pi * gear.module_mm)
    tooth_pitches = along_mm * math.cos(lead_rad) / (math.pi * gear.module_mm) - side * half_tooth_pitches
    along_normal = {
        "hob_spindle_float_um": wave(spindle_rad, 0, axial / 2),
        "lead_wave_um": wave(edge_rad, 0, axial / 2),
        "lead_error_um": (axial * tooth_pitches)[:, None],
        "lead_step_um": axial[:, None].astype(np.float32) * by_gash,
        "start_spacing_um": axial[:, None] * np.eye(meshing.starts)[cuts.start],
        "gash_spacing_um": _relief(meshing, tip_clearance_rad) * by_gash,
        "hob_eccentricity_um": wave(edge_rad, radial, sideways),
        "hob_wobble_um": wave(edge_rad, axial * radius_share - radial * along_share, -sideways * along_share),
    }
    return {name: meshing.transverse_per_normal * columns for name, columns in along_normal.items()}


def gradual_influences(
    meshing: Meshing, points: FlankPoints, table_rad: Floats, slide_mm: Floats, tip_clearance_rad: float
) -> dict[str, Floats]:
    """Errors that change from point to point within one cut: the shape of the edges, and the blank's tilt."""
    gear = meshing.gear
    module_mm, addendum_mm = gear.module_mm, meshing.hob_addendum_mm
    inward_mm, across_mm, along_mm = meshing.on_hob_mm(points, table_rad, slide_mm)
    height_mm = np.hypot(inward_mm, across_mm) - meshing.hob_radius_mm
    relief = _relief(meshing, tip_clearance_rad)
    along_edge_um = height_mm * UM_PER_MM / math.cos(gear.normal_pressure_angle_rad)
    along_normal = {
        "pressure_angle_error_arcmin": along_edge_um * RAD_PER_ARCMIN,
        "edge_form_um": -((height_mm / module_mm) ** 2),
        "rake_error_um": relief * (addendum_mm - height_mm) / (RAKE_DEPTH_MODULES * module_mm),
        "gash_lead_um_per_100mm": relief * along_mm / 100,
        "flank_wear_um": relief * np.maximum(height_mm + module_mm, 0) / (addendum_mm + module_mm),
    }
    contact_mm, normal = meshing.touching(points.side, (inward_mm, across_mm, along_mm), slide_mm)
    tilt_lever_m = (contact_mm[:2] * normal[2] - contact_mm[2] * normal[:2]) / 1000
    return {name: (meshing.transverse_per_normal * column)[:, None] for name, column in along_normal.items()} | {
        "blank_wobble_um_per_m": wave(table_rad, tilt_lever_m[0], tilt_lever_m[1])
    }


def _relief(meshing: Meshing, tip_clearance_rad: float) -> float:
    """How far an edge retreats from the flank when its face is ground or worn back by one unit."""
    return math.tan(tip_clearance_rad) * math.sin(meshing.gear.normal_pressure_angle_rad)
