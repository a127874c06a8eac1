"""A job before and after it has learned from the figures of its pieces."""

from twin.inspection.report import Report
from twin.learning.figures import Figured, learn_from_figures
from twin.learning.pieces import Model
from twin.learning.unexplained import unexplained_of
from twin.processes.registry import parse_job
from twin.verdict.decision import judge


def hobbing_job(module_mm=3, teeth=47, face_mm=30, feed_mm=2, grade=10):
    """Nothing in it is measured."""
    rack = {"normal_module_mm": module_mm, "normal_pressure_angle_deg": 20}
    hob = {"tip_diameter_mm": 80, "gashes": 12, "addendum_factor": 1.25, "tip_radius_mm": 0.2 * module_mm}
    gear = {"teeth": teeth, "face_width_mm": face_mm, "tolerance": {"standard": "ISO 1328-1:2013", "class": grade}}
    return {
        "machine": {"kind": "hobber"},
        "tool": {"kind": "hob", **rack, **hob, "accuracy_class": "AA"},
        "part": {"kind": "cylindrical_gear", **rack, **gear},
        "setup": {"feed_mm_per_rev": feed_mm},
    }


def model_of(job):
    return Model(parse_job(job))


def pieces_of(job, figures, **placed):
    model = model_of(job)
    return [Figured(each if isinstance(each, Report) else Report(figures=each), model, **placed) for each in figures]


def with_sizes(job, sizes):
    for name, size in sizes.items():
        role, _, source = name.split(".")
        job = job | {role: job[role] | {"errors": job[role].get("errors", {}) | {source: size.as_data()}}}
    return job


def with_unexplained(job, pieces):
    found = {name: each.as_data() for name, each in unexplained_of(pieces, model_of(job)).items()}
    return job | {"machine": job["machine"] | {"unexplained": found}}


def taught(job, pieces):
    return with_unexplained(with_sizes(job, learn_from_figures(pieces, model_of(job))), pieces)


def checked(job):
    return judge(parse_job(job))
