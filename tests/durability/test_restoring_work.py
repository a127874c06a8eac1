"""Work that waits in a backup is done after a restore, by a real `twin worker`."""

import signal

import pytest
from sqlalchemy import inspect

from tests.jobs.conftest import start, stocked  # noqa: F401
from tests.jobs.rigs import ended, named_checks, until, webhook_that_fails_once
from tests.services.worm_shop import JOB, edge
from tests.store.rows import execute
from tests.thorough import quick_and_thorough
from twin.base.problems import ConflictError
from twin.services.operations import backups
from twin.services.records import entries, measurements
from twin.services.shared.times import now
from twin.services.watch import alerts, analysis_jobs, statuses
from twin.store.tables import metadata

NO_WORKFLOWS = {"alembic_version", "application_versions", "dbos_migrations", "queues"}


@pytest.mark.parametrize("database_url", quick_and_thorough(["postgresql", "sqlite"], quick=1), indirect=True)
def test_workflows_that_ran_before_a_restore_swallow_no_work_after_it(stocked, database_url, start, tmp_path):  # noqa: F811
    shop = stocked
    entries.register(shop, "setup", JOB | {"name": "worm-job"})
    measurements.record(shop, edge(30, now().isoformat()))
    job = analysis_jobs.submit_checks(shop, named_checks(2))
    backup = backups.back_up(tmp_path / "backup.db", database_url).file

    # Both rounds have the same job id and alert number, and so the same workflow ids.
    with webhook_that_fails_once() as (webhook, received):
        received.append(b"{}")  # So that it does not fail at all.
        for is_restored in (False, True):
            assert (analysis_jobs.get(shop, job.id).state, alerts.page(shop).items) == ("queued", [])
            worker = start("worker", TWIN_WEBHOOK_URL=webhook, TWIN_WEBHOOK_SECRET="s" * 32)
            assert ended(shop, job).troubled == 0
            until(lambda: [each for alert in alerts.page(shop).items for each in alert.deliveries if each.delivered_at])
            assert (alerts.page(shop).items[0].id, statuses.get(shop, "worm-job").verdict) == (1, "fail")
            if not is_restored:
                with pytest.raises(ConflictError, match="twin worker is using"):
                    backups.restore(backup, database_url, replace=True, worker_timeout_s=30)
                worker.send_signal(signal.SIGTERM)
                assert worker.wait(30) == 0
                backups.restore(backup, database_url, replace=True, worker_timeout_s=30)
                # A later DBOS may keep workflows in a table that a restore does not know.
                others = set(inspect(shop.engine).get_table_names()) - set(metadata.tables) - NO_WORKFLOWS
                assert [name for name in others if execute(database_url, f"SELECT 1 FROM {name}")] == []
    assert [b"worm-job" in body for body in received[1:]] == [True, True]
