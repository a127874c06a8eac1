"""Jobs, with the test in the worker's place. The verdicts are those of `worm_shop`."""

import json
from datetime import UTC, date, datetime, timedelta

import pytest
from dbos import DBOS

from api.cli import main
from jobs import upkeep
from jobs.worker import working
from tests.jobs.rigs import ended, named_checks, save_setups, until
from tests.services.worm_shop import JOB, edge
from twin.base.problems import InputError, NotFoundError
from twin.services.checks import checks
from twin.services.records import measurements
from twin.services.shared.paging import every
from twin.services.shared.times import now
from twin.services.watch import analysis_jobs


def test_each_item_ends_in_one_check_or_its_trouble(stocked):
    measurements.record(stocked, edge(30, now()))
    given = [JOB, JOB | {"tool": "lost"}, JOB | {"as_of": date(2024, 1, 1)}, {}]
    job = analysis_jobs.submit_checks(stocked, {"checks": given})
    states = [job.state]
    for positions in (range(2), range(4), range(4)):
        analysis_jobs.work_on(stocked, job.id, positions)
        states.append(analysis_jobs.get(stocked, job.id).state)

    items = list(every(analysis_jobs.items, stocked, job.id))
    assert states == ["queued", "running", "done", "done"]
    assert [item.verdict for item in items] == ["fail", None, "pass", None]
    assert "there is no tool 'lost'" in items[1].trouble
    assert len(checks.page(stocked).items) == 2
    assert analysis_jobs.items(stocked, job.id, troubled=True, cursor="1").items == [items[3]]


def test_a_worker_that_is_overtaken_stores_no_second_check(stocked, monkeypatch):
    job = analysis_jobs.submit_checks(stocked, named_checks(1))
    row_of = checks.row_of

    def overtaken(*arguments, **options):
        monkeypatch.setattr(checks, "row_of", row_of)
        analysis_jobs.work_on(stocked, job.id, range(1))
        return row_of(*arguments, **options)

    monkeypatch.setattr(checks, "row_of", overtaken)
    analysis_jobs.work_on(stocked, job.id, range(1))
    assert len(checks.page(stocked).items) == 1


def test_advice_is_given_only_when_asked_for(stocked):
    measurements.record(stocked, edge(30, now()))
    save_setups(stocked, 1)
    saved = {"setup": "setup-000"}
    items = []
    for batch in ({"checks": [saved, JOB | {"advise": True}]}, {"checks": [saved], "advise": True}):
        job = analysis_jobs.submit_checks(stocked, batch)
        analysis_jobs.work_on(stocked, job.id, range(job.total))
        items += analysis_jobs.items(stocked, job.id).items
    assert [bool(checks.get(stocked, item.check_id).advice) for item in items] == [False, True, True]


def test_a_bad_batch_is_refused_by_its_field(shop):
    for batch, field in [
        ({}, "checks"),
        ({"checks": []}, "checks"),
        (named_checks(1001), "checks"),
        ({"checks": [JOB, 3]}, "checks.1"),
        ({"checks": [{"setup": {"feed_mm_per_rev": float("nan")}}]}, "checks.0"),
        ({"checks": [JOB], "advice": True}, "advice"),
    ]:
        with pytest.raises(InputError) as refusal:
            analysis_jobs.submit_checks(shop, batch)
        assert refusal.value.faults[0].field == field
    with pytest.raises(NotFoundError):
        analysis_jobs.get(shop, "latest")


def test_pruning_keeps_unfinished_jobs_and_the_last_slot(shop):
    slots = [datetime(2026, 3, day, 2, tzinfo=UTC) for day in (1, 2, 2)]
    older, last, _ = [analysis_jobs.submit_reevaluation(shop, slot=slot).id for slot in slots]
    waiting = analysis_jobs.submit_checks(shop, named_checks(1)).id
    cursor = analysis_jobs.page(shop, limit=1).next
    assert [job.id for job in analysis_jobs.page(shop, cursor=cursor).items] == [last, older]
    analysis_jobs.prune(shop, before=now())
    assert [job.id for job in analysis_jobs.page(shop).items] == [waiting, last]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_work_that_breaks_fails_its_job_and_is_pruned_in_time(stocked, monkeypatch):
    monkeypatch.setenv("TWIN_NIGHTLY_CRON", "off")
    monkeypatch.setenv("TWIN_WORKER_TIMEOUT_S", "1")
    monkeypatch.setattr(analysis_jobs, "work_on", lambda *_: 1 / 0)
    job = analysis_jobs.submit_checks(stocked, named_checks(2))
    with working(stocked):
        assert ended(stocked, job).state == "failed"
        until(lambda: [workflow.status for workflow in DBOS.list_workflows()] == ["SUCCESS"])
        upkeep.prune(stocked)
        assert len(DBOS.list_workflows()) == 1
        monkeypatch.setattr(upkeep, "KEEP_WORKFLOWS", timedelta(0))
        upkeep.prune(stocked)
        assert DBOS.list_workflows() == []
    assert "division by zero" in analysis_jobs.items(stocked, job.id).items[0].trouble


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_the_commands_submit_and_show(stocked, database_url, tmp_path, capsys):
    def twin(*arguments):
        assert main(["--database", database_url, *map(str, arguments)]) == 0
        return capsys.readouterr()

    (tmp_path / "batch.json").write_text(json.dumps({"checks": [JOB, JOB | {"tool": "lost"}]}))
    submitted = twin("jobs", "submit", tmp_path / "batch.json", "--json")
    assert "no worker is running" in submitted.err
    analysis_jobs.work_on(stocked, json.loads(submitted.out)["id"], range(2))
    assert "done, 2 of 2 finished, 1 of them in trouble" in twin("show", "job").out
    assert [item["verdict"] for item in json.loads(twin("show", "job", "--json").out)["items"]] == ["pass", None]
    assert "(reevaluation): done" in twin("jobs", "reevaluate", "--wait").out
    assert "2/2" in twin("list", "jobs").out
