"""Opening, updating and closing alerts after a re-evaluation, inside its transaction."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from uuid import uuid4

from sqlalchemy import Connection, RowMapping, select

from twin.services.shared.times import now
from twin.services.watch.alerts import IS_OPEN, Kind
from twin.store.tables.watch import alerts, overdue_measurements

SEVERITY = {None: 0, "pass": 0, "marginal": 1, "unknown": 2, "fail": 3}
# Two days and a week. Forecasts are whole days, which a clock change makes an hour longer or shorter.
LEAST_JUMP, SURE_JUMP = timedelta(days=1.5), timedelta(days=6.5)


@dataclass(frozen=True)
class AlertCause:
    """A reason for an alert to be open."""

    entry_id: str
    kind: Kind
    message: str
    quantity: str = ""
    verdict: str | None = None
    check_id: int | None = None
    due_at: datetime | None = None


def update_alerts(connection: Connection, by_setup: Mapping[str, list[AlertCause]]) -> tuple[int, int]:
    """Make the open alerts match all the causes found for these setups. Returns how many opened and closed."""
    wanted = {(each.entry_id, each.kind, each.quantity): each for found in by_setup.values() for each in found}
    assets = _note_overdue(connection, by_setup)
    query = select(alerts).where(IS_OPEN, alerts.c.entry_id.in_([*by_setup, *assets]))
    ended = []
    for alert in connection.execute(query).mappings().all():
        key = (alert["entry_id"], alert["kind"], alert["quantity"])
        cause = wanted.get(key)
        if cause is None:
            if not _is_still_overdue(connection, alert):
                ended.append(alert["id"])
        elif _is_much_worse(cause, alert):
            # A new alert, since whoever acknowledged "marginal" or "in a month" has not heard of "fail" or "this week".
            ended.append(alert["id"])
        else:
            del wanted[key]
            fields = asdict(cause) | {"told_due_at": alert["told_due_at"] or alert["due_at"]}
            if news := {name: value for name, value in fields.items() if alert[name] != value}:
                connection.execute(alerts.update().where(alerts.c.id == alert["id"]).values(news))
    if ended:
        connection.execute(alerts.update().where(alerts.c.id.in_(ended)).values(closed_at=now()))
    _open(connection, wanted.values())
    return len(wanted), len(ended)


def _is_much_worse(cause: AlertCause, alert: RowMapping) -> bool:
    """Whether a verdict has worsened, or a forecast has lost a week or half its time since people last heard of it."""
    if cause.kind == "verdict":
        return SEVERITY[cause.verdict] > SEVERITY[alert["verdict"]]
    if not (cause.due_at and (told_at := alert["told_due_at"] or alert["due_at"])):
        return False
    return bool(told_at - cause.due_at > max(LEAST_JUMP, min(SURE_JUMP, (told_at - now()) / 2)))


def _note_overdue(connection: Connection, by_setup: Mapping[str, list[AlertCause]]) -> Collection[str]:
    """Store these setups' overdue measurements, and return the assets that had or have one."""
    earlier = overdue_measurements.delete().where(overdue_measurements.c.setup_id.in_(by_setup))
    assets = set(connection.scalars(earlier.returning(overdue_measurements.c.entry_id)))
    rows = [
        {"setup_id": setup_id, "entry_id": each.entry_id, "quantity": each.quantity}
        for setup_id, found in by_setup.items()
        for each in found
        if each.kind == "overdue"
    ]
    if rows:
        connection.execute(overdue_measurements.insert(), rows)
    return assets | {row["entry_id"] for row in rows}


def _is_still_overdue(connection: Connection, alert: RowMapping) -> bool:
    late = overdue_measurements.c
    waiting = select(late.setup_id).where(late.entry_id == alert["entry_id"], late.quantity == alert["quantity"])
    return alert["kind"] == "overdue" and connection.scalar(waiting.limit(1)) is not None


def _open(connection: Connection, alert_causes: Iterable[AlertCause]) -> None:
    if rows := [asdict(each) | {"message_id": str(uuid4()), "opened_at": now()} for each in alert_causes]:
        connection.execute(alerts.insert(), rows)
