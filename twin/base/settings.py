"""The shop's settings, read from the environment each time they are needed.

pydantic-settings is slow to load, so a check waits for it only when one of the check's own settings is set.
"""

import os
from datetime import timedelta, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

from twin.base.problems import InputError

DATABASE_VARIABLE = "TWIN_DATABASE_URL"
DEFAULT_PASS_PROBABILITY = 0.95


def pass_probability() -> float:
    """The least probability that counts as a pass, for a job that states none."""
    if not os.environ.get("TWIN_PASS_PROBABILITY"):
        return DEFAULT_PASS_PROBABILITY
    from twin.base.environment import CheckSettings

    return CheckSettings.read().pass_probability or DEFAULT_PASS_PROBABILITY


def alert_horizon() -> timedelta:
    """How far ahead a setup that will stop passing raises an alert."""
    from twin.base.environment import AlertSettings

    return timedelta(days=AlertSettings.read().horizon_days)


def measure_every_days() -> int:
    """The age at which a measurement is overdue."""
    from twin.base.environment import MeasuringSettings

    return MeasuringSettings.read().every_days


def data_folder() -> Path:
    """The user's folder for the default database. It may not exist yet."""
    from platformdirs import user_data_path

    return user_data_path("machine-twin", appauthor=False)


def database_url() -> str | None:
    """The database's URL, which the store validates. None stands for the SQLite file in the data folder."""
    return os.environ.get(DATABASE_VARIABLE, "").strip() or None


def timezone() -> tzinfo:
    """The shop's zone, in which a time without one is read."""
    from tzlocal import get_localzone

    name = ""
    if os.environ.get("TWIN_TIMEZONE"):
        from twin.base.environment import TimeSettings

        name = TimeSettings.read().zone
    try:
        return ZoneInfo(name) if name else get_localzone()
    except (LookupError, ValueError, OSError):
        trouble = f"{name!r} is no time zone" if name else "this computer's time zone cannot be told"
        raise InputError("TWIN_TIMEZONE", f"{trouble}; give a name such as Europe/Berlin") from None
