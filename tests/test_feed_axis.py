"""Expected values are read off the curve by hand; on a helical gear the slide's error counts times tan βb."""

import math
import tomllib

import pytest

import twin
from twin.examples import example_text

CURVE = {"targets_mm": [0, 100, 200, 300], "forward_um": [0, 2, 22, 23], "reverse_um": [-3, -1, 9, 10]}


def job(example, curve=CURVE, machine_errors=None, part=None, **setup):
    made = tomllib.loads(example_text(example)) | {"assume": "perfect"}
    made["machine"] |= {"axes": {"feed": curve}, "errors": machine_errors or {}}
    made["tool"]["errors"] = {}
    made["part"] |= part or {}
    made["setup"] |= {"errors": {}, **setup}
    return made


@pytest.mark.parametrize(
    ("setup", "lead_um"),
    [({}, 20), ({"axis_position_mm": 50}, 2), ({"axis_position_mm": 150, "axis_direction": "reverse"}, 10)],
)
def test_a_worms_lead_is_the_curves_range_over_its_stretch(setup, lead_um):
    assert twin.check(job("turned-worm", **setup)).characteristics["lead"].expected == pytest.approx(lead_um, rel=0.02)


def test_the_curve_replaces_a_stated_leadscrew_error_but_not_the_trend_of_a_newer_measurement():
    stated = twin.check(job("turned-worm", machine_errors={"leadscrew_error_um_per_m": 500}))
    assert stated.characteristics["lead"].expected == pytest.approx(20, rel=0.02)
    newer = {"leadscrew_error_um_per_m": {"value": 500, "measured_at": "2026-03-01T00:00:00Z"}}
    measured = twin.check(job("turned-worm", CURVE | {"measured_at": "2026-01-01T00:00:00Z"}, newer))
    assert measured.characteristics["lead"].expected == pytest.approx(50, rel=0.02)


def test_a_hobbers_slide_error_tilts_a_helix():
    made = job("spur-gear", part={"helix_angle_deg": 30, "hand": "right"}, feed_mm_per_rev=0.2)
    base_helix_rad = math.asin(math.sin(math.radians(30)) * math.cos(math.radians(20)))
    slope_um = twin.check(made).characteristics["helix_slope"].expected
    assert slope_um == pytest.approx(0.2 * 40 * math.tan(base_helix_rad), rel=0.03)


def test_a_stretch_off_the_curve_is_refused_or_warned_of():
    with pytest.raises(twin.InputError, match="axis_position_mm"):
        twin.check(job("turned-worm", axis_position_mm=400))
    assert any("30 mm beyond" in text for text in twin.check(job("turned-worm", axis_position_mm=280)).warnings)


def test_what_the_curve_does_not_show_is_not_taken_as_zero():
    def assumed(curve, **setup):
        result = twin.check(job("turned-worm", curve, **setup) | {"assume": "typical"})
        return {error.source for error in result.errors if error.basis == "assumed" and ".axes." in error.source}

    assert assumed(CURVE) == {"machine.axes.feed_repeatability"}
    assert assumed(CURVE | {"runs": 5}) == set()
    assert assumed(CURVE | {"runs": 5}, axis_position_mm=280) == {"machine.axes.feed_beyond_range"}
