"""An alert as a signed HTTP request. The address may hold a token, so no message quotes it."""

import hmac
import html
import json
import os
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import SplitResult, urlsplit

from pydantic import Field

from twin.base.environment import Settings, Trimmed
from twin.base.problems import InputError
from twin.services.shared.times import now
from twin.services.watch.alerts import Alert
from twin.services.watch.notifying.certificates import refusals_explained, tls_context

TIMEOUT_S = 10


class WebhookSettings(Settings):
    url: Trimmed = Field("", alias="TWIN_WEBHOOK_URL", repr=False)
    secret: Trimmed = Field("", alias="TWIN_WEBHOOK_SECRET", repr=False)


def is_set_up() -> bool:
    return bool(WebhookSettings.read().url)


def send(alert: Alert, message_id: str) -> None:
    settings = WebhookSettings.read()
    address, secret = _address(settings.url), settings.secret
    if not secret:
        raise InputError("TWIN_WEBHOOK_SECRET", "is required with TWIN_WEBHOOK_URL, to sign the requests")
    fields = alert.model_dump(mode="json", exclude={"deliveries"})
    body = json.dumps({"id": message_id, "type": "alert.opened", "text": _chat_text(alert), "alert": fields}).encode()
    timestamp = str(int(now().timestamp()))
    signature = hmac.new(os.fsencode(secret), f"{timestamp}.".encode() + body, "sha256").hexdigest()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "machine-twin",
        "Twin-Id": message_id,
        "Twin-Timestamp": timestamp,
        "Twin-Signature": f"sha256={signature}",
    }
    target = (address.path or "/") + (f"?{address.query}" if address.query else "")
    with refusals_explained(), closing(_connection(address)) as connection:
        connection.request("POST", target, body, headers)
        status = connection.getresponse().status
    if not 200 <= status < 300:
        raise HTTPException(f"the receiver answered {status}" + (", a redirect" if 300 <= status < 400 else ""))


def _connection(address: SplitResult) -> HTTPConnection:
    # Unlike urllib, http.client never follows a redirect.
    if address.scheme == "https":
        return HTTPSConnection(address.netloc, timeout=TIMEOUT_S, context=tls_context())
    return HTTPConnection(address.netloc, timeout=TIMEOUT_S)


def _chat_text(alert: Alert) -> str:
    """What Slack and Teams show. They would take "<…>" in a name for a mention or a link, and "[…](…)" for a link."""
    return html.escape(f"Machine Twin: {alert.message}", quote=False).replace("](", "] (")


def _address(text: str) -> SplitResult:
    with suppress(ValueError):
        address = urlsplit(text)
        is_plain = text.isascii() and text.isprintable() and " " not in text and "@" not in address.netloc
        if is_plain and address.scheme in ("http", "https") and address.hostname and address.port != 0:
            return address
    raise InputError("TWIN_WEBHOOK_URL", "must look like https://host/path, in ASCII and with no user or password")
