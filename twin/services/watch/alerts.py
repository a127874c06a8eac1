"""Reading and acknowledging alerts. `statuses.reevaluate` opens and closes them."""

from datetime import datetime
from typing import Literal, get_args

from pydantic import Field
from sqlalchemy import Connection, RowMapping, select

from twin.base.authors import author
from twin.base.models import Record, Spec, Text, parse
from twin.base.problems import InputError, NotFoundError, suggest
from twin.services.shared.lookup import find_id
from twin.services.shared.paging import DEFAULT_LIMIT, Page, fetch_page, serial, serial_cursor
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.store.tables.records import entries
from twin.store.tables.watch import alert_notes, alerts, deliveries, overdue_measurements
from twin.verdict.result import Verdict

Kind = Literal["verdict", "forecast", "overdue", "trouble"]
State = Literal["open", "unacknowledged", "closed", "all"]

WITH_NAME = select(alerts, entries.c.role, entries.c.name).join_from(alerts, entries)
IS_OPEN = alerts.c.closed_at.is_(None)
IN_STATE = {
    "open": (IS_OPEN,),
    "unacknowledged": (IS_OPEN, alerts.c.acknowledged_at.is_(None)),
    "closed": (~IS_OPEN,),
    "all": (),
}


class Delivery(Record):
    channel: str
    attempts: int
    attempted_at: datetime
    last_error: str | None
    delivered_at: datetime | None


class Note(Record):
    written_at: datetime
    author: str
    text: str


class Alert(Record):
    """Names a saved setup, or for an overdue measurement the asset and the quantity."""

    id: int
    kind: Kind
    setup: str | None = None
    machine: str | None = None
    tool: str | None = None
    part: str | None = None
    quantity: str | None
    verdict: Verdict | None
    """The setup's present verdict, or its last one while the alert was open."""
    message: str
    check_id: int | None
    due_at: datetime | None
    """The start of the day on which the verdict is forecast to get worse."""
    opened_at: datetime
    acknowledged_at: datetime | None
    acknowledged_by: str | None
    acknowledgement_note: str | None
    closed_at: datetime | None
    deliveries: list[Delivery]
    notes: list[Note] = Field(default_factory=list)
    """Oldest first, with the acknowledgement's own."""

    @property
    def failed_deliveries(self) -> list[Delivery]:
        return [each for each in self.deliveries if not each.delivered_at]

    @property
    def subject(self) -> str:
        return self.setup or self.machine or self.tool or self.part or ""


class Acknowledgement(Spec):
    note: Text | None = None


def get(shop: Shop, alert_id: int | str) -> Alert:
    with shop.reading() as connection:
        return view(connection, find(connection, alert_id))


def page(
    shop: Shop,
    *,
    state: str = "open",
    kind: str | None = None,
    setup: str | None = None,
    cursor: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Page[Alert]:
    """The alerts, newest first. A setup's alerts include the measurements that are now overdue for it."""
    if state not in IN_STATE:
        raise InputError("state", f"{state!r:.60} is no state of an alert; {suggest(state, IN_STATE)}")
    query = WITH_NAME.where(*IN_STATE[state]).order_by(alerts.c.id.desc())
    if kind is not None:
        if kind not in get_args(Kind):
            raise InputError("kind", f"{kind!r:.60} is no kind of alert; {suggest(kind, get_args(Kind))}")
        query = query.where(alerts.c.kind == kind)
    if cursor is not None:
        query = query.where(alerts.c.id < serial_cursor(cursor))
    with shop.reading() as connection:
        if setup is not None:
            setup_id, late = find_id(connection, "setup", setup), overdue_measurements.c
            waits_for = select(late.setup_id).where(
                late.setup_id == setup_id, late.entry_id == alerts.c.entry_id, late.quantity == alerts.c.quantity
            )
            query = query.where((alerts.c.entry_id == setup_id) | waits_for.exists())
        return fetch_page(connection, query, lambda row: view(connection, row), limit=limit)


def acknowledge(shop: Shop, alert_id: int | str, *, note: str | None = None) -> Alert:
    """Mark an alert as seen. It stays open until its cause is gone. A repeat adds its note, if that is a new one."""
    text = parse(Acknowledgement, {"note": note}).note
    with shop.writing() as connection:
        found = find(connection, alert_id)
        unseen = alerts.update().where(alerts.c.id == found["id"], alerts.c.acknowledged_at.is_(None))
        seen = {"acknowledged_at": now(), "acknowledged_by": author(), "acknowledgement_note": text}
        connection.execute(unseen.values(**seen, told_due_at=alerts.c.due_at))
        last = _notes(connection, find(connection, alert_id))[-1:]
        if text and (author(), text) not in [(each.author, each.text) for each in last]:
            connection.execute(alert_notes.insert(), {"alert_id": found["id"], "written_at": now(), "text": text})
        return view(connection, find(connection, alert_id))


def find(connection: Connection, alert_id: int | str) -> RowMapping:
    row = connection.execute(WITH_NAME.where(alerts.c.id == serial(alert_id))).mappings().first()
    if row is None:
        raise NotFoundError("alert", f"there is no alert {alert_id!r:.60}")
    return row


def view(connection: Connection, row: RowMapping) -> Alert:
    sent = select(deliveries).where(deliveries.c.alert_id == row["id"]).order_by(deliveries.c.channel)
    tried = [dict(each) for each in connection.execute(sent).mappings()]
    more = {"quantity": row["quantity"] or None, "deliveries": tried, "notes": _notes(connection, row)}
    return Alert.model_validate({**row, row["role"]: row["name"], **more})


def _notes(connection: Connection, row: RowMapping) -> list[Note]:
    if not row["acknowledged_at"]:
        return []
    first = {
        "written_at": row["acknowledged_at"],
        "author": row["acknowledged_by"],
        "text": row["acknowledgement_note"],
    }
    later = select(alert_notes).where(alert_notes.c.alert_id == row["id"]).order_by(alert_notes.c.id)
    return [Note.model_validate(dict(each)) for each in (first, *connection.execute(later).mappings()) if each["text"]]
