"""A check on a machine with many reports, against one with none: python -m benchmarks.learning"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import timedelta
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from benchmarks.scratch import add_database_option, scratch_database
from benchmarks.timing import report
from twin.examples.demo import read_demo
from twin.services.checks import checks, inspections
from twin.services.records import entries
from twin.services.shared.shop import Shop, open_shop
from twin.services.shared.times import now

IN_BATCH = 10
MOST_RATIO = 1.5
LIMITS_UM = {"profile_slope": 80}


def job_on(shop: Shop, name: str) -> dict[str, Any]:
    """A drawing that still passes with the worn worm, so that both checks have the same work to do."""
    story = read_demo()["unmeasured"]
    for role in ("machine", "tool"):
        entries.register(shop, role, story[role] | {"name": name})
    part = story["part"] | {"tolerance": {"standard": "ISO 1328-1:2013", "class": 11, "limits": LIMITS_UM}}
    return {"machine": name, "tool": name, "part": part, "setup": story["setup"], "advise": False}


def store_reports(shop: Shop, job: dict[str, Any], count: int) -> None:
    folder = files("twin.examples").joinpath("reports")
    printouts = [json.loads(folder.joinpath(name).read_text()) for name in read_demo()["unmeasured"]["reports"]]
    check_ids = [checks.run(shop, job).id for _ in range(IN_BATCH)]
    start = time.perf_counter()
    for number in range(count):
        batch = number // IN_BATCH
        printout = json.loads(json.dumps(printouts[number % len(printouts)]))
        # No two are the same, so that each needs a fit of its own.
        printout["pitch_um"]["left"][0] += number / 10_000
        own = {"piece": f"P{number}", "check": check_ids[batch % IN_BATCH], "measured_at": now() - timedelta(batch)}
        inspections.record(shop, printout | own)
    report(f"Storing {count:,} reports, each", 1000 * (time.perf_counter() - start) / count, "ms")


def seconds(action: Any) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def compare(what: str, actions: list[Any], repeats: int) -> float:
    """In turns, so that other work on the computer slows both alike."""
    rounds = [[seconds(action) for action in actions] for _ in range(repeats)]
    without_s, with_s = map(statistics.median, zip(*rounds, strict=True))
    report(f"{what}, with no report", 1000 * without_s, "ms")
    report(f"{what}, with the reports", 1000 * with_s, "ms")
    report(f"{what}: ratio", with_s / without_s, "")
    return with_s / without_s


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reports", type=int, default=1000)
    add_database_option(parser)
    options = parser.parse_args()
    with scratch_database(options.postgres) as url, open_shop(url) as shop, tempfile.TemporaryDirectory() as folder:
        jobs = [job_on(shop, name) for name in ("unknown", "known")]
        store_reports(shop, jobs[1], options.reports)
        report("The first check after them, which fits the newest", seconds(partial(checks.run, shop, jobs[1])), "s")
        store_reports(shop, jobs[1] | {"name": "one more"}, 1)
        report("The first check after one more", seconds(partial(checks.run, shop, jobs[1])), "s")
        ratios = [compare("A check", [partial(checks.run, shop, job) for job in jobs], 15)]
        commands = []
        for job in jobs:
            (file := Path(folder, f"{job['machine']}.json")).write_text(json.dumps(job))
            command = [sys.executable, "-m", "api.cli", "--database", url, "check", str(file)]
            commands.append(partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True))
        ratios.append(compare("twin check, in a fresh process", commands, 5))
    return int(max(ratios) > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
