"""The real hob's cut against a sweep of its thread in space, which knows nothing of normals, outlines or racks."""

from dataclasses import replace
from math import asin, cos, pi, radians, sin, tan

import numpy as np
import pytest

from twin.geometry import helicoid
from twin.geometry.gear import InvoluteGear
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.thread import HobThread
from twin.geometry.hob.tooth import TipFlank, ToothError, full_corner_radius_mm, protuberance

FORMS = ("ZI", "ZA", "ZN", "ZK", "arc", "points")


def make_flank(form, screw, angle):
    radius, module = screw.reference_radius_mm, screw.normal_module_mm
    slope = tan(angle) / cos(screw.lead_angle_rad)
    if form == "ZN":
        return helicoid.convolute(screw, angle, "thread")
    if form == "ZK":
        return helicoid.disc_ground(screw, angle, 40 * module, 1.25 * module)
    if form == "arc":
        return helicoid.circular_arc(screw, 60 * module, radius + 60 * module * sin(np.arctan(slope)))
    if form == "points":
        heights = np.linspace(-1.5, 1.5, 9)
        return helicoid.through_points(screw, radius + module * heights, -module * heights * (slope + 0.004 * heights))
    return (helicoid.involute if form == "ZI" else helicoid.archimedean)(screw, angle)


def make_cut(teeth, *, form="ZI", module=1.0, angle=20.0, helix=0.0, shift=0.0, radius=12.0, starts=1, addendum=1.25):
    tip_radius = module * (teeth / (2 * cos(radians(helix))) + shift + 1)
    gear = InvoluteGear(teeth, module, radians(angle), radians(helix), shift, tip_radius, 20)
    screw = helicoid.Screw(radius * module, module / cos(asin(starts / (2 * radius))), starts)
    return HobCut(gear, HobThread(make_flank(form, screw, radians(angle)), addendum * module, 1.05 * module, 0.0))


def with_shift(cut, shift):
    tip_radius = cut.gear.tip_radius_mm + (shift - cut.gear.profile_shift) * cut.gear.module_mm
    return HobCut(replace(cut.gear, profile_shift=shift, tip_radius_mm=tip_radius), cut.hob)


def random_cut(seed):
    """Draws again only where the hob's tooth cannot be made. A solver that fails, fails the test."""
    random = np.random.default_rng(seed)
    while True:
        angle, module, starts = random.uniform(14.5, 30), random.uniform(0.5, 10), int(random.integers(1, 7))
        cut = make_cut(
            round(5 * 80 ** (random.random() ** 2)),
            form=FORMS[seed % 6],
            module=module,
            angle=angle,
            helix=random.choice([0, random.uniform(-45, 45)]),
            shift=random.uniform(-0.8, 1.2),
            radius=random.uniform(6 + starts, 25),
            starts=starts,
            addendum=random.uniform(1, 1.25),
        )
        hob, tip_flank = cut.hob, None
        corner = random.choice([0, random.random(), 1]) * full_corner_radius_mm(hob.flank, hob.tip_radius_mm)
        try:
            if seed // 6 % 3 == 1:
                amount, lean = random.uniform(0.005, 0.08) * module, radians(angle * random.uniform(0.4, 0.8))
                tip_flank = protuberance(hob.flank, hob.tip_radius_mm, corner, amount, lean)
            elif seed // 6 % 3 == 2:
                height, blend = random.uniform(0.1, 0.7) * module, random.choice([0, random.random()]) * module
                tip_flank = TipFlank(height, radians(angle + random.uniform(1, 20)), blend)
            inset = random.choice([0, random.uniform(0, 0.5)]) * module
            cut = HobCut(cut.gear, replace(hob, corner_radius_mm=corner, tip_flank=tip_flank, inset_mm=inset))
            if cut.has_involute:
                return cut
        except ToothError:
            continue


def swept_half_angles(cut, radii):
    """Each point of the thread crosses a cylinder of the gear twice as the hob turns; the tooth is what none reaches.

    The feed moves the hob along the gear's helix, so that helix carries every crossing to one transverse section.
    """
    gear, hob = cut.gear, cut.hob
    lead, datum = hob.flank.screw.lead_parameter_mm, hob.flank.screw.reference_radius_mm - hob.inset_mm
    twist = tan(gear.helix_angle_rad) / gear.radius_mm
    swivel = np.arctan(lead / datum) - cut.rolling_helix_angle_rad
    radii, sides = radii[:, None, None, None], np.array([-1, 1])[:, None, None]

    def gap_angle(piece, share, turn):
        radius, half_thickness = piece.at(share)[:2]
        radius = radius - hob.inset_mm
        x, across = gear.datum_radius_mm + datum - radius * np.cos(turn), radius * np.sin(turn)
        y = sides * np.sqrt(np.maximum(radii**2 - x**2, 0))
        along = (y + across * sin(swivel)) / cos(swivel)
        z = across * cos(swivel) + along * sin(swivel)
        table = ((half_thickness - along) / lead + turn) * hob.screw.starts / gear.teeth
        return np.where(x <= radii, np.arctan2(y, x) - twist * z + table, -np.inf)

    def widest(piece):
        """Nested searches on shrinking grids: along the thread for each point of the section, then across."""
        steps = np.linspace(-1, 1, 9)
        share, span = np.full((len(radii), 2, 1, 1), 0.5), 0.5
        for level in range(7):
            shares = np.clip(share + span * (steps if level else np.linspace(-1, 1, 33))[:, None], 0, 1)
            turn, reach = np.zeros_like(shares), 0.8
            for _ in range(9):
                turns = turn + reach * steps
                angles = gap_angle(piece, shares, turns)
                turn, reach = np.take_along_axis(turns, angles.argmax(axis=3, keepdims=True), 3), reach / 4
            best = angles.max(axis=3, keepdims=True).argmax(axis=2, keepdims=True)
            share, span = np.take_along_axis(shares, best, 2), span / (4 if level else 16)
        return angles.max(axis=(1, 2, 3))

    return pi / gear.teeth - np.max([widest(piece) for piece in hob.pieces], axis=0)


def miss_in_modules(cut):
    radius, angle = (values[1:] for values in cut.flank(16))
    return np.abs(radius * (angle - swept_half_angles(cut, radius))).max() / cut.gear.module_mm


def assert_sound(cut):
    radius, angle = cut.flank(400)
    steps = np.hypot(np.diff(radius), radius[1:] * np.diff(angle))
    assert np.diff(radius).min() > -2e-8 * radius[0]
    assert steps.max() < 0.05 * cut.gear.module_mm
    assert radius[0] == pytest.approx(cut.root_radius_mm, abs=1e-9)
    assert radius[-1] == pytest.approx(cut.gear.tip_radius_mm) or angle[-1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", range(72))
def test_the_flank_is_what_the_thread_leaves_in_space(seed):
    assert miss_in_modules(random_cut(seed)) < 1e-6


def test_no_spike_gap_or_failed_root():
    for seed in range(600):
        assert_sound(random_cut(seed))


@pytest.mark.parametrize("seed", [*range(6), *range(12, 24)])
def test_right_at_the_undercut_limit(seed):
    cut = random_cut(seed)
    gear = replace(cut.gear, teeth=14)
    cut = HobCut(replace(gear, tip_radius_mm=gear.datum_radius_mm + gear.module_mm), cut.hob)
    limit = cut.min_profile_shift
    for gap in 10.0 ** np.arange(-8, -0.9, 0.5):
        above, below = with_shift(cut, limit + gap), with_shift(cut, limit - gap)
        assert not above.is_undercut
        assert below.is_undercut
        assert below.cusp_radius_mm <= below.undercut_radius_mm * (1 + 2e-8)
        assert_sound(above)
        assert_sound(below)
    assert miss_in_modules(with_shift(cut, limit - 0.003)) < 1e-6


@pytest.mark.parametrize(
    ("teeth", "module", "diameter", "starts", "real", "flat"),
    [(10, 3, 80, 1, 14.269726, 14.270001), (12, 5, 100, 3, 28.369368, 28.378162)],
)
def test_independently_computed_undercut_radii(teeth, module, diameter, starts, real, flat):
    cut = make_cut(teeth, module=module, radius=diameter / (2 * module) - 1.25, starts=starts)
    assert cut.undercut_radius_mm == pytest.approx(real, abs=2e-6)
    assert cut.flat_rack.form_radius_mm == pytest.approx(flat, abs=1e-6)
    assert cut.cusp_radius_mm == pytest.approx(cut.gear.base_radius_mm, abs=1e-6)


def test_an_involute_hob_cuts_a_true_involute():
    cut = make_cut(25, helix=30, shift=0.3, starts=5)
    assert cut.hob_form_mm < 1e-12
    assert np.abs(cut.profile_error_mm(np.linspace(4, 9, 20))).max() < 1e-12


def test_the_profile_error_is_the_swept_flank_less_the_involute():
    cut = make_cut(25, form="ZA", helix=30, starts=4)
    gear, rolls = cut.gear, np.linspace(4, 8, 7)
    radii = np.hypot(gear.base_radius_mm, rolls)
    swept = gear.base_radius_mm * (swept_half_angles(cut, radii) - [gear.half_angle_rad(radius) for radius in radii])
    assert cut.profile_error_mm(rolls) == pytest.approx(swept, abs=0.005 * np.ptp(swept))


def test_a_convolute_hob_is_straight_in_its_normal_section():
    half_width, radius = make_cut(25, form="ZN", starts=4).hob.normal_profile_mm().T
    assert np.diff(half_width) / np.diff(radius) == pytest.approx(-tan(radians(20)), abs=1e-4)
