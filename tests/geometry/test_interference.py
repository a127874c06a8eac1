"""The clearance to the mate, against two outlines that are rolled step by step with no theory of paths."""

from dataclasses import replace
from math import pi, radians

import numpy as np
import pytest
from scipy.spatial import KDTree

from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve
from twin.geometry.interference import least_clearance, swept_by_mate
from twin.geometry.mesh import lowest_contact_roll_mm, tight_centre_distance_mm
from twin.geometry.rack_cut import RackCut


def spur(teeth, shift, pressure_angle_deg=20):
    return InvoluteGear(teeth, 1, radians(pressure_angle_deg), 0, shift, teeth / 2 + shift + 1, 10)


def rolled_clearance_mm(fillet, gear, mate, distance_mm):
    """Both flanks and the land of a mate's tooth, against the fillets on both sides of the gap."""
    top_mm = mate.top_radius_mm
    radii = np.linspace(max(mate.base_radius_mm, top_mm - 2 * gear.module_mm), top_mm, 6000)
    halves = np.array([mate.half_angle_rad(radius) for radius in radii])
    land = top_mm * np.exp(1j * np.linspace(-halves[-1], halves[-1], 3000))
    tooth = np.concatenate([radii * np.exp(1j * halves), land, radii * np.exp(-1j * halves)])
    tree = KDTree(np.column_stack([tooth.real, tooth.imag]))
    angles = np.concatenate([fillet.angle_rad, 2 * pi / gear.teeth - fillet.angle_rad])
    gap = np.tile(fillet.radius_mm, 2) * np.exp(1j * angles)
    # At no turn, the two flanks touch at the pitch point.
    pitch_mm = distance_mm * gear.teeth / (gear.teeth + mate.teeth)
    gear_rad, mate_rad = gear.half_angle_rad(pitch_mm), mate.half_angle_rad(distance_mm - pitch_mm)

    def at(turn):
        seen = (distance_mm - gap * np.exp(1j * (turn - gear_rad))).conj()
        seen *= np.exp(-1j * (mate_rad + turn * gear.teeth / mate.teeth))
        inside = (abs(seen) < top_mm) & (abs(np.angle(seen)) < np.interp(abs(seen), radii, halves))
        apart = tree.query(np.column_stack([seen.real, seen.imag]), distance_upper_bound=0.4 * gear.module_mm)[0]
        if not inside.any():
            return apart.min()
        # In an overlap, the depth is that of the mate's deepest point below the gear's surface.
        near = tooth[:: len(tooth) // 300]
        near = np.append(near, [land[0], land[-1]]) * np.exp(1j * (mate_rad + turn * gear.teeth / mate.teeth))
        near = (distance_mm - near.conj()) * np.exp(-1j * (turn - gear_rad))
        edge_rad = np.interp(abs(near), fillet.radius_mm, fillet.angle_rad, left=np.inf, right=-np.inf)
        buried = near[np.angle(near) < edge_rad]
        return -abs(buried[:, None] - gap).min(axis=1).max(initial=0)

    turns = np.linspace(-1, 1, 161) * 4 * pi / gear.teeth
    best = turns[np.argmin([at(turn) for turn in turns])]
    return min(at(turn) for turn in best + np.linspace(-2, 2, 61) * (turns[1] - turns[0]))


@pytest.mark.parametrize("seed", range(10))
def test_the_clearance_is_that_of_the_rolled_outlines(seed):
    random = np.random.default_rng(seed)
    gear = spur(int(random.integers(9, 25)), random.uniform(0.2, 0.5), random.uniform(18, 23))
    mate = replace(spur(int(random.integers(10, 60)), 0.1), normal_pressure_angle_rad=gear.normal_pressure_angle_rad)
    distance_mm = tight_centre_distance_mm(gear, mate) + random.choice([0, 0.05])
    fillet = RackCut(gear, random.uniform(1.05, 1.25), random.uniform(0.1, 0.38)).fillet(80)
    found = least_clearance(fillet, swept_by_mate(gear, mate, distance_mm))
    assert found.least_mm == pytest.approx(rolled_clearance_mm(fillet, gear, mate, distance_mm), abs=2e-4)


@pytest.mark.parametrize(("teeth", "shift", "mate_teeth"), [(20, 0.3, 60), (10, 0, 60)])
def test_a_fillet_too_full_for_the_mate_interferes_as_rolling_shows(teeth, shift, mate_teeth):
    gear, mate = spur(teeth, shift), spur(mate_teeth, 0)
    distance_mm = tight_centre_distance_mm(gear, mate)
    assert (lowest_contact_roll_mm(gear, mate, distance_mm) < 0) == (teeth == 10)
    fillet = RackCut(gear, 1.02, 0.5).fillet(400)
    found = least_clearance(fillet, swept_by_mate(gear, mate, distance_mm))
    assert found.least_mm < -1e-3
    assert found.least_mm == pytest.approx(rolled_clearance_mm(fillet, gear, mate, distance_mm), rel=0.01)


def test_the_root_circle_is_cleared_by_the_bottom_clearance():
    gear, mate = spur(20, 0), spur(30, 0)
    middle_of_gap = PolarCurve(np.array([8.75]), np.array([pi / 20]))
    assert least_clearance(middle_of_gap, swept_by_mate(gear, mate, 25)) == pytest.approx((0.25, 8.75), abs=1e-5)
