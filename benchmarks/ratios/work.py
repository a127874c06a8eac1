"""Does timed work in whichever checkout is on the path: a request on each line of input, an answer on each of output.

It is run as a file, and finds each module under any name that a release has given it.
"""

import json
import math
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from importlib import import_module
from typing import Any

Job = dict[str, Any]
Timed = Callable[[], object]
FLANKS = 30
READINGS_PER_HOB = 8


def module(*names: str) -> Any:
    for name in names[:-1]:
        with suppress(ModuleNotFoundError):
            return import_module(f"twin.{name}")
    return import_module(f"twin.{names[-1]}")


class Work:
    """Each method prepares one kind of work, and returns the part that is timed."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack

    def check(self, job: Job) -> Timed:
        check = import_module("twin").check
        return lambda: check(job)

    def ranking(self, job: Job) -> Timed:
        self._open_shop()
        for number in range(10):
            self._register("machine", f"hobber {number}", job, table_error_arcsec=20 + 20 * number)
            self._register("tool", f"hob {number}", job, flank_wear_um=25 * number)
        rank = module("services.checks.rankings", "services.rankings").rank
        return lambda: rank(self._shop, {"part": job["part"], "setup": job["setup"]})

    def first_run(self, jobs: list[Job]) -> Timed:
        self._open_shop()
        self._register("machine", "hobber", jobs[0])
        self._register("tool", "hob", jobs[0])
        for week in range(READINGS_PER_HOB):
            measured_at = datetime.now(UTC) - timedelta(weeks=READINGS_PER_HOB - 1 - week)
            wear = {"tool": "hob", "quantity": "flank_wear_um", "value": 20 + 6 * week + week % 3, "sd": 2}
            module("services.records.measurements", "services.measurements").record(
                self._shop, wear | {"measured_at": measured_at}
            )
        for number, job in enumerate(jobs):
            self._register("setup", f"gear {number}", {"setup": job | {"machine": "hobber", "tool": "hob"}})
        return self.night(None)

    def night(self, _: None) -> Timed:
        """On the shop of the last first run, as if wear had moved every setup's inputs."""
        with self._shop.writing() as connection:
            connection.execute(
                module("store.tables.watch", "store.tables_watch").standings.update(), {"job_digest": None}
            )
        statuses = module("services.watch.statuses", "services.standings")
        return lambda: statuses.reevaluate(self._shop, statuses.all_setup_ids(self._shop))

    def flank(self, teeth: int) -> Timed:
        """The undercut flank of the `undercut` benchmark."""
        helicoid, angle_rad = module("geometry.helicoid"), math.radians(20)
        gear_of = module("geometry.gear").InvoluteGear
        thread_of = module("geometry.hob.thread", "geometry.hob_thread").HobThread
        cut_of = module("geometry.hob.cut", "geometry.hob_cut").HobCut

        def flank(radius_mm: float) -> object:
            screw = helicoid.Screw(radius_mm, 3 / math.cos(math.asin(3 / (2 * radius_mm))), 1)
            hob = thread_of(helicoid.involute(screw, angle_rad), 3.75, 6, 0)
            return cut_of(gear_of(teeth, 3, angle_rad, 0, 0, 3 * (teeth / 2 + 3), 20), hob).flank(200)

        return lambda: [flank(30 + number / 2) for number in range(FLANKS)]

    def _open_shop(self) -> None:
        folder = self._stack.enter_context(tempfile.TemporaryDirectory())
        open_shop = module("services.shared.shop", "services.shop").open_shop
        self._shop = self._stack.enter_context(open_shop(f"sqlite:///{folder}/shop.db"))

    def _register(self, role: str, name: str, job: Job, **errors: float) -> None:
        fields = job[role] | {"name": name} | ({"errors": job[role]["errors"] | errors} if errors else {})
        entries = module("services.records.entries", "services.entries")
        if role != "setup":
            entries.register(self._shop, role, fields)
            return
        # Registering a setup would check it first.
        with self._shop.writing() as connection:
            entries.insert_entry(connection, role, fields)


def main() -> None:
    with ExitStack() as stack:
        work = Work(stack)
        for line in sys.stdin:
            kind, given = json.loads(line)
            timed = getattr(work, kind)(given)
            start = time.process_time()
            timed()
            seconds = time.process_time() - start
            print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]), flush=True)


if __name__ == "__main__":
    main()
