"""Expected values are closed forms of first order, named in each test."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twin

ALPHA = math.radians(20)
RADIUS_UM = 60_000
ARCSEC = math.radians(1 / 3600)


def job(*, machine=None, tool=None, setup=None, part=None, hob=None, feed_mm=0.2, assume="perfect"):
    rack = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
    hob = {"tip_diameter_mm": 80, "gashes": 12, "addendum_factor": 1.25, "tip_radius_mm": 0.4} | (hob or {})
    gear = {"teeth": 60, "face_width_mm": 40, "tolerance": {"standard": "ISO 1328-1:2013", "class": 9}} | (part or {})
    return {
        "assume": assume,
        "machine": {"kind": "hobber", "index_wheel_teeth": 90, "errors": machine or {}},
        "tool": {"kind": "hob", **rack, **hob, "errors": tool or {}},
        "part": {"kind": "cylindrical_gear", **rack, **gear},
        "setup": {"feed_mm_per_rev": feed_mm, "errors": setup or {}},
    }


def test_a_job_with_more_competing_cuts_than_can_be_followed_is_refused():
    huge = job(part={"teeth": 997}, hob={"gashes": 60}, feed_mm=0.01, assume="typical")
    with pytest.raises(twin.InputError, match=r"tool\.gashes: .* more cuts compete"):
        twin.check(huge)


def expected(**changes):
    return {name: found.expected for name, found in twin.check(job(**changes)).characteristics.items()}


def test_eccentric_blank_gives_runout_2e_and_total_pitch_2e_over_cos_alpha():
    found = expected(setup={"blank_eccentricity_um": 10})
    assert found["runout"] == pytest.approx(20, rel=0.02)
    assert found["total_pitch"] == pytest.approx(20 / math.cos(ALPHA), rel=0.02)
    assert found["single_pitch"] == pytest.approx(20 / math.cos(ALPHA) * math.sin(math.pi / 60), rel=0.02)


def test_table_error_gives_radius_times_angle_as_pitch_and_next_to_no_runout():
    found = expected(machine={"table_error_arcsec": 40})
    assert found["total_pitch"] == pytest.approx(RADIUS_UM * 40 * ARCSEC, rel=0.02)
    assert found["runout"] < 2


def test_cyclic_error_of_one_and_a_half_waves_a_tooth_alternates_from_tooth_to_tooth():
    # The teeth meet the wave at a random phase and at its opposite, and the worse of two flanks counts.
    found = expected(machine={"table_cyclic_arcsec": 10})
    assert 2 / math.pi * RADIUS_UM * 10 * ARCSEC < found["single_pitch"] < RADIUS_UM * 10 * ARCSEC + 0.1


@pytest.mark.parametrize(("direction", "share"), [("tangential", math.cos(ALPHA)), ("radial", math.sin(ALPHA))])
def test_leaning_slide_gives_its_projection_on_the_base_tangent_as_helix_slope(direction, share):
    found = expected(machine={f"slide_{direction}_um_per_m": 200})
    assert found["helix_slope"] == pytest.approx(200 * 0.040 * share, rel=0.01)


@pytest.mark.parametrize(
    ("errors", "wave_um"),
    [
        ({"setup": {"hob_eccentricity_um": 15}}, 2 * 15 * math.sin(ALPHA)),
        ({"setup": {"hob_wobble_um": 5}}, 2 * 5 * math.cos(ALPHA)),
        ({"machine": {"hob_spindle_float_um": 10}}, 10 * math.cos(ALPHA)),
    ],
)
def test_hob_that_runs_untrue_leaves_a_profile_wave_and_no_pitch_error(errors, wave_um):
    found = expected(**errors)
    assert found["profile_total"] == pytest.approx(wave_um, rel=0.03)
    assert found["total_pitch"] < 0.5


def test_pressure_angle_error_gives_roll_length_times_tan_alpha_times_the_angle():
    # The base pitch changes by tan α × Δα. Contact with a rack runs from one module below its datum to the tip.
    roll_mm = math.sqrt(62**2 - (60 * math.cos(ALPHA)) ** 2) - 60 * math.sin(ALPHA) + 2 / math.sin(ALPHA)
    slope_um = 1000 * roll_mm * math.tan(ALPHA) * math.radians(10 / 60)
    assert expected(tool={"pressure_angle_error_arcmin": 10})["profile_slope"] == pytest.approx(slope_um, rel=0.01)


def test_a_longer_pitch_is_undone_by_the_pressure_angle_that_keeps_the_base_pitch():
    arcmin = math.degrees(0.005 / (2 * math.pi) / math.tan(ALPHA)) * 60
    assert expected(tool={"lead_error_um": 5})["profile_slope"] > 8
    assert expected(tool={"lead_error_um": 5, "pressure_angle_error_arcmin": arcmin})["profile_slope"] < 0.2


def test_start_spacing_is_pitch_only_where_each_start_keeps_to_its_own_gaps():
    two_starts = {"hob": {"starts": 2}, "tool": {"start_spacing_um": 8}}
    assert expected(**two_starts)["single_pitch"] == pytest.approx(8, rel=0.02)
    assert expected(**two_starts, part={"teeth": 61})["single_pitch"] < 0.5


def test_marks_by_the_handbook_formulas():
    details = twin.check(job(hob={"tip_diameter_mm": 70}, feed_mm=2)).details
    assert details["feed_mark_um"] == pytest.approx(4.886, abs=0.001)
    module_3 = {"normal_module_mm": 3}
    for starts, flat_um in ((1, 0.586), (2, 2.344)):
        details = twin.check(job(hob=module_3 | {"starts": starts}, part=module_3 | {"teeth": 30})).details
        assert details["generating_flat_um"] == pytest.approx(flat_um, abs=0.001)


def test_unmeasured_job_is_provisional_and_a_coarser_hob_class_widens_it():
    results = [twin.check(job(assume="typical", hob={"accuracy_class": grade})) for grade in ("AA", "A", "B", "C")]
    assert all(result.provisional for result in results)
    forms_um = [result.characteristics["profile_form"].expected for result in results]
    assert forms_um == sorted(set(forms_um))


def test_undercut_by_an_assumed_corner_is_provisional_where_another_corner_would_cure_it():
    # A rack with a corner of 0.38 modules undercuts below 2 / sin² α = 17 teeth: slightly at 15, and deeply at 12.
    assert twin.check(job(part={"teeth": 15}, hob={"tip_radius_mm": None})).provisional
    assert not twin.check(job(part={"teeth": 15})).provisional
    assert not twin.check(job(part={"teeth": 12}, hob={"tip_radius_mm": None})).provisional


def test_a_table_wave_that_is_cut_away_warns_of_thin_teeth():
    small, large = (twin.check(job(machine={"table_cyclic_arcsec": arcsec})).warnings for arcsec in (10, 130))
    assert not any("thin" in text for text in small)
    assert any("teeth come out thin" in text for text in large)


def test_feed_too_coarse_for_the_model_is_refused():
    with pytest.raises(twin.InputError, match="feed_mm_per_rev"):
        twin.check(job(feed_mm=30))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    teeth=st.integers(25, 200),
    helix_deg=st.sampled_from([0, 15, 35]),
    hand=st.sampled_from(["right", "left"]),
    starts=st.integers(1, 3),
    shift=st.floats(0, 0.5),
)
def test_runout_is_twice_the_eccentricity_on_any_gear(teeth, helix_deg, hand, starts, shift):
    part = {"teeth": teeth, "helix_angle_deg": helix_deg, "hand": hand, "profile_shift": shift}
    found = expected(part=part, hob={"starts": starts}, setup={"blank_eccentricity_um": 200}, feed_mm=0.1)
    assert found["runout"] == pytest.approx(400, rel=0.02)
