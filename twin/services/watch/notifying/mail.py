"""An alert as an e-mail."""

import logging
import re
import smtplib
from contextlib import closing, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime

from pydantic import Field

from twin.base.environment import Settings, Trimmed
from twin.base.problems import InputError, suggest
from twin.services.watch.alerts import Alert
from twin.services.watch.notifying.certificates import refusals_explained, tls_context

TIMEOUT_S = 20
PORTS = {"starttls": 587, "tls": 465, "none": 25}
ADDRESS = re.compile(r"[\w.!#$%&'*+/^`{|}~=-]+@[\w-]+(\.[\w-]+)*", re.ASCII)
HEADLINES = {
    "verdict": "does not pass",
    "forecast": "is forecast to get worse",
    "overdue": "is overdue for measuring",
    "trouble": "cannot be evaluated",
}


class MailSettings(Settings):
    """All are text until a mail is sent, so that a bad one is recorded with the delivery that it stopped."""

    sender: Trimmed = Field("", alias="TWIN_MAIL_FROM")
    recipients: Trimmed = Field("", alias="TWIN_MAIL_TO")
    host: Trimmed = Field("", alias="TWIN_SMTP_HOST")
    port: Trimmed = Field("", alias="TWIN_SMTP_PORT")
    security: Trimmed = Field("", alias="TWIN_SMTP_SECURITY")
    user: Trimmed = Field("", alias="TWIN_SMTP_USER")
    password: str = Field("", alias="TWIN_SMTP_PASSWORD", repr=False)


def is_set_up() -> bool:
    return bool(MailSettings.read().recipients)


def send(alert: Alert, message_id: str) -> None:
    settings = MailSettings.read()
    senders, recipients = _addresses("TWIN_MAIL_FROM", settings.sender), _addresses("TWIN_MAIL_TO", settings.recipients)
    if len(senders) > 1:
        raise InputError("TWIN_MAIL_FROM", "must be one address")
    message = _message(alert, message_id, senders[0], recipients)
    host, port, security = _server(settings)
    if settings.user and security == "none":
        raise InputError("TWIN_SMTP_SECURITY", "must be starttls or tls for a log-in, to keep the password secret")
    with refusals_explained(), closing(_connect(host, port, security)) as server:
        if security == "starttls":
            server.starttls(context=tls_context())
        if settings.user:
            server.login(settings.user, settings.password)
        refused = server.send_message(message, senders[0], recipients)
        with suppress(OSError):
            # The mail is taken by now, and a rude goodbye must not have it sent again.
            server.quit()
    if refused:
        logging.getLogger(__name__).warning("The mail server refused alert %s for %s", alert.id, ", ".join(refused))


def _connect(host: str, port: int, security: str) -> smtplib.SMTP:
    if security == "tls":
        return smtplib.SMTP_SSL(host, port, timeout=TIMEOUT_S, context=tls_context())
    return smtplib.SMTP(host, port, timeout=TIMEOUT_S)


def _message(alert: Alert, message_id: str, sender: str, recipients: list[str]) -> EmailMessage:
    message = EmailMessage(SMTP)
    message["From"] = sender
    message["To"] = ", ".join(recipients)
    message["Subject"] = f"Machine Twin: {_header_text(alert.subject)} {HEADLINES[alert.kind]}"
    message["Date"] = format_datetime(alert.opened_at)
    message["Message-ID"] = f"<{message_id}@{sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    text = f"{alert.message}\n\nTo acknowledge it: twin acknowledge {alert.id}\n"
    message.set_content(text, cte="quoted-printable")
    return message


def _header_text(name: str) -> str:
    # "=?" would begin an encoded word, which is decoded and may then hold anything, even a line break.
    return "".join(letter if letter.isprintable() else " " for letter in name).replace("=?", "= ?")


def _addresses(variable: str, text: str) -> list[str]:
    addresses = [each.strip() for each in text.split(",")]
    if not all(ADDRESS.fullmatch(each) for each in addresses):
        raise InputError(variable, "must hold plain addresses such as quality@example.com, with commas between them")
    return addresses


def _server(settings: MailSettings) -> tuple[str, int, str]:
    if not settings.host:
        raise InputError("TWIN_SMTP_HOST", "is required with TWIN_MAIL_TO")
    security = settings.security.lower() or _usual_security(settings)
    if security not in PORTS:
        raise InputError("TWIN_SMTP_SECURITY", f"{security!r:.60} is not known; {suggest(security, PORTS)}")
    port = settings.port or str(PORTS[security])
    if not (re.fullmatch("[0-9]{1,5}", port) and 0 < int(port) < 2**16):
        raise InputError("TWIN_SMTP_PORT", f"must be a number from 1 to 65535, not {port!r}")
    return settings.host, int(port), security


def _usual_security(settings: MailSettings) -> str:
    # On its own port, TLS begins before the server says a word (RFC 8314), so a plain client would wait in vain.
    if settings.port.lstrip("0") == str(PORTS["tls"]):
        return "tls"
    return "starttls" if settings.user else "none"
