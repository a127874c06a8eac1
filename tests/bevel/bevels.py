"""The paper's pinion, 15 teeth against 30, with its sizes worked out apart from the product."""

import math

import twin

SPIRAL, PRESSURE = math.radians(35), math.radians(20)
RADIUS_MM = 3.5 * 15 / (2 * math.cos(SPIRAL))
TRANSVERSE = math.atan(math.tan(PRESSURE) / math.cos(SPIRAL))
NORMAL_SHARE = math.cos(SPIRAL) * math.cos(PRESSURE)
CNC = {"template": None, "kind": "bevel_generator"}
GEARS = {"indexing": [48, 45, 60, 60], "generating": [40, 64, 62, 52]}


def _path_mm(back_radius_mm):
    base_mm = back_radius_mm * math.cos(TRANSVERSE)
    return math.sqrt((back_radius_mm + 3.5) ** 2 - base_mm**2) - back_radius_mm * math.sin(TRANSVERSE)


TIP_PATH_MM = _path_mm(RADIUS_MM * math.sqrt(5) / 2)
PATH_MM = TIP_PATH_MM + _path_mm(2 * RADIUS_MM * math.sqrt(5))


def job(*, assume="perfect", machine=(), tool=(), part=(), setup=()):
    gear = {
        "kind": "spiral_bevel_gear",
        "teeth": 15,
        "mate_teeth": 30,
        "mean_normal_module_mm": 3.5,
        "spiral_angle_deg": 35,
        "normal_pressure_angle_deg": 20,
        "face_width_mm": 25,
        "tolerance": {"standard": "ISO 17485:2006", "class": 9},
    }
    return {
        "assume": assume,
        "machine": {"template": "zftkk250x5", **dict(machine)},
        "tool": {"kind": "face_mill", "diameter_mm": 152.4, **dict(tool)},
        "part": gear | dict(part),
        "setup": {"roll_per_cutter_turn_deg": 0.001, **dict(setup)},
    }


def check(**changes):
    return twin.check(job(**changes))


def expected(**changes):
    return {name: found.expected for name, found in check(**changes).characteristics.items()}
