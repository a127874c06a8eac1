"""Numbers and times as instruments write them: no digit grouping, and a date's order shown by its separator."""

import re
from contextlib import suppress
from datetime import datetime, tzinfo

from twin.base.problems import InputError

LARGEST = 1e12
NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,4})?", re.ASCII)
MOMENT = re.compile(
    r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})"
    r"(?:[/ T.]+(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:[.,]\d+)?)?)? ?(?:([ap])m?)?)?",
    re.ASCII | re.IGNORECASE,
)


def at_line(line: int, message: str) -> InputError:
    return InputError(f"line {line}", message)


def number(text: str, line: int) -> float:
    written = text.strip().replace("−", "-")
    if not NUMBER.fullmatch(written) or abs(value := float(written.replace(",", "."))) > LARGEST:
        raise at_line(line, f"{text.strip()[:40]!r} is not a usable number")
    return value


def moment(text: str, line: int, zone: tzinfo, date_order: str | None) -> datetime:
    """Read a date and time.

    Dots are day.month.year and dashes year-month-day. Slashes are month/day/year unless `date_order` is dmy.
    """
    with suppress(ValueError):
        found = _local_moment(text.strip(), date_order) or datetime.fromisoformat(text.strip())
        if 1900 <= found.year <= 2200:
            return found if found.tzinfo else found.replace(tzinfo=zone)
    hint = "; if the day comes first, use --date-order dmy" if re.match(r"\s*\d\d?/", text) and not date_order else ""
    raise at_line(line, f"{text.strip()[:40]!r} is not a time such as 17.05.2026/14:30:00{hint}")


def _local_moment(text: str, date_order: str | None) -> datetime | None:
    """A time with no zone, or None if the text has another form or its order stays open."""
    if not (match := MOMENT.fullmatch(text)):
        return None
    first, separator, second, third = match.groups()[:4]
    if len(first) == 4 or (len(third) < 4 and (separator == "-" or date_order == "ymd")):
        year, month, day = first, second, third
    elif separator == "." or date_order == "dmy":
        day, month, year = first, second, third
    elif separator == "/" or date_order == "mdy":
        month, day, year = first, second, third
    else:
        return None
    hour, minute, seconds = (int(part or 0) for part in match.groups()[4:7])
    if match[8]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match[8].lower() == "p" else 0)
    century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
    return datetime(century + int(year), int(month), int(day), hour, minute, seconds)
