"""Limits under a checker's symbols, and in other units. An inch is 25,400 µm."""

import json

import pytest

import twin
from tests.tolerances.drawn import figures, gear, gear_job
from twin.base.problems import InputError
from twin.formats.job_file import parse_job_file
from twin.processes.registry import parse_asset


def from_a_file(**limits):
    return parse_job_file(json.dumps(gear_job({"limits": limits})).encode(), label="job")


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("total_pitch", ["Fp", "FpT", "Total Pitch"]),
        ("single_pitch", ["fp", "fpt", "fpT"]),
        ("profile_total", ["Fα", "Fa", "Ff"]),
        ("profile_form", ["ffα", "ff"]),
        ("profile_slope", ["fHα", "fHa"]),
        ("helix_form", ["ffβ", "ffß", "fβf"]),
        ("radial_composite_total", ["Fi″", "Fi''", 'Fi"', "F″i", "Fi”"]),
        ("radial_composite_tooth", ["fi″", "f''i"]),
        ("thickness_variation", ["Rs"]),
    ],
)
def test_a_symbol_names_its_characteristic(name, spellings):
    for typed in spellings:
        assert figures(from_a_file(**{typed: 9})["part"]) == {name: 9}


@pytest.mark.parametrize(
    ("typed", "value", "name", "limit"),
    [
        ("runout_in", 0.0014, "runout", 35.56),
        ("Fp_in", 0.002, "total_pitch", 50.8),
        ("Fr mm", 0.036, "runout", 36),
        ("runout_um", 0.2, "runout", 0.2),
        ("form_diameter_in", 2, "form_diameter", 50.8),
        ("mate_interference", 0.1, "mate_interference", 0.1),
        ("undercut", 0, "undercut", 0),
    ],
)
def test_a_limit_is_converted_once(typed, value, name, limit):
    part = parse_asset("part", from_a_file(**{typed: value})["part"])
    assert figures(part.as_data()) == {name: limit}
    assert parse_asset("part", part.as_data()) == part
    assert part.tolerance.limits_without_unit() == {}


@pytest.mark.parametrize(
    ("limits", "said"),
    [
        ({"FP": 50}, "fp is single pitch and Fp is total pitch"),
        ({"fr": 50}, "Fr is runout"),
        ({"runout": 0.0014}, "0.0014 on runout is too small for micrometres"),
        ({"Fr": 0.036}, "ending its name in _in or _mm"),
    ],
)
def test_a_wrong_case_or_a_missing_unit_is_never_guessed(limits, said):
    result = twin.check(from_a_file(**limits, fu=20))
    assert result.verdict == "unknown"
    assert said in result.reason


@pytest.mark.parametrize("second", ["Fr", "runout_in"])
def test_a_limit_under_two_names_is_refused_but_a_stored_part_opens(second):
    part = parse_asset("part", gear({"limits": {"runout": 30, second: 1}}))
    with pytest.raises(InputError, match=f"limits.{second}: limits runout, as runout does"):
        part.limits()
