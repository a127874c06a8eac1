from datetime import timedelta

import pytest

from tests.services.worm_shop import INSERT
from twin.base.authors import Act, acting
from twin.services.records import entries
from twin.services.shared.times import now
from twin.services.watch import alerts
from twin.services.watch.alert_updates import AlertCause, update_alerts


@pytest.fixture
def forecast(shop):
    """Gives the open alert after a forecast of so many days."""
    entry_id, start = entries.register(shop, "tool", INSERT).id, now()

    def made(days):
        cause = AlertCause(entry_id, "forecast", f"In {days} days.", due_at=start + timedelta(days=days))
        with shop.writing() as connection:
            update_alerts(connection, {entry_id: [cause]})
        (alert,) = alerts.page(shop).items
        return alert

    return made


@pytest.mark.parametrize(
    ("days", "is_news"),
    [((30, 26), False), ((30, 5), True), ((30, 26, 22), True), ((6, 2), True), ((2, 1), False), ((10, 30, 9), False)],
)
def test_an_acknowledged_forecast_speaks_again_when_it_comes_much_nearer(shop, forecast, days, is_news):
    first = alerts.acknowledge(shop, forecast(days[0]).id)
    last = [forecast(each) for each in days[1:]][-1]
    assert (last.id != first.id, last.acknowledged_at is None) == (is_news, is_news)


def test_nearer_is_counted_from_what_was_acknowledged(shop, forecast):
    forecast(30)
    seen = alerts.acknowledge(shop, forecast(25).id)
    assert forecast(21).id == seen.id


def test_every_note_is_kept_with_its_author(shop, forecast):
    alert_id = forecast(30).id
    for author, note in [("day", "Ordered"), ("day", "Ordered"), ("night", None), ("night", "It has come")]:
        with acting(Act(author)):
            alert = alerts.acknowledge(shop, alert_id, note=note)
    assert [(each.author, each.text) for each in alert.notes] == [("day", "Ordered"), ("night", "It has come")]
    assert (alert.acknowledged_by, alert.acknowledgement_note) == ("day", "Ordered")
