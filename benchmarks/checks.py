"""How long a check takes, warm and from a cold start, with every error source active."""

import resource
import subprocess
import sys
from functools import partial
from importlib.resources import files
from typing import Any

import twin
from benchmarks.timing import example, median_ms, report


def hobbing_job(*, marginal: str | None = None, starts: int = 1, **gear: Any) -> dict[str, Any]:
    job = example("spur-gear") | {"advise": False}
    job["part"] |= gear
    job["tool"]["starts"] = starts
    job["part"]["tolerance"] = {"standard": "ISO 1328-1:2013", "class": 11}
    if marginal:
        job["part"]["tolerance"]["limits"] = {marginal: twin.check(job).characteristics[marginal].expected}
    return job


def marginal_bevel_job() -> dict[str, Any]:
    job = example("spiral-bevel") | {"advise": False}
    job["part"]["tolerance"]["limits"]["runout"] = twin.check(job).characteristics["runout"].expected
    return job


def main() -> None:
    helical = {"helix_angle_deg": 20, "hand": "right"}
    gears: dict[str, dict[str, Any]] = {
        "spur, 60 teeth": {},
        "helical, 60 teeth": helical,
        "helical, 61 teeth, two starts": helical | {"teeth": 61, "starts": 2},
        "spur, 240 teeth": {"teeth": 240},
        "spur, 960 teeth": {"teeth": 960},
    }
    for name, gear in gears.items():
        for verdict, marginal in (
            ("clear", None),
            ("runout in doubt", "runout"),
            ("profile in doubt", "profile_total"),
        ):
            report(
                f"hobbing, {name}, {verdict}",
                median_ms(partial(twin.check, hobbing_job(marginal=marginal, **gear))),
                "ms",
            )
        if not gear:
            report("peak memory of the process so far", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB")
    report("worm turning", median_ms(partial(twin.check, example("turned-worm") | {"advise": False})), "ms")
    report(
        "spiral bevel, change gears picked",
        median_ms(partial(twin.check, example("spiral-bevel") | {"advise": False})),
        "ms",
    )
    report("spiral bevel, marginal", median_ms(partial(twin.check, marginal_bevel_job())), "ms")
    command = [
        sys.executable,
        "-m",
        "api.cli",
        "check",
        str(files("twin.processes.hobbing") / "examples" / "spur-gear.toml"),
    ]
    report(
        "twin check from a cold start",
        median_ms(partial(subprocess.run, command, capture_output=True, check=True), 7),
        "ms",
    )


if __name__ == "__main__":
    main()
