import tomllib

import pytest

import twin
from twin.examples import example_text
from twin.processes.registry import parse_job, process_of


def unmeasured(name, **options):
    job = tomllib.loads(example_text(name))
    for role in ("machine", "tool", "setup"):
        job[role].pop("errors")
    return job | options


@pytest.mark.parametrize("name", ["spur-gear", "turned-worm"])
def test_no_source_is_silently_zero(name):
    job = unmeasured(name)
    job["part"]["thickness"] = {"din3967": "27cd"}
    result, process = twin.check(job), process_of(parse_job(job))
    declared = {
        f"{role}.errors.{source.name}"
        for role in ("machine", "tool", "setup")
        for source in getattr(process, role).SOURCES
        # Both examples have one start.
        if source.name != "start_spacing_um"
    }
    assert declared <= {error.source for error in result.errors if error.basis == "assumed" and error.size["max"] > 0}
    assert declared <= {assumption.field for assumption in result.assumptions}
    assert result.provisional


def test_a_what_if_study_says_so():
    result = twin.check(unmeasured("spur-gear", assume="perfect"))
    assert result.verdict == "pass"
    assert result.reason.endswith("Unstated errors are taken as zero.")
    assert result.assumptions[0].field == "assume"
    assert all(error.size == {"value": 0} for error in result.errors)


def test_each_error_has_its_basis():
    job = unmeasured("spur-gear")
    measured = {"value": 4, "measured_at": "2026-03-01T08:00:00Z", "origin": "encoder"}
    job["machine"]["errors"] = {"table_error_arcsec": 0, "table_cyclic_arcsec": measured}
    stated, measured, assumed = twin.check(job).errors[:3]
    assert (stated.basis, measured.basis, assumed.basis) == ("stated", "measured", "assumed")
    assert measured.origin == "encoder"


def test_a_machines_class_scales_its_estimates():
    def table_error(accuracy_class):
        job = unmeasured("spur-gear")
        job["machine"]["accuracy_class"] = accuracy_class
        return twin.check(job).errors[0].size["max"]

    assert table_error("worn") == 2.5 * table_error(None) == 5 * table_error("precision")
