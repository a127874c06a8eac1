"""Mail and webhooks over TLS, to receivers whose certificates come from an authority of the test's own."""

import base64
import json

import pytest

from tests.integration.servers import issue
from tests.services.receivers import Mail, Webhook, serving
from tests.services.worm_shop import ASSETS, INSERT
from twin.services.records import entries
from twin.services.watch import alerts, statuses
from twin.services.watch.notifying import channels, mail
from twin.services.watch.notifying.channels import DeliveryError

# RFC 4616.
LOG_IN = "AUTH PLAIN " + base64.b64encode(b"\0twin\0word").decode()


@pytest.fixture
def database_url(sqlite_url):
    return sqlite_url


@pytest.fixture
def deliver(shop):
    worn = INSERT | {"errors": {"edge_form_um": 30}}
    statuses.reevaluate(shop, [entries.register(shop, "setup", ASSETS | {"name": "worms", "tool": worn}).id])
    return lambda: channels.deliver(shop, alerts.page(shop).items[0].id)


@pytest.fixture
def mail_server(monkeypatch):
    with serving(Mail) as server:
        server.log_in = LOG_IN
        for name, value in {"HOST": "127.0.0.1", "PORT": server.port, "USER": "twin", "PASSWORD": "word"}.items():
            monkeypatch.setenv(f"TWIN_SMTP_{name}", str(value))
        monkeypatch.setenv("TWIN_MAIL_FROM", "twin@example.com")
        monkeypatch.setenv("TWIN_MAIL_TO", "quality@example.com")
        yield server


@pytest.fixture
def webhook(monkeypatch):
    with serving(Webhook) as server:
        monkeypatch.setenv("TWIN_WEBHOOK_URL", f"https://127.0.0.1:{server.port}/hook")
        monkeypatch.setenv("TWIN_WEBHOOK_SECRET", "shared")
        yield server


def test_the_password_waits_for_starttls_with_a_trusted_certificate(deliver, mail_server, monkeypatch, tmp_path):
    with pytest.raises(DeliveryError, match="STARTTLS"):
        deliver()
    authority, mail_server.tls = issue(tmp_path)
    with pytest.raises(DeliveryError, match=r"certificate was refused.*SSL_CERT_FILE"):
        deliver()
    assert not any(command.startswith("AUTH") for command in mail_server.commands)
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    deliver()
    assert LOG_IN in mail_server.commands
    assert len(mail_server.received) == 1


@pytest.mark.parametrize("told_by", ["its port", "the setting"])
def test_implicit_tls_takes_only_the_right_password(deliver, mail_server, monkeypatch, tmp_path, told_by):
    authority, mail_server.tls_at_once = issue(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    if told_by == "its port":
        # Only root may listen on the real one.
        assert mail.PORTS["tls"] == 465
        monkeypatch.setitem(mail.PORTS, "tls", mail_server.port)
    else:
        monkeypatch.setenv("TWIN_SMTP_SECURITY", "tls")
    monkeypatch.setenv("TWIN_SMTP_PASSWORD", "wrong")
    with pytest.raises(DeliveryError, match="wrong name or password"):
        deliver()
    monkeypatch.setenv("TWIN_SMTP_PASSWORD", "word")
    deliver()
    assert len(mail_server.received) == 1


def test_a_webhook_over_tls_meets_the_strict_rules(deliver, webhook, monkeypatch, tmp_path):
    authority, webhook.tls_at_once = issue(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    monkeypatch.setenv("TWIN_STRICT_CERTIFICATES", "on")
    deliver()
    assert "worms" in json.loads(webhook.received[0][2])["text"]


def test_a_home_made_authority_is_explained_and_can_be_allowed(deliver, webhook, mail_server, monkeypatch, tmp_path):
    authority, context = issue(tmp_path, key_usage=False)
    webhook.tls_at_once = mail_server.tls = context
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    monkeypatch.setenv("TWIN_STRICT_CERTIFICATES", "on")
    with pytest.raises(DeliveryError, match=r"key usage.*3\.13") as refusal:
        deliver()
    assert str(refusal.value).count("TWIN_STRICT_CERTIFICATES=off") == 2
    monkeypatch.setenv("TWIN_STRICT_CERTIFICATES", "off")
    deliver()
    assert len(webhook.received) == len(mail_server.received) == 1


def test_another_hosts_certificate_is_refused_even_without_the_strict_rules(deliver, webhook, monkeypatch, tmp_path):
    authority, webhook.tls_at_once = issue(tmp_path, host="DNS:other.example")
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    monkeypatch.setenv("TWIN_STRICT_CERTIFICATES", "off")
    with pytest.raises(DeliveryError, match="mismatch"):
        deliver()
    assert webhook.received == []
