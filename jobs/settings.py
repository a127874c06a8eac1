"""The settings of the schedule and the workers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

from apscheduler.triggers.base import BaseTrigger
from croniter import croniter
from pydantic import Field

from twin.base import settings
from twin.base.environment import Settings, Trimmed
from twin.base.problems import InputError
from twin.services.shared.times import now


class ScheduleSettings(Settings):
    nightly_cron: Trimmed = Field("0 2 * * *", alias="TWIN_NIGHTLY_CRON")


class WorkerSettings(Settings):
    timeout_s: float = Field(30.0, alias="TWIN_WORKER_TIMEOUT_S", ge=1, le=3600, description="a number from 1 to 3600")


class DebugSettings(Settings):
    debug: str = Field("", alias="TWIN_DEBUG")


@dataclass(frozen=True)
class Cron(BaseTrigger):  # type: ignore[misc]
    """A cron line as a trigger. APScheduler's own counts weekdays from Monday, and cannot find a missed slot.

    Slots are in UTC, since Python compares two times of one zone by the clock's face.
    """

    line: str
    zone: tzinfo

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        slots = self._from(previous_fire_time or now)
        return self._first_to_count(lambda: slots.get_next(datetime))

    def last_slot(self, moment: datetime) -> datetime:
        """The last scheduled time at or before `moment`."""
        after = datetime.fromtimestamp(math.floor(moment.timestamp()) + 1, self.zone)
        slots = self._from(after)
        return self._first_to_count(lambda: slots.get_prev(datetime))

    def _first_to_count(self, step: Callable[[], datetime]) -> datetime:
        """When clocks go back, a time of day comes twice. As in cron, it counts once unless the line's hour is `*`."""
        is_hourly = croniter.expand(self.line, second_at_beginning=True)[0][1] == ["*"]
        while True:
            # Through the timestamp, since croniter also sets `fold` on times that come only once.
            seconds = step().timestamp()
            if is_hourly or not datetime.fromtimestamp(seconds, self.zone).fold:
                return datetime.fromtimestamp(seconds, UTC)

    def _from(self, moment: datetime) -> croniter:
        return croniter(self.line, moment.astimezone(self.zone), second_at_beginning=True)


def nightly_cron() -> Cron | None:
    """The schedule of the nightly re-evaluation, or None if it is off."""
    line = ScheduleSettings.read().nightly_cron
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
    """How long a worker may be silent before it counts as dead."""
    return WorkerSettings.read().timeout_s


def is_debugging() -> bool:
    return bool(DebugSettings.read().debug)


def require_usable() -> None:
    """Refuse at start what would otherwise fail every re-evaluation."""
    settings.pass_probability()
    settings.alert_horizon()
    settings.timezone()
