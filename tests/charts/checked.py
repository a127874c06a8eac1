"""Example jobs with their results, each checked once."""

import tomllib
from functools import cache

from twin.examples import example_text
from twin.processes.registry import parse_job
from twin.services.checks.standalone import check


def example(name):
    return tomllib.loads(example_text(name)) | {"advise": False}


def checked(fields):
    job = parse_job(fields).as_data()
    return job, check(job)


@cache
def checked_example(name):
    return checked(example(name))


def eccentric_gear(eccentricity_um, runout_limit_um):
    """Only the blank is eccentric and the feed is fine, so by geometry the runout is twice its eccentricity."""
    rack = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
    tolerance = {"limits": {"runout": runout_limit_um}}
    return {
        "assume": "perfect",
        "machine": {"kind": "hobber"},
        "tool": {"kind": "hob", "tip_diameter_mm": 70, "gashes": 12, **rack},
        "part": {"kind": "cylindrical_gear", "teeth": 40, "face_width_mm": 20, "tolerance": tolerance, **rack},
        "setup": {"feed_mm_per_rev": 0.1, "errors": {"blank_eccentricity_um": eccentricity_um}},
    }


def conjugate_roller_screw():
    fields = example("roller-screw")
    fields["part"]["roller"]["profile"] = "conjugate"
    del fields["part"]["roller"]["profile_radius_mm"]
    return fields
