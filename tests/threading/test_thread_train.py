"""Expected values are shop cases of thread gears, or closed forms named in each test."""

import math

import pytest

import twin
from tests.threading.worms import job
from twin.base.problems import InputError

THREE_MM = {"template": "metric-lathe", "gears": {"leadscrew": {"lead_mm": 3}}}


def check(machine, module_mm, gears=None):
    made = job(machine=machine, normal_module_mm=None, axial_module_mm=module_mm, threaded_length_mm=30)
    made["setup"]["change_gears"] = {"thread": gears} if gears else {}
    return twin.check(made)


def test_module_1_25_on_a_3_mm_leadscrew_with_55_42_is_402_ppm_long():
    result = check(THREE_MM, 1.25, [55, 42])
    chain = result.details["chains"]["thread"]
    error = 22 / 7 / math.pi - 1
    assert round(chain["ratio_error_ppm"]) == 402
    assert chain["axial_pitch_mm"] == pytest.approx(3.9286, abs=5e-5)
    assert result.characteristics["lead"].expected == pytest.approx(error * 30_000, rel=1e-3)
    assert result.characteristics["axial_pitch"].expected == pytest.approx(error * 1250 * math.pi, rel=1e-2)
    assert chain["predicted_um"] == pytest.approx(error * 1250 * math.pi, rel=1e-2)


def test_a_short_leadscrew_cancels_a_long_ratio():
    result = check(THREE_MM | {"errors": {"leadscrew_error_um_per_m": -402.5}}, 1.25, [55, 42])
    assert result.characteristics["lead"].expected < 0.01


def test_8_tpi_cuts_16_tpi_with_one_to_two():
    chain = check({"template": "inch-lathe"}, 25.4 / 16 / math.pi).details["chains"]["thread"]
    assert chain["exact_ratio"] == "1/2"
    assert len(chain["change_gears"]["gears"]) == 2


def test_the_gear_on_the_leadscrew_passes_by_its_lead_over_the_gears_circumference():
    result = check(THREE_MM | {"errors": {"change_gear_60_per_turn_um": 500}}, 1.5 / math.pi, [30, 60])
    assert result.characteristics["lead"].expected == pytest.approx(500 * 3 / (math.pi * 120), rel=0.01)
    # One pitch is half a turn of that gear, so it meets the whole wave too.
    assert result.characteristics["axial_pitch"].expected == pytest.approx(500 * 3 / (math.pi * 120), rel=0.01)
    assert result.details["chains"]["thread"]["gears"][0]["gear"] == "change_gear_60"


def test_gears_for_another_lead_and_a_second_leadscrew_pitch_are_refused():
    with pytest.raises(InputError, match=r"change_gears\.thread"):
        check(THREE_MM, 1.25, [42, 55])
    with pytest.raises(InputError, match="leadscrew_pitch_mm"):
        check(THREE_MM | {"leadscrew_pitch_mm": 6}, 1.25)
