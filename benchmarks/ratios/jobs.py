"""Seeded hobbing jobs, all different, in fields that every release reads."""

import random
from typing import Any

from benchmarks.timing import example


def varied_job(seed: int, fewest_teeth: int = 25, most_teeth: int = 95) -> dict[str, Any]:
    """A spur or helical gear with every error source active. Some pass, some are marginal and some fail."""
    job, chance = example("spur-gear"), random.Random(seed)
    job["part"] |= {
        "teeth": chance.randint(fewest_teeth, most_teeth),
        "face_width_mm": round(chance.uniform(15, 45), 1),
        "tolerance": {"standard": "ISO 1328-1:2013", "class": chance.choice([7, 8, 8, 9, 10])},
    }
    if seed % 2:
        job["part"] |= {"helix_angle_deg": chance.randint(8, 30), "hand": chance.choice(["left", "right"])}
    job["tool"] |= {"gashes": chance.choice([10, 12, 14]), "starts": 2 if seed % 5 == 4 else 1}
    job["setup"]["feed_mm_per_rev"] = round(chance.uniform(1, 2.5), 2)
    job["setup"]["errors"]["blank_eccentricity_um"]["max"] = chance.randint(4, 16)
    return job


def plain_job(teeth: int) -> dict[str, Any]:
    """A spur gear that clearly passes, without advice, so that only its teeth set the work."""
    job = example("spur-gear") | {"advise": False}
    job["part"] |= {"teeth": teeth, "tolerance": {"limits": {"runout": 500}}}
    return job


def largest_job() -> dict[str, Any]:
    """Near the most cuts that the model follows."""
    job = example("spur-gear")
    job["part"] |= {"teeth": 997, "helix_angle_deg": 20, "hand": "right"}
    job["part"]["tolerance"] = {"standard": "ISO 1328-1:2013", "class": 11}
    job["tool"] |= {"gashes": 60}
    return job
