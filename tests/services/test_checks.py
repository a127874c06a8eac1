from datetime import UTC, datetime

import pytest

import twin
from tests.services.worm_shop import INSERT, JOB, WORM, edge
from twin.base.problems import ConflictError, InputError
from twin.services.checks import checks
from twin.services.records import entries, measurements
from twin.store.tables import records


def test_a_measurement_wins_over_a_stated_error_until_it_is_retracted(stocked):
    entries.revise(stocked, "tool", "insert-1", INSERT | {"errors": {"edge_form_um": 5}})
    worn = measurements.record(stocked, edge(30, origin="Projector"))
    check = checks.run(stocked, JOB)
    [used] = [error for error in check.errors if error.source.endswith("edge_form_um")]
    assert (check.verdict, used.basis, used.origin) == ("fail", "measured", "Projector")
    assert (check.evidence["tool"].revision, check.evidence["tool"].measurements) == (2, {"edge_form_um": worn.id})
    measurements.retract(stocked, worn.id)
    assert checks.run(stocked, JOB).verdict == "pass"


def test_a_past_check_sees_the_measurements_and_revisions_of_its_time(stocked):
    measurements.record(stocked, edge(30, "2024-06-01T08:00:00Z"))
    measurements.record(stocked, edge(5, "2024-03-01T08:00:00Z"))
    before_revising = datetime.now(UTC)
    entries.revise(stocked, "part", "worm-5", WORM | {"tolerance": {"limits": {"profile_total": 60}}})
    past = [
        checks.run(stocked, JOB | {"as_of": as_of}) for as_of in ("2024-05-31", "2024-06-01", before_revising, None)
    ]
    seen = [(check.verdict, check.evidence["part"].revision) for check in past]
    assert seen == [("pass", 1), ("fail", 1), ("fail", 1), ("pass", 2)]


def test_a_retired_asset_is_refused_except_in_the_past(stocked):
    entries.retire(stocked, "tool", "insert-1")
    with pytest.raises(ConflictError, match="tool: 'insert-1' was retired"):
        checks.run(stocked, JOB)
    assert checks.page(stocked).items == []
    assert checks.run(stocked, JOB, as_of="2024-01-01").verdict == "pass"


def test_a_saved_setup_is_checked_with_todays_records(stocked):
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    first = checks.run(stocked, {"setup": "worms"})
    measurements.record(stocked, edge(30))
    second = checks.run(stocked, {"setup": "worms"})
    unsaved = checks.run(stocked, JOB)
    listed = [(check.id, check.name, check.verdict) for check in checks.page(stocked, setup="worms").items]
    assert listed == [(second.id, "worms", "fail"), (first.id, "worms", "pass")]
    failures = checks.page(stocked, verdict="fail", limit=1)
    assert failures.items[0].id == unsaved.id
    assert [check.id for check in checks.page(stocked, verdict="fail", cursor=failures.next).items] == [second.id]
    with pytest.raises(InputError, match="'tool' cannot go with it"):
        checks.run(stocked, {"setup": "worms", "tool": "insert-1"})


def test_a_check_replays_the_same_after_records_and_settings_change(stocked, monkeypatch):
    measurements.record(stocked, edge(5))
    check = checks.run(stocked, JOB | {"assume": "typical"})
    measurements.record(stocked, edge(30, "2024-06-01"))
    entries.retire(stocked, "machine", "lathe-1")
    monkeypatch.setenv("TWIN_PASS_PROBABILITY", "0.6")
    assert checks.get(stocked, check.id) == check
    assert checks.replay(stocked, check.id).same
    assert twin.check(check.job).characteristics == check.characteristics


def test_a_replay_names_what_an_older_model_gave_otherwise(stocked):
    check = checks.run(stocked, JOB)
    older = twin.check(check.job).model_dump(mode="json") | {"model_version": "0"}
    older["characteristics"]["profile_total"]["expected"] += 1
    with stocked.writing() as connection:
        connection.execute(records.checks.update().values(result=older, model_version="0"))
    replay = checks.replay(stocked, check.id)
    assert (replay.same, replay.stored_model_version) == (False, "0")
    assert replay.differences == ["characteristics.profile_total.expected"]


def test_no_connection_is_held_while_a_check_computes(stocked, monkeypatch):
    held = []
    compute = checks.check_job

    def watched(job, *others):
        held.append(stocked.engine.pool.checkedout())
        return compute(job, *others)

    monkeypatch.setattr(checks, "check_job", watched)
    monkeypatch.setattr(entries, "judge", watched)
    entries.register(stocked, "setup", JOB | {"name": "worms"})
    checks.run(stocked, {"setup": "worms"})
    assert held == [0, 0]
