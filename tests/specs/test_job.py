import math
import tomllib

import pytest

from twin import InputError
from twin.examples import example_text, example_titles
from twin.processes.registry import parse_job

TABLE = "machine.errors.table_error_arcsec"


def job_with(changes, example="spur-gear"):
    job = tomllib.loads(example_text(example))
    for path, value in changes.items():
        *steps, last = path.split(".")
        table = job
        for step in steps:
            table = table[step]
        table[last] = value
    return job


def faults(job):
    with pytest.raises(InputError) as caught:
        parse_job(job)
    return {fault.field: fault.message for fault in caught.value.faults}


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("asume", "perfect", "unknown field; did you mean 'assume'?"),
        ("pass_probability", 95, "less than or equal to 0.999"),
        ("part", None, "is required"),
        ("part", 3, "must be a table"),
        ("part.kind", "cylindrical gear", "did you mean 'cylindrical_gear'?"),
        ("part.kind", [], "must be text"),
        ("part.face_width", 40, "did you mean 'face_width_mm'?"),
        ("part.face_width_mm", -1, "(got -1)"),
        ("part.face_width_mm", math.nan, "finite"),
        ("part.teeth", 20.5, "integer"),
        ("part.teeth", True, "must not be true or false"),
        ("part.name", "a\x1b[2J", "control characters"),
        ("part.normal_diametral_pitch", 12, "give only one of"),
        ("part.tolerance.clas", 8, "did you mean 'class'?"),
        ("part.tolerance.class", None, "is required with a standard"),
        ("part.tolerance.limits.runout", -1, "greater than or equal to 0"),
        ("part.tolerance.limits.runout", True, "number"),
        ("tool", None, "a cylindrical_gear needs a hob"),
        ("machine", "hobber-1", "needs the database"),
        ("machine.errors.table_error", 1, "did you mean 'table_error_arcsec'?"),
        (TABLE, -1, "cannot be negative"),
        (TABLE, {"min": 1}, "give a number"),
        (TABLE, {"value": 1, "max": 2}, "give either"),
        (f"{TABLE}.sd", -1, "greater than or equal to 0"),
        (f"{TABLE}.distribution", "uniform", "needs min and max"),
        ("setup.errors.blank_eccentricity_um.min", 9, "9 is above max, 8"),
        ("tool.errors.edge_form_um", {"value": 1, "phase_deg": 0}, "takes no phase_deg"),
    ],
)
def test_a_fault_names_its_field(field, value, message):
    assert message in faults(job_with({field: value}))[field]


def test_faults_of_all_pieces_come_together():
    changes = {"assume": "x", "tool.gashes": 0, "setup.feed_mm_per_rev": 0}
    assert faults(job_with(changes)).keys() == changes.keys()


def test_a_source_name_that_is_not_unicode():
    assert "unknown error source" in faults(job_with({"tool.errors.\ud800": 1}))["tool.errors.\\ud800"]


def test_the_machine_must_suit_the_part():
    found = faults(job_with({"machine": {"kind": "lathe"}}))
    assert found == {"machine.kind": "a cylindrical_gear needs a hobber or a shaper, not a lathe"}


def test_a_null_setup_is_an_empty_one():
    assert parse_job(job_with({"setup": None}, "turned-worm")).setup.errors == {}


@pytest.mark.parametrize("example", example_titles())
def test_a_job_reads_back_the_same_under_other_settings(example, monkeypatch):
    job = parse_job(job_with({}, example))
    monkeypatch.setenv("TWIN_PASS_PROBABILITY", "0.6")
    assert parse_job(job.as_data()) == job
