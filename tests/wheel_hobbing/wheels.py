"""Jobs for the tests of wheel hobbing."""

import tomllib

from twin.examples import example_text

ZA_WORM = {"flank": "ZA", "axial_module_mm": 4, "reference_diameter_mm": 40, "axial_pressure_angle_deg": 20}


def za_job(teeth=40, starts=1, *, worm=None, tool=None, machine=None, setup=None, **part):
    return {
        "assume": "perfect",
        "machine": {"kind": "hobber"} | (machine or {}),
        "tool": {"kind": "wheel_hob", "addendum_factor": 1.2, "tip_radius_mm": 0} | (tool or {}),
        "part": {"kind": "worm_wheel", "teeth": teeth, "face_width_mm": 32}
        | {"worm": ZA_WORM | {"starts": starts} | (worm or {})}
        | part,
        "setup": setup,
    }


def published_job():
    return tomllib.loads(example_text("published-worm-wheel"))


def changed(job, role, **fields):
    return job | {role: job[role] | fields}
