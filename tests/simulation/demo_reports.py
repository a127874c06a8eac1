"""Write the demo's three reports, by simulated cutting: python -m tests.simulation.demo_reports"""

import json
import math
import tomllib
from pathlib import Path

import numpy as np

from tests.simulation.chance import random_pattern
from tests.simulation.motions import RAD_PER_ARCSEC
from tests.simulation.shops import Shop, printout

EXAMPLES = Path(__file__).parents[2] / "twin" / "examples"
WORN_WORM_UM = 45
OTHER_SIZES = {
    "table_error_arcsec": 25,
    "slide_tangential_um_per_m": 40,
    "slide_radial_um_per_m": -30,
    "hob_spindle_float_um": 1.5,
    "blank_eccentricity_um": 6,
    "blank_wobble_um_per_m": 50,
    "hob_eccentricity_um": 1.5,
    "lead_step_um": 1,
}


def simulated_shop(story):
    """The simulation has no gear trains. A worm that errs once in its turn turns the table in a wave of that order."""
    worm, wheel = (story["machine"]["gears"][name] for name in ("index_worm", "index_wheel"))
    wheel_radius_um = 1000 * wheel["teeth"] * wheel["module_mm"] / 2
    machine = {"kind": "hobber", "index_wheel_teeth": wheel["teeth"] // worm["teeth"]}
    job = {
        "machine": machine,
        "tool": story["tool"] | {"tip_radius_mm": 0},
        "part": story["part"],
        "setup": story["setup"],
    }
    sizes = OTHER_SIZES | {"table_cyclic_arcsec": math.atan(WORN_WORM_UM / wheel_radius_um) / RAD_PER_ARCSEC}
    rng = np.random.default_rng(1)
    return Shop(job, sizes, {"lead_step_um": random_pattern(story["tool"]["gashes"], rng)}, rng)


def main():
    story = tomllib.loads((EXAMPLES / "demo.toml").read_text(encoding="utf-8"))["unmeasured"]
    shop = simulated_shop(story)
    for number, name in enumerate(story["reports"], 1):
        report = {"piece": f"simulated {number}"} | printout(shop.cut()[0], shop.rng, teeth_traced=2)
        for trace in report["traces"]:
            if trace["kind"] == "helix":
                trace |= {field: trace[field][::2] for field in ("positions_mm", "deviations_um")}
        (EXAMPLES / "reports" / name).write_text(json.dumps(report, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
