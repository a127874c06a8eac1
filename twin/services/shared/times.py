"""Reading the times that users give, as UTC."""

from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from twin.base import settings
from twin.base.problems import InputError

EARLIEST_YEAR = 1900
# Room for a clock that runs fast or is set to the wrong zone.
FURTHEST_AHEAD = timedelta(days=1)
FORECAST_YEARS = 10


def now() -> datetime:
    return datetime.now(UTC)


def read_time(given: object, *, field: str, time_of_day: time = time.min, future: bool = False) -> datetime:
    """A given time in UTC. One without a zone is the shop's local time, and a bare date takes `time_of_day`."""
    moment = _from_text(given.strip()) if isinstance(given, str) else given
    if not isinstance(moment, date):
        shown = f" (got {given!r:.60})" if isinstance(given, str) else ""
        raise InputError(field, f"must be a date or time such as 2026-03-01 or 2026-03-01T08:00:00Z{shown}")
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time_of_day)
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=settings.timezone())
    if moment.year < EARLIEST_YEAR:
        raise InputError(field, f"must not be before the year {EARLIEST_YEAR}")
    if future and moment > now() + timedelta(days=366 * FORECAST_YEARS):
        raise InputError(field, f"{moment:%Y-%m-%d} lies more than {FORECAST_YEARS} years in the future")
    if not future and moment > now() + FURTHEST_AHEAD:
        raise InputError(field, f"{moment:%Y-%m-%d %H:%M} lies in the future")
    return moment.astimezone(UTC)


def read_as_of(given: object, *, future: bool = False) -> datetime | None:
    """The time that `as_of` stands for. A date means the end of that day."""
    return None if given is None else read_time(given, field="as_of", time_of_day=time.max, future=future)


def _from_text(text: str) -> date | None:
    for reader in (date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            return reader(text)
    return None
