"""Sending alerts by the channels that the administrator has set. A failed one is due again after a wait."""

import os
from collections.abc import Callable
from http.client import HTTPException

from sqlalchemy import or_, select
from sqlalchemy.dialects import postgresql, sqlite

from twin.base.problems import InputError
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.watch.alerts import IN_STATE, Alert, Delivery, find, view
from twin.services.watch.notifying import mail, webhook
from twin.store.tables.watch import alerts, deliveries

Sender = Callable[[Alert, str], None]
"""Takes the alert, and the id by which a receiver knows a repeat."""

CHANNELS = {"webhook": webhook, "email": mail}
LONGEST_ERROR = 300
# The wait doubles with each failure.
FIRST_RETRY_S, LONGEST_RETRY_S = 2, 3600


class DeliveryError(Exception):
    """At least one channel did not take the alert."""


def due(shop: Shop) -> dict[int, int]:
    """The alerts to be sent now, oldest first, with the attempts made at each. None that is closed or acknowledged.

    The records alone decide, so a channel that is added or mended later hears of every alert that is still waiting.
    """
    if not (channels := _channels_in_use()):
        return {}
    done = select(deliveries).where(deliveries.c.alert_id == alerts.c.id, deliveries.c.delivered_at.is_not(None))
    lacks_one = or_(*(~done.where(deliveries.c.channel == channel).exists() for channel in channels))
    waiting = select(alerts.c.id).where(*IN_STATE["unacknowledged"], lacks_one).order_by(alerts.c.id)
    with shop.reading() as connection:
        tried: dict[int, dict[str, Delivery]] = {alert_id: {} for alert_id in connection.scalars(waiting)}
        for row in connection.execute(select(deliveries).where(deliveries.c.alert_id.in_(waiting))).mappings():
            tried[row["alert_id"]][row["channel"]] = Delivery.model_validate(dict(row))
    return {
        alert_id: sum(each.attempts for each in by_channel.values())
        for alert_id, by_channel in tried.items()
        if any(_is_due(by_channel.get(channel)) for channel in channels)
    }


def failing(shop: Shop) -> list[Delivery]:
    """The last attempt on each channel that has failed to take an alert which is still waiting."""
    query = select(deliveries).join(alerts).where(*IN_STATE["unacknowledged"], deliveries.c.delivered_at.is_(None))
    with shop.reading() as connection:
        rows = connection.execute(query.order_by(deliveries.c.attempted_at)).mappings()
        return [Delivery.model_validate(dict(row)) for row in {row["channel"]: row for row in rows}.values()]


def deliver(shop: Shop, alert_id: int | str, *, only_due: bool = False) -> None:
    """Try once on each channel that has not taken the alert yet. Raises `DeliveryError` if any fails.

    With `only_due`, a channel is left out until its wait after a failure is over.
    """
    with shop.reading() as connection:
        row = find(connection, alert_id)
        alert = view(connection, row)
    if alert.closed_at or alert.acknowledged_at:
        return
    done = {each.channel for each in alert.deliveries if each.delivered_at or (only_due and not _is_due(each))}
    failures = []
    for channel, send in _channels_in_use().items():
        if channel not in done:
            error = _attempt(send, alert, row["message_id"])
            _record(shop, alert.id, channel, error)
            if error:
                failures.append(f"{channel}: {error}")
    if failures:
        raise DeliveryError(f"alert {alert.id} was not delivered; " + "; ".join(failures))


def _is_due(last: Delivery | None) -> bool:
    if last is None:
        return True
    wait_s = min(FIRST_RETRY_S * 2 ** min(last.attempts - 1, 20), LONGEST_RETRY_S)
    return not last.delivered_at and (now() - last.attempted_at).total_seconds() >= wait_s


def switch_off() -> None:
    """Send no alert from this process, whatever the administrator has set."""
    for variable in (*webhook.WebhookSettings.variables(), *mail.MailSettings.variables()):
        os.environ.pop(variable, None)


def _channels_in_use() -> dict[str, Sender]:
    return {name: channel.send for name, channel in CHANNELS.items() if channel.is_set_up()}


def _attempt(send: Sender, alert: Alert, message_id: str) -> str | None:
    try:
        send(alert, message_id)
    except (OSError, HTTPException, InputError, UnicodeError) as error:
        # The other side's words may be anything.
        text = str(error)[:LONGEST_ERROR] or type(error).__name__
        return "".join(letter if letter.isprintable() else " " for letter in text)
    return None


def _record(shop: Shop, alert_id: int, channel: str, error: str | None) -> None:
    outcome = {"attempted_at": now()} | ({"last_error": error} if error else {"delivered_at": now()})
    with shop.writing() as connection:
        insert = postgresql.insert if connection.dialect.name == "postgresql" else sqlite.insert
        first = insert(deliveries).values(alert_id=alert_id, channel=channel, attempts=1, **outcome)
        again = outcome | {"attempts": deliveries.c.attempts + 1}
        connection.execute(first.on_conflict_do_update(index_elements=["alert_id", "channel"], set_=again))
