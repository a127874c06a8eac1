"""Expected values are closed forms, Timoshenko and Goodier's coefficients, or finite differences; each test says."""

import math
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

import twin
from twin.examples import example_text
from twin.geometry.hertz import point_contact

STEEL = {"youngs_modulus_mpa": 210_000, "poisson_ratio": 0.3}
MODULUS_MPA = 210_000 / (2 * (1 - 0.3**2))
LINE = {"length_mm": 0.5, "screw_radii_mm": [13.9, 14.1, 14.4], "roller_radii_mm": [4.9, 4.7, 4.5]}
COMMON = {
    "rollers": 9,
    "turns_in_contact": 20,
    "load_sharing_factor": 0.8,
    "flank_half_angle_deg": 45,
    "allowed_contact_stress_mpa": 2000,
    "screw_material": STEEL,
    "roller_material": STEEL,
}
BY_LINE = COMMON | {"lead_angle_deg": 4.5, "contact_line": LINE}


def check(screw, load_n=10_000, **setup):
    return twin.check({"part": {"kind": "roller_screw", **screw}, "setup": {"axial_load_n": load_n, **setup}})


def threads(profile="conjugate", starts=(5, 1, 5), screw=None, roller=None, nut=None, **fields):
    return COMMON | {
        "screw": {"pitch_diameter_mm": 30, "pitch_mm": 2, "starts": starts[0]} | (screw or {}),
        "roller": {"pitch_diameter_mm": 10, "starts": starts[1], "profile": profile} | (roller or {}),
        "nut": {"pitch_diameter_mm": 50, "starts": starts[2]} | (nut or {}),
        **fields,
    }


@pytest.mark.parametrize(("load_n", "verdict", "stress_mpa"), [(10_000, "pass", 1452.794), (90_000, "fail", 4358.383)])
def test_given_line_by_the_papers_three_formulas(load_n, verdict, stress_mpa):
    result = check(BY_LINE, load_n)
    assert result.verdict == verdict
    assert result.details["static_capacity_n"] == pytest.approx(10_866.414, rel=1e-6)
    assert result.details["permissible_load_n"] == pytest.approx(18_951.858, rel=1e-6)
    assert result.details["max_contact_stress_mpa"] == pytest.approx(stress_mpa, rel=1e-6)
    assert result.details["governing"] == {"criterion": "static_capacity", "pair": "screw", "point": 3}


def test_safety_factor_multiplies_the_load():
    assert check(BY_LINE, safety_factor=1.1).verdict == "fail"


def test_a_softer_roller_lowers_the_stress_by_the_root_of_the_contact_modulus():
    bronze = {"youngs_modulus_mpa": 105_000, "poisson_ratio": 0.3}
    found_mpa = check(BY_LINE | {"roller_material": bronze}).details["max_contact_stress_mpa"]
    assert found_mpa == pytest.approx(1452.794 * math.sqrt(2 / 3), rel=1e-6)


def test_rings_are_plain_cones_with_the_radius_over_the_sine():
    pairs = check(threads(starts=(0, 0, 0), flank_half_angle_deg=30)).details["pairs"]
    addendum_mm = 0.8 * 2 / (4 * math.tan(math.radians(30)))
    height_mm = np.linspace(-addendum_mm, addendum_mm, 21)
    assert pairs["screw"]["partner_radii_mm"] == pytest.approx((15 + height_mm) / 0.5)
    assert pairs["screw"]["roller_radii_mm"] == pytest.approx((5 - height_mm) / 0.5)
    assert pairs["nut"]["partner_radii_mm"] == pytest.approx(-(25 + height_mm) / 0.5)
    assert pairs["screw"]["length_mm"] == pytest.approx(2 * addendum_mm / math.cos(math.radians(30)))


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(1, 6), st.integers(0, 2), st.sampled_from(["right", "left"]), st.floats(35, 50))
def test_conjugate_roller_touches_along_the_line_and_curves_as_finite_differences_say(starts, own, hand, half_deg):
    made = threads(starts=(starts, own, 5), roller={"hand": hand}, flank_half_angle_deg=half_deg)
    pair = check(made | {"nut": None}).details["pairs"]["screw"]
    profile = CubicSpline(*np.array(pair["conjugate_profile_mm"])[::-4].T)
    roller_lead_mm = own / math.pi * (1 if hand == "right" else -1)

    def screw_mm(x, y):
        return -math.tan(math.radians(half_deg)) * np.hypot(x, y) + starts / math.pi * np.arctan2(y, x)

    def gap_mm(x, y):
        return profile(np.hypot(20 - x, y)) + roller_lead_mm * np.arctan2(-y, 20 - x) - screw_mm(x, y)

    x, y, _ = np.array(pair["points_mm"]).T
    assert np.ptp(gap_mm(x, y)) < 1e-5
    x, y, step = x[10], y[10], 0.05
    rise = np.array([screw_mm(x + 1e-5, y) - screw_mm(x, y), screw_mm(x, y + 1e-5) - screw_mm(x, y)]) / 1e-5
    normal = np.append(-rise, 1) / math.hypot(1, *rise)
    across = np.cross(normal, np.subtract(pair["points_mm"][11], pair["points_mm"][9]))
    dx, dy, _ = step * across / np.linalg.norm(across)
    bend_per_mm = (gap_mm(x + dx, y + dy) + gap_mm(x - dx, y - dy) - 2 * gap_mm(x, y)) * normal[2] / step**2
    assert 1 / pair["roller_radii_mm"][10] + 1 / pair["partner_radii_mm"][10] == pytest.approx(bend_per_mm, rel=2e-3)


def test_sphere_on_a_plane():
    radius_mm = (3 * 100 * 5 / (4 * MODULUS_MPA)) ** (1 / 3)
    expected = (radius_mm, radius_mm, 150 / (math.pi * radius_mm**2))
    assert point_contact(100, 0.2, 0.2, MODULUS_MPA) == pytest.approx(expected)


@pytest.mark.parametrize(("theta_deg", "m", "n"), [(30, 2.731, 0.493), (45, 1.926, 0.604), (60, 1.486, 0.717)])
def test_ellipse_by_timoshenko_and_goodiers_coefficients(theta_deg, m, n):
    cosine = math.cos(math.radians(theta_deg))
    long_mm, short_mm, _ = point_contact(100, 1 - cosine, 1 + cosine, MODULUS_MPA)
    scale_mm = (3 * 100 / (4 * MODULUS_MPA)) ** (1 / 3)
    assert (long_mm / scale_mm, short_mm / scale_mm) == pytest.approx((m, n), abs=1.5e-3)


def test_crowned_rings_are_a_sphere_on_a_cone_and_the_convex_screw_is_the_weaker_partner():
    result = check(threads("crowned", starts=(0, 0, 0)), 1000)
    sine, pairs = math.sqrt(0.5), result.details["pairs"]
    assert result.details["contact_model"] == "point"
    assert pairs["screw"]["gap_curvatures_per_mm"] == pytest.approx([sine / 5, sine / 5 + sine / 15])
    assert pairs["nut"]["gap_curvatures_per_mm"] == pytest.approx([sine / 5 - sine / 25, sine / 5])
    assert (
        pairs["screw"]["permissible_load_n"]
        == result.details["permissible_load_n"]
        < pairs["nut"]["permissible_load_n"]
    )
    assert any("not a catalogue" in text for text in result.warnings)


def test_a_weak_nut_governs():
    nut = {"length_mm": 0.1, "nut_radii_mm": [35], "roller_radii_mm": [5]}
    result = check(BY_LINE | {"nut_contact_line": nut})
    assert (result.verdict, result.details["governing"]["pair"]) == ("fail", "nut")


def test_an_ellipse_that_runs_over_the_crest_fails():
    result = check(threads("crowned", starts=(0, 0, 0), roller={"profile_radius_mm": 3000}), 20_000)
    assert result.characteristics["contact_overhang"].verdict == "fail"


@pytest.mark.parametrize(
    ("screw", "field"),
    [
        (BY_LINE | {"contact_line": LINE | {"screw_radii_mm": [14, 14]}}, "contact_line.screw_radii_mm"),
        (BY_LINE | {"contact_line": LINE | {"roller_radii_mm": [4, 0, 4]}}, "contact_line.roller_radii_mm.1"),
        (threads(roller={"pitch_mm": 2.5}), "roller.pitch_mm"),
        (threads(nut={"pitch_diameter_mm": 52}), "nut.pitch_diameter_mm"),
        (threads(rollers=14), "rollers"),
        (threads(starts=(1, 50, 1)), "roller"),
        (threads("crowned", roller={"profile_radius_mm": 5000}), "roller"),
        (threads(screw={"tip_diameter_mm": 33}), "screw.tip_diameter_mm"),
    ],
)
def test_refusals_name_the_field(screw, field):
    with pytest.raises(twin.InputError) as caught:
        check(screw)
    assert caught.value.faults[0].field.startswith(f"part.{field}")


@pytest.mark.parametrize("example", ["spur-gear", "turned-worm"])
def test_a_feed_screw_adds_a_load_characteristic_or_says_that_it_was_not_checked(example):
    job = tomllib.loads(example_text(example))
    job["machine"]["feed_screw"] = BY_LINE
    unchecked = twin.check(job)
    assert "feed_load" not in unchecked.characteristics
    assert any("feed screw was not checked" in text for text in unchecked.warnings)
    job["setup"]["feed_force_n"] = 11_000
    overloaded = twin.check(job)
    assert overloaded.verdict == "fail"
    assert overloaded.characteristics["feed_load"].limit == pytest.approx(10_866.414, rel=1e-6)


def test_rollers_that_would_walk_out_fail():
    """The lead angles are atan(starts × 2 / π d): the rollers' 3.64° meets a nut's of 5 starts, and not one of 6."""
    assert "roller_lead" not in check(threads(), 100).characteristics
    result = check(threads(starts=(5, 1, 6)), 100)
    mismatch_deg = math.degrees(math.atan(12 / (50 * math.pi)) - math.atan(2 / (10 * math.pi)))
    assert result.characteristics["roller_lead"].expected == pytest.approx(mismatch_deg, abs=1e-3)
    assert (result.verdict, result.provisional) == ("fail", False)


def test_assumed_crests_matter_only_near_the_capacity():
    details = check(threads(), 100).details
    capacity_n = min(details["static_capacity_n"], details["permissible_load_n"])
    assert [check(threads(), share * capacity_n).provisional for share in (0.1, 0.98, 10)] == [False, True, False]
