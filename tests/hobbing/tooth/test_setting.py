"""The hob's depth: thickness, stock for grinding, and a hob of another rack."""

from math import cos, radians, sin, tan

import numpy as np
import pytest

from tests.hobbing.test_shape import ANGLE, failing, shape
from tests.hobbing.tooth.rolling import checked, involute_rad, left_rad, protuberance_rack, rack

THINNED = {"thickness": {"allowance_um": {"min": -240, "max": -160}}}
STPLUS = {"profile_shift": 0.3, "helix_angle_deg": 30, "hand": "right", "span_teeth": 6, "pin_diameter_mm": 6.5}


def pre_grind(amount_mm, teeth=25, stock_mm=0.12, **part):
    hob = {"normal_module_mm": 4, "tip_diameter_mm": 100, "addendum_factor": 1.4, "tip_radius_mm": 1}
    hob["protuberance"] = amount_mm and {"amount_mm": amount_mm, "pressure_angle_deg": 10}
    return shape(teeth, hob=hob, normal_module_mm=4, stock_mm=stock_mm, **part)


def test_the_operator_gets_both_limits_of_each_gauge():
    """FVA's STplus prints 50.905, 99.572 and 99.756 mm with no allowance. A span changes by A cos αn."""
    bare = shape(25, thickness={"allowance_um": {"min": -100, "max": 0}}, **STPLUS).details["thickness"]
    assert [bare[way]["max"] for way in ("span_mm", "over_balls_mm", "over_pins_mm")] == pytest.approx(
        [50.905, 99.572, 99.756], abs=1e-3
    )
    details = shape(25, thickness={"din3967": "c25"}, **STPLUS).details
    sizes = details["thickness"]
    assert (sizes["span_teeth"], sizes["ball_diameter_mm"]) == (6, 6.5)
    assert sizes["span_mm"] == pytest.approx({"min": 50.788, "max": 50.8256}, abs=1e-3)
    assert sizes["over_balls_mm"] == pytest.approx({"min": 99.3139, "max": 99.3967}, abs=2e-3)
    assert details["span"]["size_mm"] == pytest.approx(50.905 - 0.105 * cos(ANGLE), abs=1e-3)


def test_thinning_sinks_the_hob_and_can_bring_undercut():
    full, thin, sunk_mm = shape(22), shape(22, **THINNED), 0.2 / (2 * tan(ANGLE))
    assert thin.details["root_diameter_mm"] == pytest.approx(58.5 - 2 * sunk_mm)
    assert thin.details["cutting"]["centre_distance_mm"] == pytest.approx(29.25 - sunk_mm + 40)
    assert thin.details["tip_diameter_mm"] == 72
    assert (full.cut.is_undercut, thin.cut.is_undercut) == (False, True)
    least = thin.details["undercut"]["min_profile_shift"]
    assert least == pytest.approx(1.25 - 11 * sin(ANGLE) ** 2 + sunk_mm / 3, abs=3e-3)
    assert not shape(22, **THINNED, profile_shift=least + 1e-3).cut.is_undercut


def test_a_drawn_span_that_misses_the_flanks_is_said_and_replaced():
    drawn = 3 * cos(ANGLE) * (8.5 * np.pi + 30 * (tan(ANGLE) - ANGLE))
    cut = shape(span_teeth=9, thickness={"span_mm": {"min": drawn - 0.1, "max": drawn - 0.05}})
    assert "drawing's span cannot be measured" in cut.warnings[-1]
    assert cut.details["thickness"]["span_teeth"] == 4


def test_stock_adds_twice_itself_to_the_span():
    details = pre_grind(0.17, **THINNED).details
    finished, hobbed = details["thickness"], details["thickness_as_hobbed"]
    assert hobbed["span_teeth"] == finished["span_teeth"]
    assert hobbed["span_mm"]["min"] == pytest.approx(finished["span_mm"]["min"] + 0.24)
    assert hobbed["span_mm"]["min"] < details["span"]["size_mm"] < hobbed["span_mm"]["max"]


@pytest.mark.parametrize(("teeth", "amount_mm"), [(25, 0.17), (60, 0.3), (25, 0.03), (60, 0.1)])
def test_what_grinding_leaves_agrees_with_a_rolled_rack(teeth, amount_mm):
    cut, base = pre_grind(amount_mm, teeth), 2 * teeth * cos(ANGLE)
    tool, root = protuberance_rack(4, 5.6, 1, amount_mm, 10), 2 * teeth - 5.6 + 0.12 / sin(ANGLE)
    radii = np.linspace(max(base, root + 0.1), 2 * teeth, 200)
    stock = np.array([base * (left_rad(tool, teeth, 4, root, at) - involute_rad(teeth, 4, at)) for at in radii])
    assert cut.fixed["grinding_notch"].value == pytest.approx(1000 * max(stock.min(), 0), abs=2)
    assert failing(cut) == ({"grinding_notch"} if amount_mm < 0.12 else set())
    if amount_mm > 0.12:
        assert cut.tooth.form_radius_mm == pytest.approx(radii[stock < 0].max(), abs=0.03)


def test_the_form_diameter_is_judged_after_grinding_and_a_plain_hob_leaves_the_whole_stock_as_a_notch():
    assert failing(pre_grind(0.17, form_diameter_mm=95.6)) == set()
    assert "form_diameter" in failing(pre_grind(0.17, stock_mm=None, form_diameter_mm=95.6))
    assert pre_grind(None, 40).fixed["grinding_notch"].value == pytest.approx(120)
    (advised_mm,) = pre_grind(0.03).fixed["grinding_notch"].advice[0].changes.values()
    assert failing(pre_grind(advised_mm)) == set()


@pytest.mark.parametrize("part", [{}, {"form_diameter_mm": 99.5}, {"mate": {"teeth": 30}}, {"teeth": 200}])
@pytest.mark.parametrize("stock_mm", [None, 0.02])
def test_a_protuberance_that_takes_the_lower_flank_fails(part, stock_mm):
    assert "flank_lost" in failing(pre_grind(0.6, stock_mm=stock_mm, **part))


@pytest.mark.parametrize("helix_deg", [0, 25])
def test_a_hob_of_the_same_base_pitch_cuts_the_same_involute(helix_deg):
    module = 3 * cos(ANGLE) / cos(radians(15))
    hob = {"normal_module_mm": module, "normal_pressure_angle_deg": 15}
    cut = shape(40, hob=hob, helix_angle_deg=helix_deg, hand="right")
    assert cut.profile_error_mm is None
    rolling_deg = np.degrees(np.arcsin(sin(radians(helix_deg)) * module / 3))
    for radius in cut.details["reference_diameter_mm"] / 2 + np.array([-1, 0, 2.5]):
        left = left_rad(rack(module, 1.25 * module, 15), 40, module, cut.cut.root_radius_mm, radius, rolling_deg)
        assert left == pytest.approx(involute_rad(40, 3, radius, helix_deg=helix_deg), abs=1e-7)
    assert checked(hob=hob, helix_angle_deg=helix_deg, hand="right", **THINNED).verdict == "pass"


@pytest.mark.parametrize("module_mm", [2.117, 2.12])
def test_a_rounded_module_shows_as_slope_and_not_as_thickness(module_mm):
    """A base circle that is larger by a share leaves that share of the roll length on the tip."""
    part, hob = {"normal_module_mm": None, "normal_diametral_pitch": 12} | THINNED, {"normal_module_mm": module_mm}
    cut, excess = shape(40, hob=hob, **part), module_mm * 12 / 25.4 - 1
    rolls = np.array([cut.profile_start_roll_mm, cut.profile_end_roll_mm])
    assert np.diff(cut.profile_error_mm(rolls)) == pytest.approx(excess * np.diff(rolls), rel=0.02)
    found = checked(hob=hob, **part).characteristics
    assert found["profile_slope"].expected == pytest.approx(1000 * excess * np.diff(rolls)[0], rel=0.1)
    assert found["thickness"].expected == pytest.approx(-200, abs=1)


def test_only_a_verdict_that_a_likely_hob_would_turn_rests_on_the_assumed_one():
    """The flat rack undercuts 10 teeth whatever its corner, and 17 teeth only if that is sharp."""
    unstated = {"addendum_factor": None, "tip_radius_mm": None}
    assert [shape(teeth, hob=unstated).fixed["undercut"].basis for teeth in (10, 17, 40)] == [
        "computed",
        "assumed",
        "computed",
    ]
