"""How many times as fast this checkout is as another, in processor time. The two take turns, job by job."""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from benchmarks.ratios.jobs import largest_job, plain_job, varied_job

HERE = Path(__file__).resolve().parent
Request = tuple[str, Any]
Run = Callable[[Request], tuple[float, float]]
"""Gives the processor time in seconds, and the process's peak memory so far in MB."""


def checks(count: int, *teeth: int, advise: bool = True) -> list[Request]:
    return [("check", varied_job(seed, *teeth) | {"advise": advise}) for seed in range(count)]


def workloads() -> dict[str, tuple[list[Request], list[Request]]]:
    """By name: the requests that warm a process up, and those that are timed."""
    warm: list[Request] = [("check", varied_job(seed)) for seed in range(100, 103)]
    setups: list[Request] = [("first_run", [varied_job(seed) for seed in range(20)])]
    return {
        "advice": (warm, checks(20)),
        "no-advice": (warm, checks(20, advise=False)),
        "many-teeth": (warm, checks(4, 600, 900)),
        **{f"{teeth}-teeth": (warm[:1], [("check", plain_job(teeth))] * 3) for teeth in (250, 500, 1000)},
        "ranking": (warm, [("ranking", varied_job(1))]),
        "first-run": (warm, setups),
        "night": (setups, [("night", None)] * 2),
        "cold-start": ([("cold", varied_job(100))], [("cold", varied_job(seed)) for seed in range(5)]),
        "largest": ([], [("check", largest_job())]),
        "flank": ([("flank", 9)], [("flank", teeth) for teeth in (8, 10, 14) * 3]),
    }


@contextmanager
def worker(checkout: Path, compiled: str) -> Iterator[Run]:
    """Both checkouts start from compiled modules, as an installation does, and nothing is written into either."""
    settings = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
    settings |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": compiled}
    where: dict[str, Any] = {"cwd": checkout, "env": settings | {"PYTHONPATH": str(checkout)}}
    command = [sys.executable, str(HERE / "work.py")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **where) as process:

        def run(request: Request) -> tuple[float, float]:
            if request[0] == "cold":
                return cold_start(request[1], where)
            print(json.dumps(request), file=process.stdin, flush=True)
            if not (process.stdout and (answer := process.stdout.readline())):
                raise SystemExit(f"The work failed in {checkout}.")
            seconds, peak_mb = json.loads(answer)
            return seconds, peak_mb

        yield run


def cold_start(job: dict[str, Any], where: dict[str, Any]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "job.json")).write_text(json.dumps(job))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(
            [sys.executable, "-m", "api.cli", "check", path], capture_output=True, check=False, **where
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if not done.stdout:
        raise SystemExit(done.stderr.decode())
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, 0


def compare(name: str, other: Path, compiled: str, warm_up: Sequence[Request], timed: Sequence[Request]) -> None:
    with ExitStack() as stack:
        runs = [stack.enter_context(worker(checkout, compiled)) for checkout in (other, HERE.parents[1])]
        turns = [[run(request) for run in runs] for request in (*warm_up, *timed)][len(warm_up) :]
    theirs_s, ours_s = (sum(turn[side][0] for turn in turns) / len(turns) for side in (0, 1))
    (_, theirs_mb), (_, ours_mb) = turns[-1]
    memory = f"{theirs_mb:6.0f} MB there, {ours_mb:.0f} MB here" if ours_mb else ""
    times = f"{theirs_s:8.3f} s there, {ours_s:.3f} s here"
    print(f"{name:<12}{theirs_s / ours_s:5.2f} times as fast{times}{memory}", flush=True)


def main() -> None:
    known = workloads()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="The folder of the other checkout.")
    parser.add_argument("--only", nargs="+", choices=known, default=list(known))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as compiled:
        for name in options.only:
            compare(name, options.other.resolve(), compiled, *known[name])


if __name__ == "__main__":
    main()
