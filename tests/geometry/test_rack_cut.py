"""The envelope against closed forms, and against a sweep that knows nothing of normals or meshing."""

from dataclasses import replace
from math import cos, hypot, pi, radians, sin, tan

import numpy as np
import pytest

from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import RackProfile, generate, generate_point
from twin.geometry.rack_cut import RackCut, largest_corner_radius_mm


def make_cut(teeth, *, module=1.0, angle=20.0, helix=0.0, shift=0.0, addendum=1.25, corner=0.0):
    tip_radius = module * (teeth / (2 * cos(radians(helix))) + shift + 1)
    gear = InvoluteGear(teeth, module, radians(angle), radians(helix), shift, tip_radius, 20)
    return RackCut(gear, addendum * module, corner * module)


def random_cut(seed):
    random = np.random.default_rng(seed)
    while True:
        angle, addendum = random.uniform(14.5, 30), random.uniform(1, 1.3)
        cut = make_cut(
            round(3 * (1000 / 3) ** (random.random() ** 2)),
            module=random.uniform(0.5, 10),
            angle=angle,
            helix=random.choice([0, random.uniform(-45, 45)]),
            shift=random.uniform(-0.8, 1.2),
            addendum=addendum,
            corner=random.choice([0, random.random(), 1]) * largest_corner_radius_mm(1, radians(angle), addendum),
        )
        if cut.root_radius_mm > 0 and cut.form_radius_mm < cut.gear.top_radius_mm:
            return cut


def rack_edge(cut):
    """Points of the transverse rack, the corner drawn back from where the sharp one would be."""
    gear, corner = cut.gear, cut.corner_radius_mm
    angle = gear.normal_pressure_angle_rad
    sharp = pi * gear.module_mm / 4 + cut.addendum_mm * tan(angle)
    tangent_length = corner * tan(pi / 4 - angle / 2)
    arc = np.linspace(0, pi / 2 - angle, 2000 if corner else 1)
    rise = np.linspace(tangent_length * cos(angle), cut.addendum_mm + 2 * gear.module_mm, 3000)
    along = np.concatenate([sharp + tangent_length - corner * np.sin(arc), sharp - rise * tan(angle)])
    above_tip = np.concatenate([corner * (1 - np.cos(arc)), rise])
    return along / cos(gear.helix_angle_rad), cut.root_radius_mm + above_tip


def swept_half_angles(cut, radii):
    """Every point of the rack crosses a circle twice as it rolls past; the tooth is what none of them reaches."""
    along, from_axis = rack_edge(cut)
    every = np.arange(len(along), dtype=float)

    def reach(radius, places):
        u, v = np.interp(places, every, along), np.interp(places, every, from_axis)
        sideways = np.sqrt(np.maximum(radius**2 - v**2, 0))
        drift = np.arctan2(sideways, v) - sideways / cut.gear.radius_mm
        return np.where(v <= radius, u / cut.gear.radius_mm - abs(drift), np.inf)

    def half_angle(radius):
        deepest = reach(radius, every).argmin()
        return reach(radius, deepest + np.linspace(-1, 1, 2001)).min()

    return np.array([half_angle(radius) for radius in radii])


def assert_matches_sweep(cut):
    radius, angle = (values[2:] for values in cut.flank(40))
    tolerance = 1e-6 * cut.gear.module_mm
    assert radius * angle == pytest.approx(radius * swept_half_angles(cut, radius), abs=tolerance)


@pytest.mark.parametrize("seed", range(120))
def test_the_flank_is_what_a_sweep_leaves(seed):
    assert_matches_sweep(random_cut(seed))


def test_the_random_gears_cover_each_kind_of_root():
    cuts = [random_cut(seed) for seed in range(120)]
    assert 20 < sum(cut.is_undercut for cut in cuts) < 100
    assert any(cut.root_radius_mm + cut.corner_radius_mm > cut.gear.radius_mm for cut in cuts)


@pytest.mark.parametrize("helix", [0, 40])
@pytest.mark.parametrize("shift", [0.87, 1.0, 1.5])
def test_a_corner_centre_on_or_above_the_pitch_line(shift, helix):
    assert_matches_sweep(make_cut(40, shift=shift, helix=helix, corner=0.38))


@pytest.mark.parametrize("teeth", [3, 4, 1000])
def test_the_extreme_tooth_counts(teeth):
    assert_matches_sweep(make_cut(teeth, shift=0.3, corner=0.2))


@pytest.mark.parametrize(("addendum", "last_undercut"), [(1.0, 17), (1.25, 21)])
def test_a_sharp_rack_undercuts_below_twice_its_addendum_over_sine_squared(addendum, last_undercut):
    assert make_cut(last_undercut, addendum=addendum).is_undercut
    assert not make_cut(last_undercut + 1, addendum=addendum).is_undercut


def test_the_pump_gear_of_ravska_and_okhrimenko():
    cut = make_cut(10, module=3, shift=0.3485, addendum=1.231833, corner=0.05 / 3)
    assert cut.form_radius_mm == pytest.approx(14.139, abs=0.002)  # as printed, for their real hob


@pytest.mark.parametrize(("corner", "helix"), [(0, 0), (0.38, 0), (0.3, 35)])
@pytest.mark.parametrize("lack", [10 ** (-power / 2) for power in range(4, 21)])
def test_at_the_limit_the_undercut_tends_to_half_the_overshoot(lack, corner, helix):
    """By series expansion, a small loop closes at half the roll by which the flank passes the base circle."""
    cut = make_cut(9, corner=corner, helix=helix)
    cut = replace(cut, gear=replace(cut.gear, profile_shift=cut.min_profile_shift - lack))
    overshoot = lack / sin(cut.gear.transverse_pressure_angle_rad)
    assert cut.is_undercut
    assert cut.form_roll_mm == pytest.approx(overshoot / 2, rel=0.01)


@pytest.mark.parametrize("seed", range(30))
def test_the_least_shift_just_avoids_undercut(seed):
    cut = random_cut(seed)
    at_limit = replace(cut, gear=replace(cut.gear, profile_shift=cut.min_profile_shift))
    assert not at_limit.is_undercut
    assert at_limit.form_radius_mm == pytest.approx(cut.gear.base_radius_mm, rel=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_the_outline_is_one_symmetric_pitch_from_root_to_top(seed):
    cut = random_cut(seed)
    x, y = cut.outline_mm().T
    radius = np.hypot(x, y)
    assert x == pytest.approx(-x[::-1], abs=1e-7)
    assert np.arctan2(x[-1], y[-1]) == pytest.approx(pi / cut.gear.teeth)
    assert (radius[0], radius.max()) == pytest.approx((cut.root_radius_mm, cut.gear.top_radius_mm))
    assert np.diff(radius[: len(radius) // 2]).min() > -1e-9


def test_any_profile_generates_a_circle_about_the_pitch_point_copies_itself():
    slope = np.linspace(0.2, 2.9, 9)
    arc = RackProfile(2 * np.cos(slope), 2 * np.sin(slope), -5 * np.cos(slope), -5 * np.sin(slope))
    radius, angle = generate(arc, 30)
    assert np.hypot(radius * np.sin(angle), radius * np.cos(angle) - 30) == pytest.approx(2)
    assert generate_point(*(values[0] for values in arc), 30) == pytest.approx((radius[0], angle[0]))


def test_without_undercut_the_form_circle_is_where_the_flank_ends_on_the_line_of_action():
    angle, depth = radians(20), 1.25 - 0.38 * (1 - sin(radians(20)))
    assert make_cut(40, corner=0.38).form_radius_mm == pytest.approx(hypot(20 - depth, depth / tan(angle)))
