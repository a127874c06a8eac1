"""Alerts that follow the date. The limit of `worm_shop` is 20 µm."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.services.test_statuses import catch_up, raised, save
from tests.services.worm_shop import edge
from twin.services.checks import checks
from twin.services.records import entries, events, measurements
from twin.services.shared.times import now
from twin.services.watch import alerts, statuses


@pytest.fixture
def days_later(stocked, monkeypatch):
    def reevaluate(days):
        monkeypatch.setattr("twin.services.records.resolving.now", lambda: datetime.now(UTC) + timedelta(days=days))
        return statuses.reevaluate(stocked, statuses.all_setup_ids(stocked))

    return reevaluate


def test_a_forecast_alert_opens_as_the_day_nears_and_a_sharpening_closes_it(stocked, days_later):
    # 11 µm today and 0.1 µm more each day: at the limit in 90 days, and in doubt after about half of them.
    for age in range(0, 120, 10):
        measurements.record(stocked, edge(11 - age / 10, now() - timedelta(days=age), sd=0.05))
    save(stocked)
    catch_up(stocked)
    assert alerts.page(stocked).items == []
    outlook = statuses.get(stocked, "job-1").outlook
    assert days_later(1).checks == 0
    turn = statuses.get(stocked, "job-1").outlook.stops_passing
    assert (turn.on, turn.days) == (outlook.stops_passing.on, outlook.stops_passing.days - 1)
    days_later(32)
    days_later(33)
    (alert,) = alerts.page(stocked, state="all").items
    assert (alert.kind, alert.setup, alert.verdict) == ("forecast", "job-1", "pass")
    assert 33 < (alert.due_at - now()).days <= 60
    days_later(120)
    assert [each.kind for each in alerts.page(stocked, setup="job-1").items if each.kind != "forecast"] == ["verdict"]
    assert len(checks.page(stocked).items) <= 4
    events.record(stocked, {"tool": "insert-1", "kind": "sharpening"})
    assert len(statuses.due(stocked)) == 1
    days_later(0)
    assert alerts.page(stocked).items == []


def test_a_far_turn_is_estimated_and_a_near_one_is_the_day_on_which_checks_turn(stocked, monkeypatch):
    # At 0.1 µm a day from 14 µm, the limit is 60 days away.
    for age in range(0, 120, 10):
        measurements.record(stocked, edge(14 - age / 10, now() - timedelta(days=age), sd=0.05))
    save(stocked, "far")
    catch_up(stocked)
    monkeypatch.setenv("TWIN_ALERT_HORIZON_DAYS", "90")
    save(stocked, "near")
    catch_up(stocked)
    far, near = (statuses.get(stocked, name).outlook.stops_passing for name in ("far", "near"))
    assert (far.estimated, near.estimated) == (True, False)
    assert far.days == pytest.approx(near.days, rel=0.15)
    days = [now() + timedelta(days=days, minutes=1) for days in (near.days - 1, near.days)]
    assert [checks.run(stocked, {"setup": "near"}, as_of=day).verdict for day in days] == ["pass", "marginal"]


def wear_by_parts(shop, parts_a_day, last_um):
    """0.1 µm a day, read every ten days."""
    for age in range(0, 120, 10):
        moment, parts = now() - timedelta(days=age), parts_a_day * (110 - age)
        measurements.record(shop, edge(last_um - age / 10, moment, sd=0.05, usage_parts=parts))
    save(shop)
    catch_up(shop)
    return statuses.get(shop, "job-1").outlook.stops_passing


@pytest.mark.parametrize("last_um", [19.75, 14])
def test_the_parts_left_are_a_batch_that_passes(stocked, last_um):
    parts = wear_by_parts(stocked, 1000, last_um).parts
    batches = (round(0.97 * parts), round(1.1 * parts))
    assert [checks.run(stocked, {"setup": "job-1"}, after_parts=n).verdict for n in batches] == ["pass", "marginal"]


def test_the_parts_left_count_down_in_use_and_stand_on_the_shelf(stocked, days_later, monkeypatch):
    monkeypatch.setattr("twin.services.watch.evaluation.OUTLOOK_TERMS_DAYS", [30])
    first = wear_by_parts(stocked, 20, 11.5)
    monkeypatch.delattr("twin.services.watch.outlooks.next_change")
    monkeypatch.setenv("TWIN_ALERT_HORIZON_DAYS", "5")
    seen = []
    for days in (3, 20, 25):
        days_later(days)
        outlook = statuses.get(stocked, "job-1").outlook
        turn = outlook.stops_passing
        assert f"{turn.parts:,} more parts" in outlook.summary
        seen.append((round((first.parts - turn.parts) / 20), (turn.on - first.on).days))
    # After two missed readings, 20 days, the insert is taken to be on the shelf.
    assert seen == [(3, 0), (20, 0), (20, 5)]


def test_an_overdue_measurement_has_one_alert_for_all_its_setups(stocked, days_later):
    measurements.record(stocked, edge(2, now() - timedelta(days=360)))
    for name in ("a", "b", "c"):
        save(stocked, name)
    catch_up(stocked)
    assert raised(stocked, "overdue") == []
    days_later(10)
    entries.retire(stocked, "setup", "a")
    catch_up(stocked)
    (alert,) = alerts.page(stocked, kind="overdue", state="all").items
    assert (alert.tool, alert.quantity, alert.closed_at) == ("insert-1", "edge_form_um", None)
    assert alerts.page(stocked, kind="overdue", setup="b").items == [alert]
    measurements.record(stocked, edge(2, now()))
    catch_up(stocked)
    assert raised(stocked, "overdue") == []
