"""Dates and times as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import Literal

Order = Literal["dmy", "mdy", "ymd"]

YEARS = range(1950, 2200)
EXCEL_EPOCH = datetime(1899, 12, 30)
SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?", re.ASCII)
ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.]*(?:Z|[-+][\d:]+)?)?|\d{8}(?:T\d{4,6}Z?)?", re.ASCII)
CLOCK = re.compile(
    r"(?:^|(?<=[\st,/])|(?<=\d\d\.)(?=\d\d?:))(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?|(?= ?[ap]\.?m\b))"
    r" ?(?:([ap])\.?m\.?|uhr|h)? ?(z|utc|gmt)?(?:([-+])(\d\d?):?(\d\d)?)?$",
    re.ASCII,
)
NUMERIC = re.compile(r"(\d{1,4})([./-]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
WEEKDAY = re.compile(r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|mo|di|mi|do|fr|sa|so)\b[., ]*")
MONTH_NAMES = (
    "january januar jänner", "february februar", "march märz mrz maerz", "april", "may mai", "june juni", "july juli",
    "august", "september sept", "october oktober", "november", "december dezember",
)  # fmt: skip
MONTHS = {
    form: month for month, names in enumerate(MONTH_NAMES, 1) for name in names.split() for form in (name, name[:3])
}


def orders_shown(texts: Iterable[str]) -> set[Order]:
    """The orders of day and month that the dates with a day above 12 prove. Dates with dots are passed over."""
    found = (NUMERIC.match(WEEKDAY.sub("", text.lower())) for text in texts)
    pairs = {(int(each[1]), int(each[3])) for each in found if each and len(each[1]) <= 2 and each[2] != "."}
    return {"dmy" if first > 12 else "mdy" for first, second in pairs if (first > 12) != (second > 12)}


def from_serial(days: float) -> datetime:
    """The time that Excel's count of days stands for, to the second."""
    if not 20_000 <= days < 80_000:
        raise ValueError(f"{days:g} is not a date such as 2026-03-01")
    return EXCEL_EPOCH + timedelta(seconds=round(days * 86_400))


def read_date(text: str, order: Order | None = None, *, stated: bool = False) -> datetime:
    """Read a date with or without a time. It has no zone unless the text gives one.

    `order` is the user's if `stated`, else what the column shows. Raises `ValueError` where the order stays open.
    """
    if SERIAL.fullmatch(text):
        return from_serial(float(text.replace(",", ".")))
    try:
        moment = datetime.fromisoformat(text) if ISO.fullmatch(text) else _spelled_out(text, order, stated)
    except _AmbiguousOrderError:
        short_year = not re.search(r"\d{4}", text[:10])
        first, last = ("day, its month or its year", ", or ymd") if short_year else ("day or its month", "")
        raise ValueError(
            f"{text!r:.40} may have its {first} first; give --date-order dmy or --date-order mdy{last}"
        ) from None
    except ValueError:
        raise ValueError(f"{text!r:.40} is not a date such as 2026-03-01 or 2026-03-01 14:30") from None
    if moment.year not in YEARS:
        raise ValueError(f"{text!r:.40} lies outside the years {YEARS[0]} to {YEARS[-1]}")
    return moment


def is_date(text: str) -> bool:
    for order in ("dmy", "mdy", "ymd"):
        with suppress(ValueError):
            return bool(read_date(text, order, stated=True))
    return False


class _AmbiguousOrderError(Exception):
    """A date may have its day or its month first."""

    pass


def _spelled_out(text: str, order: Order | None, stated: bool) -> datetime:
    """Read a date that is not in ISO form, such as "Mon 3 March 2026, 2:30 pm"."""
    if len(text) > 80:
        raise ValueError
    plain = WEEKDAY.sub("", " ".join(text.lower().split()))
    clock = CLOCK.search(plain)
    if clock is None:
        return datetime.combine(_day(plain, order, stated), time.min)
    return datetime.combine(_day(plain[: clock.start()], order, stated), _time_of_day(clock.groups()))


@lru_cache(maxsize=4096)
def _day(text: str, order: Order | None, stated: bool) -> date:
    text = re.sub(r"(?:(?<=\d)t|[ ,/]+(?:at |um )?)$", "", text)
    numeric = NUMERIC.fullmatch(text)
    return _numeric_day(numeric, order, stated) if numeric else _named_day(text)


def _numeric_day(found: re.Match[str], order: Order | None, stated: bool) -> date:
    """Read a day such as 03/04/2026. Dots mean that the day comes first, unless the user states otherwise."""
    first, separator, second, last = found.groups()
    if len(first) == 4 or (order == "ymd" and len(last) <= 2):
        return date(_year(first), int(second), int(last))
    if order == "ymd":
        order, stated = None, False
    if separator == "." and not stated:
        order = "dmy"
    # 26-03-01 may also begin with its year.
    if (separator == "-" and len(last) == 2 and not stated) or (order is None and int(first) != int(second)):
        if min(int(first), int(second)) > 12:
            raise ValueError
        raise _AmbiguousOrderError
    day, month = (second, first) if order == "mdy" else (first, second)
    return date(_year(last), int(month), int(day))


def _named_day(text: str) -> date:
    """Read a day whose month is a word, in English or German."""
    words = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text))
    months, numbers = [MONTHS[word] for word in words if word in MONTHS], [word for word in words if word.isdigit()]
    if (len(words), len(months), len(numbers)) != (3, 1, 2):
        raise ValueError
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(day) > 2:
        raise ValueError
    return date(_year(year), months[0], int(day))


def _year(digits: str) -> int:
    """A year from four digits, or from two as 1970 to 2069."""
    if len(digits) not in (2, 4):
        raise ValueError
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


@lru_cache(maxsize=4096)
def _time_of_day(clock: tuple[str, ...]) -> time:
    hours, minutes, seconds, fraction, half, utc, sign, zone_hours, zone_minutes = clock
    hour = int(hours)
    if half:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if half == "p" else 0)
    offset = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    zone = timezone(-offset if sign == "-" else offset) if utc or sign else None
    return time(hour, int(minutes or 0), int(seconds or 0), int((fraction or "").ljust(6, "0")[:6]), zone)
