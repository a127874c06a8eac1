"""The settings of the schedule and the workers."""

import math
import os
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from apscheduler.triggers.base import BaseTrigger
from croniter import croniter

from twin.base import settings
from twin.base.problems import InputError
from twin.services.shared.times import now


@dataclass(frozen=True)
class Cron(BaseTrigger):  # type: ignore[misc]
    """APScheduler's own cron trigger counts weekdays from Monday, and cannot look back for a missed slot."""

    line: str
    zone: tzinfo

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return self._from(previous_fire_time or now).get_next(datetime)

    def last_slot(self, moment: datetime) -> datetime:
        """At or before `moment`."""
        after = datetime.fromtimestamp(math.floor(moment.timestamp()) + 1, self.zone)
        return self._from(after).get_prev(datetime)

    def _from(self, moment: datetime) -> croniter:
        return croniter(self.line, moment.astimezone(self.zone), second_at_beginning=True)


def nightly_cron() -> Cron | None:
    line = os.environ.get("TWIN_NIGHTLY_CRON", "").strip() or "0 2 * * *"
    if line.lower() == "off":
        return None
    cron = Cron(line, settings.timezone())
    try:
        cron.last_slot(cron.get_next_fire_time(None, now()) - timedelta(seconds=1))
    except ValueError:
        forms = "'off', or a cron line (minute, hour, day, month, weekday) that comes round, such as '0 2 * * *'"
        raise InputError("TWIN_NIGHTLY_CRON", f"must be {forms}, not {line!r:.60}") from None
    return cron


def worker_timeout_s() -> float:
    text = os.environ.get("TWIN_WORKER_TIMEOUT_S") or "30"
    try:
        timeout_s = float(text)
    except ValueError:
        timeout_s = math.nan
    if not 1 <= timeout_s <= 3600:
        raise InputError("TWIN_WORKER_TIMEOUT_S", f"must be a number from 1 to 3600, not {text!r:.60}")
    return timeout_s


def require_usable() -> None:
    """Refuse at start what would otherwise fail every re-evaluation."""
    settings.pass_probability()
    settings.alert_horizon()
    settings.timezone()
