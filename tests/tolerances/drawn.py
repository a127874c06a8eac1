"""Jobs on a perfect machine, for tests of what their drawings ask."""

from twin.processes.registry import parse_asset

GEAR = {"kind": "cylindrical_gear", "teeth": 52, "normal_module_mm": 1, "normal_pressure_angle_deg": 20}
HOB = {"kind": "hob", "normal_module_mm": 1, "normal_pressure_angle_deg": 20, "tip_diameter_mm": 80, "gashes": 12}
WORM = {"kind": "worm", "axial_module_mm": 4, "reference_diameter_mm": 40, "normal_pressure_angle_deg": 20}


def gear(tolerance, **fields):
    return GEAR | {"face_width_mm": 15, "tolerance": tolerance} | fields


def worm(tolerance, **fields):
    return WORM | {"threaded_length_mm": 100, "tolerance": tolerance} | fields


def gear_job(tolerance):
    cutting = {"machine": {"kind": "hobber"}, "tool": HOB, "setup": {"feed_mm_per_rev": 0.2}}
    return {"assume": "perfect", "part": gear(tolerance), **cutting}


def limits(part):
    return parse_asset("part", part, at="part").limits()


def figures(part):
    return {name: limit.upper for name, limit in limits(part).items()}
