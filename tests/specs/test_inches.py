"""An inch is 25.4 mm, and a foot 0.3048 m."""

import re

import pytest

import twin
from api.http.openapi import _request_schemas
from tests.tolerances.drawn import GEAR, gear_job
from twin.base.problems import InputError
from twin.formats.contents import ReadOptions
from twin.formats.job_file import checked_and_tidied
from twin.formats.reading import read_file
from twin.processes.registry import parse_asset, parse_job
from twin.processes.templates import shipped_texts

IN_INCHES = {"face_width_in": 1.25}


def job(part=IN_INCHES, **pieces):
    return gear_job(None) | {"part": GEAR | part} | pieces


def test_a_job_in_inches_equals_the_same_in_millimetres():
    size = {"value": 0.001, "sd": 0.0001, "phase_deg": 90}
    inches = job(
        {
            "Face Width IN": "1.25",
            "mate": {"teeth": 30, "centre_distance_in": 2},
            "thickness": {"allowance_in": {"min": -0.004, "max": "-0.002"}},
            "root_diameter_in": {"min": 1.9, "max": 2},
        },
        setup={"feed_in_per_rev": 0.05, "cutting_speed_ft_per_min": 300, "errors": {"blank_eccentricity_in": size}},
    )
    errors = {"blank_eccentricity_um": {"value": 25.4, "sd": 2.54, "phase_deg": 90}}
    metric = job(
        {
            "face_width_mm": 31.75,
            "mate": {"teeth": 30, "centre_distance_mm": 50.8},
            "thickness": {"allowance_um": {"min": -101.6, "max": -50.8}},
            "root_diameter_mm": {"min": 48.26, "max": 50.8},
        },
        setup={"feed_mm_per_rev": 1.27, "cutting_speed_m_per_min": 91.44, "errors": errors},
    )
    assert parse_job(checked_and_tidied(inches)).as_data() == parse_job(metric).as_data()


def test_lists_and_quoted_numbers_are_converted():
    curve = {"targets_in": [0, "1", 2], "forward_in": [0, 0.001, 0], "reverse_um": [0, 0, 0], "sd_um": 1}
    axis = parse_asset("machine", {"kind": "lathe", "axes": {"Z": curve}}).axes["Z"]
    assert (axis.targets_mm, axis.forward_um) == ([0, 25.4, 50.8], [0, 25.4, 0])


def test_inches_take_the_place_of_a_templates_millimetres():
    names = [name for name, text in shipped_texts("templates").items() if "max_diameter_mm" in text]
    assert {parse_asset("machine", {"template": name, "max_diameter_in": 10}).max_diameter_mm for name in names} == {
        254
    }


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"face_width_mm": 30}, "face_width_in: give only one of face_width_mm and face_width_in"),
        (
            {"face_width_in": -1},
            "face_width_in: must be greater than or equal to 0.001 (got -25.4); these figures are in mm",
        ),
        ({"face_width_in": True}, "face_width_in: must not be true or false"),
        ({"face_width_in": "wide"}, "face_width_in: must be a valid number"),
        ({"face_width_in": 10**400}, "face_width_in: must be a number"),
        ({"root_diameter_in": {"min": 2, "max": 1}}, "root_diameter_in.min: 50.8 is above max"),
        ({"tip_diameter_in": 9}, "tip_diameter_in: 228.6 mm is too large"),
        ({"tip_diamter_in": 2}, "tip_diamter_in: unknown field; did you mean 'tip_diameter_in'?"),
    ],
)
def test_a_fault_names_the_field_as_it_was_typed(part, message):
    with pytest.raises(InputError, match=re.escape(f"part.{message}")):
        twin.check(job(IN_INCHES | part))


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("root_diameter_in.min,root_diameter_in.max,tolerance.limits.Fp_in", "1.9,2,0.002"),
        ("root_diameter_mm.min [in],root_diameter_mm.max [in],tolerance.limits.Fp [in]", "1.9,2,0.002"),
        ("root_diameter_in,tolerance.limits.Fp", '"{""min"": 1.9, ""max"": 2}",50.8'),
    ],
)
def test_a_list_of_parts_in_inches(titles, cells):
    common = (
        "name,kind,teeth,normal_module_mm,normal_pressure_angle_deg,face_width_in,tolerance.standard,tolerance.class"
    )
    text = f"{common},{titles}\ng,cylindrical_gear,52,1,20,1.25,AGMA 2000,Q10,{cells}\n"
    (entry,) = read_file(text.encode(), label="parts.csv", options=ReadOptions()).entries
    part = parse_asset("part", entry.fields)
    assert (part.face_width_mm, part.root_diameter_mm.min, part.root_diameter_mm.max) == (31.75, 48.26, 50.8)
    assert (part.tolerance.grade, part.tolerance.limits) == (10, {"total_pitch": 50.8})


def test_a_slip_in_an_errors_name_is_offered_in_inches():
    with pytest.raises(InputError, match=r"blank_ecentricity_in: .*did you mean 'blank_eccentricity_in'"):
        parse_job(job(setup={"feed_in_per_rev": 0.05, "errors": {"blank_ecentricity_in": 0.001}}))


def test_a_rows_fault_names_its_column():
    text = b"name,kind,teeth,normal_module_mm,normal_pressure_angle_deg,face_width_in\ng,cylindrical_gear,52,1,20,-1\n"
    with pytest.raises(InputError, match="row 2: face_width_in"):
        read_file(text, label="parts.csv", options=ReadOptions())


def test_the_api_describes_the_inch_forms():
    gear = _request_schemas()["CylindricalGear"]
    assert gear["properties"]["face_width_in"]["maximum"] == 50_000 / 25.4
    assert "face_width_mm" not in gear["required"]
    assert {"anyOf": [{"required": ["face_width_mm"]}, {"required": ["face_width_in"]}]} in gear["allOf"]
