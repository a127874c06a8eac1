import email
import email.policy
import hashlib
import hmac
import json
import time
from datetime import timedelta

import pytest

from tests.services.receivers import Mail, Webhook, serving
from tests.services.worm_shop import ASSETS, INSERT
from twin.services.records import entries
from twin.services.shared.times import now
from twin.services.watch import alerts, statuses
from twin.services.watch.notifying import channels
from twin.services.watch.notifying.channels import DeliveryError

# Decoded as a mail header, this name would hold a line break and a second header.
NAME = "Schnecke ü =?utf-8?q?a=0D=0ABcc:_x@example.com?="
both_databases = pytest.mark.parametrize("database_url", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture
def database_url(request):
    return request.getfixturevalue(getattr(request, "param", "sqlite") + "_url")


@pytest.fixture
def alert_id(shop):
    worn = INSERT | {"errors": {"edge_form_um": 30}}
    statuses.reevaluate(shop, [entries.register(shop, "setup", ASSETS | {"name": NAME, "tool": worn}).id])
    return alerts.page(shop).items[0].id


@pytest.fixture
def webhook(monkeypatch):
    with serving(Webhook) as server:
        monkeypatch.setenv("TWIN_WEBHOOK_URL", f"http://127.0.0.1:{server.port}/hook?token=hidden")
        monkeypatch.setenv("TWIN_WEBHOOK_SECRET", "shared")
        yield server


@pytest.fixture
def mail(monkeypatch):
    with serving(Mail) as server:
        monkeypatch.setenv("TWIN_SMTP_HOST", "127.0.0.1")
        monkeypatch.setenv("TWIN_SMTP_PORT", str(server.port))
        monkeypatch.setenv("TWIN_MAIL_FROM", "twin@example.com")
        monkeypatch.setenv("TWIN_MAIL_TO", "quality@example.com, tools@example.com")
        yield server


def test_with_no_channel_nothing_waits(shop, alert_id):
    assert list(channels.due(shop)) == []


def test_the_webhook_is_signed_and_sent_once(shop, alert_id, webhook):
    assert channels.due(shop) == {alert_id: 0}
    channels.deliver(shop, alert_id)
    channels.deliver(shop, alert_id)
    ((path, headers, body),) = webhook.received
    signed = headers["Twin-Timestamp"].encode() + b"." + body
    assert headers["Twin-Signature"] == "sha256=" + hmac.new(b"shared", signed, hashlib.sha256).hexdigest()
    assert abs(int(headers["Twin-Timestamp"]) - time.time()) < 60
    sent = json.loads(body)
    assert (sent["id"], sent["alert"]["setup"], sent["alert"]["verdict"]) == (headers["Twin-Id"], NAME, "fail")
    assert (path, list(channels.due(shop))) == ("/hook?token=hidden", [])


@both_databases
def test_only_the_failed_channel_is_tried_again_and_no_redirect_is_followed(shop, alert_id, webhook, mail):
    for webhook.status in (302, 307, 500):
        with pytest.raises(DeliveryError, match=f"answered {webhook.status}"):
            channels.deliver(shop, alert_id)
    assert [each.channel for each in channels.failing(shop)] == ["webhook"]
    webhook.status = 200
    channels.deliver(shop, alert_id)
    assert len({(path, headers["Twin-Id"]) for path, headers, _ in webhook.received}) == len(mail.received) == 1
    tried = [(each.channel, each.attempts, each.last_error) for each in alerts.get(shop, alert_id).deliveries]
    assert tried == [("email", 1, None), ("webhook", 4, "the receiver answered 500")]
    assert list(channels.due(shop)) == []


def test_an_acknowledged_alert_is_not_sent(shop, alert_id, webhook):
    alerts.acknowledge(shop, alert_id)
    channels.deliver(shop, alert_id)
    assert list(channels.due(shop)) == webhook.received == []


def test_a_chat_gets_a_text_in_which_a_name_is_no_mention_or_link(shop, webhook):
    worn = INSERT | {"errors": {"edge_form_um": 30}}
    setup = entries.register(shop, "setup", ASSETS | {"name": "<!channel> R&D [a](b)", "tool": worn})
    statuses.reevaluate(shop, [setup.id])
    channels.deliver(shop, alerts.page(shop).items[0].id)
    # Slack's guide to formatting text names these three entities.
    assert "&lt;!channel&gt; R&amp;D [a] (b)" in json.loads(webhook.received[0][2])["text"]


def test_a_name_stays_text_in_the_mail(shop, alert_id, mail):
    channels.deliver(shop, alert_id)
    message = email.message_from_bytes(mail.received[0], policy=email.policy.default)
    assert message["Bcc"] is None
    assert message["Subject"] == f"Machine Twin: {NAME.replace('=?', '= ?')} does not pass"
    assert NAME in message.get_content()
    assert sum(command.lower().startswith("rcpt") for command in mail.commands) == 2


def test_a_bad_setting_is_named_on_the_alert(shop, alert_id, webhook, mail, monkeypatch):
    for channel, name, value in (
        ("webhook", "TWIN_WEBHOOK_URL", f"ftp://127.0.0.1:{webhook.port}/hidden"),
        ("webhook", "TWIN_WEBHOOK_SECRET", " "),
        ("email", "TWIN_MAIL_TO", "quality"),
        ("email", "TWIN_MAIL_FROM", ""),
        ("email", "TWIN_SMTP_PORT", "99999"),
        ("email", "TWIN_SMTP_SECURITY", "yes"),
    ):
        with monkeypatch.context() as patch:
            patch.delenv("TWIN_MAIL_TO" if channel == "webhook" else "TWIN_WEBHOOK_URL")
            patch.setenv(name, value)
            with pytest.raises(DeliveryError, match=name):
                channels.deliver(shop, alert_id)
        (error,) = (each.last_error for each in alerts.get(shop, alert_id).deliveries if each.channel == channel)
        assert error.startswith(name)
        assert "hidden" not in error
    assert webhook.received == mail.received == []


def test_a_channel_that_is_added_later_hears_of_the_open_alerts(shop, alert_id, webhook, request):
    channels.deliver(shop, alert_id)
    assert channels.due(shop) == {}
    mail = request.getfixturevalue("mail")
    assert channels.due(shop) == {alert_id: 1}
    channels.deliver(shop, alert_id, only_due=True)
    assert (len(webhook.received), len(mail.received), channels.due(shop)) == (1, 1, {})


def test_a_failed_delivery_waits_twice_as_long_each_time_and_is_never_given_up(shop, alert_id, webhook, monkeypatch):
    webhook.status, clock = 500, [now()]
    monkeypatch.setattr(channels, "now", lambda: clock[0])
    for attempt in range(40):
        with pytest.raises(DeliveryError):
            channels.deliver(shop, alert_id, only_due=True)
        clock[0] += timedelta(seconds=min(2 * 2**attempt, 3600) - 1)
        channels.deliver(shop, alert_id, only_due=True)
        assert channels.due(shop) == {}
        clock[0] += timedelta(seconds=1)
        assert channels.due(shop) == {alert_id: attempt + 1}
