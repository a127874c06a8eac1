"""Whether a mating gear's tooth clears a gear's fillet, through the whole mesh.

In the gear's own frame the mate's tooth sweeps out a region. Its edge is the arc of the tip land, then the path of the
tip's corner, then the gear's involute. The flanks are in contact, so all backlash lies on the other side of the gap,
and this side is the closer one. Angles count from the middle of the gear's tooth, in the transverse section.
"""

from math import acos, pi
from typing import NamedTuple

import numpy as np

from twin.geometry.gear import InvoluteGear, involute
from twin.geometry.generating import PolarCurve
from twin.geometry.mesh import lowest_contact_roll_mm

PATH_POINTS = 300


class Clearance(NamedTuple):
    least_mm: float
    """Negative where the mate runs into the gear."""
    radius_mm: float
    """Of the gear's point that has it."""


def swept_by_mate(gear: InvoluteGear, mate: InvoluteGear, centre_distance_mm: float) -> PolarCurve:
    """The edge of the region that the mate's tooth sweeps, from the gap's far side to the tip, by rising radius."""
    lowest_roll_mm = lowest_contact_roll_mm(gear, mate, centre_distance_mm)
    last_mm = gear.radius_at_roll_mm(lowest_roll_mm)
    path = _corner_path(gear, mate, centre_distance_mm, last_mm)
    if lowest_roll_mm < 0:
        # The corner undercuts, as a hob's would, and the edge leaves its path where that crosses the involute.
        inside = path.angle_rad < gear.half_angles_rad(path.radius_mm)
        last_mm = path.radius_mm[inside].max(initial=gear.base_radius_mm)
        path = _corner_path(gear, mate, centre_distance_mm, last_mm)
    rolls_mm = np.linspace(gear.roll_mm(last_mm), gear.roll_mm(max(gear.top_radius_mm, last_mm)), PATH_POINTS)
    flank_mm = np.hypot(gear.base_radius_mm, rolls_mm)
    land_rad = np.linspace(max(pi / gear.teeth, path.angle_rad[0]) + 1e-3, path.angle_rad[0], PATH_POINTS // 10)
    return PolarCurve(
        np.concatenate([np.full_like(land_rad, path.radius_mm[0]), path.radius_mm, flank_mm]),
        np.concatenate([land_rad, path.angle_rad, gear.half_angles_rad(flank_mm)]),
    )


def least_clearance(outline: PolarCurve, swept: PolarCurve) -> Clearance:
    """The least distance from the points of `outline` to the swept region.

    Leave the working involute out of `outline`, since the clearance there is zero by design.
    """
    points, edge = _complex(outline), _complex(swept)
    steps = np.diff(edge)
    offsets = points[:, None] - edge[:-1]
    shares = np.clip((offsets * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-30), 0, 1)
    distances_mm = np.abs(offsets - shares * steps).min(axis=1)
    clearances_mm = np.where(_swept_over(outline, swept), -distances_mm, distances_mm)
    closest = clearances_mm.argmin()
    return Clearance(float(clearances_mm[closest]), float(outline.radius_mm[closest]))


def deepest_overlap(outline: PolarCurve, swept: PolarCurve) -> Clearance | None:
    """The least clearance where it is negative, or else None. It is quicker than `least_clearance`."""
    inside = _swept_over(outline, swept)
    if not inside.any():
        return None
    return least_clearance(PolarCurve(outline.radius_mm[inside], outline.angle_rad[inside]), swept)


def _swept_over(outline: PolarCurve, swept: PolarCurve) -> np.ndarray:
    edge_rad = np.interp(outline.radius_mm, swept.radius_mm, swept.angle_rad)
    return (outline.radius_mm > swept.radius_mm[0]) & (outline.angle_rad > edge_rad)


def _corner_path(gear: InvoluteGear, mate: InvoluteGear, distance_mm: float, up_to_mm: float) -> PolarCurve:
    """The path of the mate's tip corner, from its deepest point outwards, on the side nearer the tooth."""
    tip_mm, ratio = mate.top_radius_mm, mate.teeth / gear.teeth
    working = involute(acos((gear.base_radius_mm + mate.base_radius_mm) / distance_mm))
    corner_behind_flank_rad = involute(acos(mate.base_radius_mm / tip_mm)) - working
    deepest_rad = gear.base_half_angle_rad - working + ratio * corner_behind_flank_rad
    last_rad = acos(min(max((distance_mm**2 + tip_mm**2 - up_to_mm**2) / (2 * distance_mm * tip_mm), -1), 1))
    turn_rad = np.linspace(0, last_rad, PATH_POINTS)
    across_mm, along_mm = tip_mm * np.sin(turn_rad), distance_mm - tip_mm * np.cos(turn_rad)
    swing_rad = np.arctan2(across_mm, along_mm) - ratio * turn_rad
    return PolarCurve(np.hypot(across_mm, along_mm), deepest_rad - np.abs(swing_rad))


def _complex(curve: PolarCurve) -> np.ndarray:
    return curve.radius_mm * np.exp(1j * curve.angle_rad)
