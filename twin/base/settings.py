"""Settings, read from the environment each time they are needed."""

import math
import os
from datetime import timedelta, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

from twin.base.problems import InputError


def pass_probability() -> float:
    text = os.environ.get("TWIN_PASS_PROBABILITY") or "0.95"
    try:
        probability = float(text)
    except ValueError:
        probability = math.nan
    if not 0.5 <= probability <= 0.999:
        raise InputError("TWIN_PASS_PROBABILITY", f"must be a number from 0.5 to 0.999, not {text!r}")
    return probability


def alert_horizon() -> timedelta:
    """How far ahead a setup that will stop passing raises an alert."""
    return timedelta(days=_days("TWIN_ALERT_HORIZON_DAYS", 30, range(366)))


def measure_every_days() -> int:
    return _days("TWIN_MEASURE_EVERY_DAYS", 365, range(1, 100_001))


def _days(setting: str, default: int, allowed: range) -> int:
    text = os.environ.get(setting, "").strip() or str(default)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) in allowed):
        raise InputError(setting, f"must be a whole number from {allowed[0]} to {allowed[-1]:,}, not {text!r:.60}")
    return int(text)


def data_folder() -> Path:
    """The user's folder for the default database. It may not exist yet."""
    from platformdirs import user_data_path

    return user_data_path("machine-twin", appauthor=False)


def database_url() -> str | None:
    """None stands for the SQLite file in the data folder."""
    return os.environ.get("TWIN_DATABASE_URL", "").strip() or None


def timezone() -> tzinfo:
    """The shop's zone, in which a time without one is read."""
    from tzlocal import get_localzone

    name = os.environ.get("TWIN_TIMEZONE", "").strip()
    try:
        return ZoneInfo(name) if name else get_localzone()
    except (LookupError, ValueError, OSError):
        trouble = f"{name!r} is no time zone" if name else "this computer's time zone cannot be told"
        raise InputError("TWIN_TIMEZONE", f"{trouble}; give a name such as Europe/Berlin") from None
