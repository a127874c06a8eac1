"""How long real `twin worker` processes take to re-evaluate a shop's saved setups.

Every setup is another hobbed gear, with every error source active. Each hob serves 50 of them and has a wear history.
"""

import argparse
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

from sqlalchemy import func, select

from benchmarks.scratch import add_database_option, running, scratch_database
from benchmarks.timing import example, report
from twin.services.records import entries, measurements
from twin.services.records.due_marks import mark_due
from twin.services.shared.shop import Shop, open_shop
from twin.services.shared.times import now
from twin.services.watch import analysis_jobs, statuses
from twin.store.tables import records
from twin.store.tables import watch as tables_watch

MACHINES = 10
SETUPS_PER_HOB = 50
READINGS_PER_HOB = 8
SETUPS_FOR_SCALING = 1000


def fill(shop: Shop, setups: int) -> None:
    job, chance = example("spur-gear"), random.Random(1)
    for number in range(MACHINES):
        entries.register(shop, "machine", job["machine"] | {"name": f"hobber-{number}"})
    for number in range(setups):
        hob = f"hob-{number // SETUPS_PER_HOB}"
        if number % SETUPS_PER_HOB == 0:
            entries.register(shop, "tool", job["tool"] | {"name": hob})
            for week in range(READINGS_PER_HOB):
                measured_at = now() - timedelta(weeks=READINGS_PER_HOB - 1 - week)
                wear = {"quantity": "flank_wear_um", "value": chance.gauss(20 + 6 * week, 2), "sd": 2}
                measurements.record(shop, wear | {"tool": hob, "measured_at": measured_at})
        part = job["part"] | {"teeth": chance.randint(24, 96), "face_width_mm": round(chance.uniform(15, 45), 2)}
        names = {"name": f"gear-{number:05}", "machine": f"hobber-{number % MACHINES}", "tool": hob}
        # Not registered, which would check each one first.
        with shop.writing() as connection:
            mark_due(connection, entries.insert_entry(connection, "setup", job | names | {"part": part}))


def forget_evaluations(shop: Shop) -> None:
    """So that each run starts alike, and only the timed job asks for work."""
    watch = tables_watch
    with shop.writing() as connection:
        for table in (watch.touches, watch.standings, watch.overdue_measurements, watch.alerts):
            connection.execute(table.delete())


@contextmanager
def workers(url: str, count: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(running(url, "worker"))
        yield


def timed_run(shop: Shop, what: str) -> float:
    checks_before, start = stored_checks(shop), time.perf_counter()
    job = analysis_jobs.submit_reevaluation(shop)
    while job.finished < job.total:
        time.sleep(0.25)
        job = analysis_jobs.get(shop, job.id)
    seconds = time.perf_counter() - start
    if job.troubled:
        raise SystemExit(analysis_jobs.items(shop, job.id, troubled=True).items[0].trouble)
    report(f"{what} ({stored_checks(shop) - checks_before:,} checks stored)", seconds, "s")
    return seconds


def stored_checks(shop: Shop) -> int:
    with shop.reading() as connection:
        return connection.scalars(select(func.count()).select_from(records.checks)).one()


def time_a_change_during_a_run(shop: Shop) -> None:
    job = analysis_jobs.submit_reevaluation(shop)
    while not analysis_jobs.get(shop, job.id).finished:
        time.sleep(0.1)
    start = time.perf_counter()
    measurements.record(shop, {"tool": "hob-0", "quantity": "edge_form_um", "value": 40, "sd": 1})
    while statuses.due(shop):
        time.sleep(0.1)
    state = analysis_jobs.get(shop, job.id).state
    report(f"from a measurement to its hob's verdicts (the run: {state})", time.perf_counter() - start, "s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--setups", type=int, default=10_000)
    add_database_option(parser)
    options = parser.parse_args()
    with scratch_database(options.postgres) as url, open_shop(url) as shop:
        fill(shop, options.setups)
        forget_evaluations(shop)
        with workers(url, 2):
            timed_run(shop, f"{options.setups:,} setups, for the first time, two workers")
            timed_run(shop, "again, with nothing changed")
            with shop.writing() as connection:
                # As a new day does, through wear forecasts that have moved.
                connection.execute(tables_watch.standings.update().values(job_digest=None))
            timed_run(shop, "again, as on the next night")
    with scratch_database(options.postgres) as url, open_shop(url) as shop:
        fill(shop, setups := min(options.setups, SETUPS_FOR_SCALING))
        seconds = {}
        for count in (2, 1):
            forget_evaluations(shop)
            with workers(url, count):
                seconds[count] = timed_run(shop, f"{setups:,} setups, for the first time, workers: {count}")
        report("two workers against one", seconds[1] / seconds[2], "times as fast")
        forget_evaluations(shop)
        with workers(url, 1):
            time_a_change_during_a_run(shop)


if __name__ == "__main__":
    main()
