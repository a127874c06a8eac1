"""How long the whole check of a worm wheel takes: undercut, its remedies, the chart's lines and the virtual wheels."""

from functools import partial
from typing import Any

from benchmarks.timing import example, median_ms, report  # isort: skip

import twin


def wheel_job(flank: str, teeth: int, starts: int, machine: dict[str, str]) -> dict[str, Any]:
    worm = {"flank": flank, "axial_module_mm": 4, "reference_diameter_mm": 40, "axial_pressure_angle_deg": 20}
    return {
        "machine": machine,
        "tool": {"kind": "wheel_hob", "tip_radius_mm": 0.2},
        "part": {
            "kind": "worm_wheel",
            "teeth": teeth,
            "face_width_mm": 32,
            "worm": worm | {"starts": starts},
            "tolerance": {"limits": {"runout": 200}},
        },
    }


def main() -> None:
    published, cnc = example("published-worm-wheel"), {"kind": "hobber"}
    marginal = wheel_job("ZI", 41, 2, cnc)
    marginal["part"]["tolerance"]["limits"]["runout"] = twin.check(marginal).characteristics["runout"].expected
    jobs = {
        "the published arc drive, no errors": published,
        "the published arc drive, every error": published | {"assume": "typical"},
        "ZA, 24 teeth, four starts, undercut": wheel_job("ZA", 24, 4, cnc),
        "ZK, 16 teeth, one start, undercut": wheel_job("ZK", 16, 1, cnc),
        "ZN, 60 teeth, one start, change gears picked": wheel_job("ZN", 60, 1, {"template": "plain-hobber"}),
        "ZI, 41 teeth, two starts, marginal": marginal,
    }
    for name, job in jobs.items():
        report(f"worm wheel, {name}", median_ms(partial(twin.check, job | {"advise": False}), 9), "ms")


if __name__ == "__main__":
    main()
