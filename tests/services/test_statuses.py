"""Verdicts follow from `worm_shop`: an edge of 5 µm passes, one at the limit of 20 is marginal, one of 30 fails."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services.worm_shop import INSERT, JOB, edge
from twin.base.problems import InputError, NotFoundError
from twin.services.checks import checks
from twin.services.imports import imports
from twin.services.records import entries, measurements
from twin.services.shared.paging import every
from twin.services.shared.shop import StoreError
from twin.services.shared.times import now
from twin.services.watch import alerts, evaluation, statuses


def save(shop, name="job-1", **more):
    return entries.register(shop, "setup", JOB | {"name": name} | more).id


def measure(shop, value):
    return measurements.record(shop, edge(value, now()))


def due_ids(shop):
    return [each.setup_id for each in statuses.due(shop)]


def catch_up(shop):
    return statuses.reevaluate(shop, due_ids(shop))


def raised(shop, kind="verdict", **filters):
    return [(each.setup, each.verdict) for each in alerts.page(shop, kind=kind, **filters).items]


def during_the_first_judging(monkeypatch, action):
    judge = evaluation.judge

    def interrupted(*job):
        monkeypatch.setattr(evaluation, "judge", judge)
        action()
        return judge(*job)

    monkeypatch.setattr(evaluation, "judge", interrupted)


def test_every_kind_of_change_marks_the_dependent_setups_alone(stocked):
    setup_id = save(stocked)
    save(stocked, "own tool", tool=INSERT)
    assert statuses.get(stocked, "job-1").due
    assert catch_up(stocked).checks == 2
    table = b"tool,quantity,value,measured_at\ninsert-1,edge_form_um,7,2024-05-01\n"
    marks = set()
    for change in (
        lambda: measure(stocked, 5),
        lambda: measurements.retract(stocked, 1),
        lambda: imports.store(stocked, table, file_name="edge.csv", options={}),
        lambda: imports.retract(stocked, 1),
        lambda: entries.revise(stocked, "tool", "insert-1", INSERT | {"description": "New"}),
        lambda: entries.retire(stocked, "tool", "insert-1"),
        lambda: entries.retire(stocked, "setup", "job-1"),
    ):
        assert statuses.due(stocked) == []
        change()
        (due,) = statuses.due(stocked)
        assert due.setup_id == setup_id
        assert due.mark not in marks
        marks.add(due.mark)
        catch_up(stocked)


def test_a_revised_setup_follows_its_new_tool(stocked):
    entries.register(stocked, "tool", INSERT | {"name": "insert-2"})
    setup_id = save(stocked)
    entries.revise(stocked, "setup", "job-1", JOB | {"tool": "INSERT-2"})
    catch_up(stocked)
    measure(stocked, 30)
    assert due_ids(stocked) == []
    measurements.record(stocked, edge(30, tool="insert-2"))
    assert due_ids(stocked) == [setup_id]


def test_an_alert_opens_once_opens_anew_when_worse_and_closes_itself(stocked):
    save(stocked)
    for value, expected, ever in ((5, [], 0), (20, ["marginal"], 1), (30, ["fail"], 2), (31, ["fail"], 2), (5, [], 2)):
        measure(stocked, value)
        catch_up(stocked)
        assert raised(stocked) == [("job-1", verdict) for verdict in expected]
        assert len(raised(stocked, state="all")) == ever
        assert raised(stocked, state="unacknowledged") == ([] if value == 31 else raised(stocked))
        for alert in alerts.page(stocked).items:
            alerts.acknowledge(stocked, alert.id, note="Seen")


def test_an_unchanged_setup_is_not_judged_again(stocked, monkeypatch):
    setup_id = save(stocked, tool=INSERT | {"errors": {"edge_form_um": 30}})
    catch_up(stocked)
    assert checks.replay(stocked, statuses.get(stocked, "job-1").check_id).same
    monkeypatch.setattr(evaluation, "judge", None)
    assert statuses.reevaluate(stocked, [setup_id]) == statuses.Counts(setups=1)
    assert raised(stocked, state="all") == [("job-1", "fail")]


def test_a_touch_during_the_evaluation_is_kept(stocked, monkeypatch):
    setup_id = save(stocked)
    during_the_first_judging(monkeypatch, lambda: measure(stocked, 30))
    catch_up(stocked)
    assert due_ids(stocked) == [setup_id]
    catch_up(stocked)
    assert raised(stocked) == [("job-1", "fail")]


def test_a_slow_evaluation_does_not_overwrite_a_newer_one(stocked, monkeypatch):
    save(stocked)
    during_the_first_judging(monkeypatch, lambda: (measure(stocked, 30), catch_up(stocked)))
    catch_up(stocked)
    assert [each.verdict for each in checks.page(stocked).items] == ["fail"]
    assert raised(stocked) == [("job-1", "fail")]


def test_runs_at_once_double_nothing(stocked, monkeypatch):
    monkeypatch.setattr(statuses, "SETUPS_PER_TRANSACTION", 2)
    measure(stocked, 30)
    ids = [save(stocked, f"job-{number}") for number in range(5)]
    orders = [random.Random(seed).sample(ids, len(ids)) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert sum(counts.checks for counts in pool.map(statuses.reevaluate, [stocked] * 3, orders)) == 5
    assert len(checks.page(stocked).items) == len(raised(stocked, state="all")) == 5


def test_setups_that_a_slow_batch_did_not_reach_are_done_next(stocked, monkeypatch):
    monkeypatch.setattr(statuses, "LONGEST_BATCH_S", -1)
    for name in ("a", "b", "c"):
        save(stocked, name)
    assert catch_up(stocked) == statuses.Counts(setups=3, checks=3)
    assert due_ids(stocked) == []


def test_a_run_that_dies_stores_nothing_and_stays_due(stocked, monkeypatch):
    def fail(*_):
        raise StoreError.because("gone")

    setup_id = save(stocked)
    monkeypatch.setattr(statuses, "clear_due_marks", fail)
    with pytest.raises(StoreError):
        catch_up(stocked)
    assert (checks.page(stocked).items, due_ids(stocked)) == ([], [setup_id])


def test_a_broken_setup_has_an_alert_and_stops_no_other(stocked, monkeypatch):
    for name in ("a", "b"):
        save(stocked, name, tool=INSERT)
    save(stocked, "retired tool")
    entries.retire(stocked, "tool", "insert-1")
    during_the_first_judging(monkeypatch, lambda: 1 / 0)
    counts = catch_up(stocked)
    assert (counts.checks, counts.troubles, len(raised(stocked, "trouble"))) == (1, 2, 2)
    assert "was retired" in statuses.get(stocked, "retired tool").trouble
    entries.retire(stocked, "setup", "retired tool")
    statuses.reevaluate(stocked, due_ids(stocked) + statuses.all_setup_ids(stocked))
    assert alerts.page(stocked).items == []


def test_statuses_are_paged_and_searched_as_plain_text(stocked):
    for name in ("Worm 100%", "worm 1000", "Wheel"):
        save(stocked, name)
    first = statuses.page(stocked, search="WORM", limit=1)
    second = statuses.page(stocked, search="WORM", cursor=first.next)
    assert {each.setup for each in first.items + second.items} == {"Worm 100%", "worm 1000"}
    assert [each.setup for each in every(statuses.page, stocked, search="0%")] == ["Worm 100%"]


def test_bad_input_names_its_field(stocked, monkeypatch):
    for lister, field in ((alerts.page, "state"), (alerts.page, "kind"), (statuses.page, "cursor")):
        with pytest.raises(InputError, match=f"^{field}"):
            lister(stocked, **{field: "x"})
    with pytest.raises(NotFoundError):
        alerts.acknowledge(stocked, "9" * 30)
    save(stocked)
    monkeypatch.setenv("TWIN_ALERT_HORIZON_DAYS", "soon")
    with pytest.raises(InputError, match="TWIN_ALERT_HORIZON_DAYS"):
        catch_up(stocked)
