"""Each expected figure is a closed form for a ZA wheel of module 4, whose mid-plane is an involute of 20°."""

import math

import pytest

import twin
from tests.wheel_hobbing.wheels import za_job
from twin.base.problems import InputError
from twin.processes.wheel_hobbing.specs import WheelHob, WheelSetup

ANGLE_RAD = math.radians(20)
UM_PER_ARCSEC = 80_000 * math.radians(1 / 3600)


def expected(job):
    return {name: found.expected for name, found in twin.check(job).characteristics.items()}


def test_a_table_error_is_pitch():
    found = expected(za_job(machine={"errors": {"table_error_arcsec": 40}}))
    assert found["total_pitch"] == pytest.approx(40 * UM_PER_ARCSEC, rel=0.005)
    assert found["single_pitch"] == pytest.approx(40 * UM_PER_ARCSEC * math.sin(math.pi / 40), rel=0.005)


def test_an_eccentric_blank_runs_out_by_twice_as_much():
    found = expected(za_job(setup={"errors": {"blank_eccentricity_um": 10}}))
    assert found["runout"] == pytest.approx(20, rel=0.005)
    assert found["total_pitch"] == pytest.approx(20 / math.cos(ANGLE_RAD), rel=0.005)


def test_a_tilted_blank_turns_the_teeth_by_their_lead():
    found = expected(za_job(starts=3, setup={"errors": {"blank_wobble_um_per_m": 100}}))
    assert found["total_pitch"] == pytest.approx(2 * 100 * 0.08 * 3 * 4 / 40, rel=0.005)


def test_start_spacing_shows_only_where_each_start_keeps_its_own_gaps():
    tool = {"gashes": 12, "errors": {"start_spacing_um": 8}}
    assert expected(za_job(40, 2, tool=tool))["single_pitch"] == pytest.approx(8, rel=0.01)
    assert expected(za_job(41, 2, tool=tool))["single_pitch"] == pytest.approx(0, abs=1e-3)


def test_generating_flats_are_those_of_an_involute():
    # Tangents a turn Δ apart leave L Δ² / 8, where L is the roll length. The highest crest is near the tip.
    step_rad = math.tau / (40 * 12)
    tip_roll_mm = math.sqrt(84**2 - (80 * math.cos(ANGLE_RAD)) ** 2)
    flat_um = twin.check(za_job(tool={"gashes": 12})).details["generating_flat_um"]
    assert 0.9 < flat_um / (1000 * tip_roll_mm * step_rad**2 / 8) <= 1


def test_a_pressure_angle_error_is_profile_slope():
    # The worm works from its tip, 4 mm above its datum, to the height that meets the throat.
    sin, cos = math.sin(ANGLE_RAD), math.cos(ANGLE_RAD)
    height_mm = 4 + (math.sqrt(84**2 - (80 * cos) ** 2) - 80 * sin) * sin
    found = expected(za_job(tool={"gashes": 60, "errors": {"pressure_angle_error_arcmin": 10}}))
    assert found["profile_slope"] == pytest.approx(1000 * height_mm / cos * math.radians(10 / 60), rel=0.02)


def test_a_high_hob_tilts_the_profile():
    # The thread's lead angle differs between the radii that cut the tip and the root.
    sin, cos = math.sin(ANGLE_RAD), math.cos(ANGLE_RAD)
    tip_mm = 20 - (math.sqrt(86**2 - (82 * cos) ** 2) - 82 * sin) * sin
    found = expected(za_job(41, 3, tool={"gashes": 59}, setup={"errors": {"hob_height_um": 100}}))
    assert found["profile_slope"] == pytest.approx(100 * cos * 6 * (1 / tip_mm - 1 / 24), rel=0.03)


def test_no_error_of_the_hob_or_setup_is_silently_zero():
    result = twin.check(za_job(40, 2) | {"assume": "typical"})
    assumed = {error.source for error in result.errors if error.basis == "assumed"}
    assert assumed >= {f"tool.errors.{source.name}" for source in WheelHob.SOURCES}
    # The error of the centre distance stands for that of the depth.
    assert assumed >= {f"setup.errors.{source.name}" for source in WheelSetup.SOURCES if source.name != "depth_um"}
    assert {"tool.gashes", "part.outside_diameter_mm"} <= {assumption.field for assumption in result.assumptions}


@pytest.mark.parametrize(("limit_um", "verdict"), [(21, "pass"), (19, "fail")])
def test_typed_limits_give_the_verdict(limit_um, verdict):
    job = za_job(setup={"errors": {"blank_eccentricity_um": 10}}, tolerance={"limits": {"runout": limit_um}})
    assert twin.check(job).verdict == verdict


def test_what_is_not_modelled_is_unknown():
    assert twin.check(za_job(tolerance={"limits": {"helix_total": 20}})).verdict == "unknown"


def test_an_index_chain_carries_the_table_error():
    result = twin.check(za_job(40, 2, machine={"template": "plain-hobber", "errors": {"table_error_arcsec": 40}}))
    assert result.details["chains"]["index"]["indexed_teeth"] == 40
    assert result.characteristics["total_pitch"].expected == pytest.approx(40 * UM_PER_ARCSEC, rel=0.005)


def test_a_count_that_the_gears_cannot_index_is_refused():
    with pytest.raises(InputError, match="101"):
        twin.check(za_job(101, machine={"template": "plain-hobber"}))
