"""Real processes that share one PostgreSQL database. The verdicts are those of `worm_shop`."""

import time
from collections import Counter
from contextlib import closing

import pytest
from sqlalchemy import func, select

from tests.jobs.rigs import Relay, ended, named_checks, save_setups, until
from tests.services.worm_shop import INSERT, JOB, edge
from twin.services.checks import checks
from twin.services.operations import workers
from twin.services.records import entries, measurements
from twin.services.shared.paging import every
from twin.services.shared.times import now
from twin.services.watch import alerts, analysis_jobs, statuses
from twin.store.database import LOCKS
from twin.store.tables import watch


@pytest.fixture
def database_url(postgresql_url):
    return postgresql_url


def checks_by_name(shop):
    return Counter(check.name for check in every(checks.page, shop))


def test_another_worker_finishes_for_a_killed_one_and_doubles_nothing(stocked, start):
    shop = stocked
    setups = save_setups(shop, 10)
    statuses.reevaluate(shop, [setup.id for setup in setups])
    measurements.record(shop, edge(30, now()))
    job = analysis_jobs.submit_checks(shop, named_checks(30))

    # These hold the first worker still: before it stores the setups' checks, and at the batch's sixth item.
    with shop.engine.connect() as obstacle:
        obstacle.execute(select(func.pg_advisory_xact_lock(int.from_bytes(LOCKS["standings"]))))
        obstacle.execute(watch.analysis_items.insert(), {"job_id": job.id, "position": 5})
        first = start("worker")
        until(lambda: analysis_jobs.get(shop, job.id).finished == 5)
        held = "SELECT count(*) FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
        until(lambda: obstacle.exec_driver_sql(held).scalar() >= 2)
        first.kill()
        first.wait()
    second = start("worker")

    assert ended(shop, job).troubled == 0
    until(lambda: not statuses.due(shop))
    second.terminate()
    assert second.wait(15) == 0
    assert workers.known(shop) == set()
    passed_and_failed = {setup.name: 2 for setup in setups}
    assert checks_by_name(shop) == passed_and_failed | {f"item-{number:03}": 1 for number in range(30)}
    assert sorted(alert.setup for alert in every(alerts.page, shop, state="all")) == [setup.name for setup in setups]


def test_three_schedulers_run_each_slot_once_and_a_missed_one_at_start(stocked, start):
    shop = stocked
    statuses.reevaluate(shop, [save_setups(shop, 1)[0].id])

    def jobs():
        return list(every(analysis_jobs.page, shop))

    # So patient that no worker is taken for dead on a busy computer, which would repeat its step.
    three = [start("worker", TWIN_NIGHTLY_CRON="*/2 * * * * *", TWIN_WORKER_TIMEOUT_S="30") for _ in range(3)]
    assert all("Working as" in process.announcement() for process in three)
    before = len(jobs())
    until(lambda: len(jobs()) >= before + 2)
    for process in three:
        process.terminate()
    assert [process.wait(15) for process in three] == [0, 0, 0]

    missed = now()
    start("worker", TWIN_NIGHTLY_CRON=f"{missed.second} {missed.minute} {missed.hour} * * *")
    until(lambda: jobs()[0].id == f"nightly:{missed:%Y%m%dT%H%M%SZ}")
    until(lambda: all(job.state == "done" for job in jobs()))
    assert all(int(job.id[-3:-1]) % 2 == 0 for job in jobs()[1:])
    with shop.reading() as connection:
        assert connection.scalar(select(watch.standings.c.evaluations)) == 1 + len(jobs())
    assert checks_by_name(shop) == {"setup-000": 1}


def test_neither_a_restart_of_the_database_nor_a_broken_setup_loses_work(stocked, start, database_url):
    shop = stocked
    entries.register(shop, "tool", INSERT | {"name": "old"})
    entries.register(shop, "setup", JOB | {"name": "broken", "tool": "old"})
    entries.retire(shop, "tool", "old")
    save_setups(shop, 3)
    batch = analysis_jobs.submit_checks(shop, named_checks(30))

    with closing(Relay(database_url)) as relay, shop.engine.connect() as obstacle:
        obstacle.execute(watch.analysis_items.insert(), {"job_id": batch.id, "position": 5})
        worker = start("worker", database=relay.url)
        until(lambda: analysis_jobs.get(shop, batch.id).finished == 5)
        with relay.down():
            obstacle.rollback()
            rerun = analysis_jobs.submit_reevaluation(shop)
            time.sleep(2.5)
            assert analysis_jobs.get(shop, batch.id).finished == 5
        assert (ended(shop, batch).troubled, ended(shop, rerun).troubled) == (0, 1)
        assert worker.poll() is None

    broken, *sound = analysis_jobs.items(shop, rerun.id).items
    assert broken.trouble.startswith("broken: ")
    assert "'old' was retired" in broken.trouble
    assert [item.verdict for item in sound] == ["pass"] * 3
    assert list(checks_by_name(shop).values()) == [1] * 33
