"""Numbers as spreadsheets write them, with either decimal mark and with grouped digits."""

import re
from collections.abc import Iterable
from typing import Literal

from twin.formats.units import DOUBLE_PRIMES, find_unit

Mark = Literal["point", "comma"]

LARGEST = 1e12
GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
FORM = r"[-+]?(?:(?:\d+|" + GROUPED + r")(?:{1}\d*)?|{1}\d+)(?:[eE][-+]?\d{{1,3}})?"
WITH_POINT = re.compile(FORM.format("[, ']", r"\."), re.ASCII)
WITH_COMMA = re.compile(FORM.format("[. ']", ","), re.ASCII)
# Most numbers are like this: a point that cannot be grouping, or none.
PLAIN = re.compile(r"-?(?:\d{1,12}|0\.\d+|\d{1,12}\.(?:\d\d?|\d{4,20}))", re.ASCII)
AMOUNT = re.compile(r"(.{0,40}?\d)\s*([^\d\s.,:+-].{0,15})")
HOURS_AND_MINUTES = re.compile(r"(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?", re.ASCII)
LOOK_ALIKES = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
LOOK_ALIKES |= {full_width: chr(full_width - 0xFEE0) for full_width in range(ord("＋"), ord("９") + 1)}


class AmbiguousNumberError(ValueError):
    """A number such as 1,250 has two values, depending on the decimal mark."""

    pass


def is_number(text: str) -> bool:
    return _both_ways(text) != (None, None)


def possible_values(text: str) -> list[float]:
    """A text's values, first with a decimal point and then with a decimal comma, as far as it has them."""
    return [value for value in _both_ways(text) if value is not None]


def split_amount(text: str) -> tuple[str, str]:
    """The number and the unit of a text such as `45 µm`. Any other text comes back whole, with no unit."""
    match = None if text[-1:].isdigit() else AMOUNT.fullmatch(text)
    if match and is_number(match[1]) and (find_unit(match[2]) or match[2] in DOUBLE_PRIMES):
        return match[1], match[2]
    return text, ""


def clock_hours(text: str) -> float | None:
    """The hours in a duration such as 10:30 or 1250:30:00. None for any other text."""
    match = HOURS_AND_MINUTES.fullmatch(text)
    return int(match[1]) + int(match[2]) / 60 + float(match[3] or 0) / 3600 if match else None


def marks_of_counts(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks that whole numbers prove: 1.500 parts are no 1.5, so the point groups digits."""
    return {
        "comma" if comma.is_integer() else "point"
        for point, comma in map(_both_ways, texts)
        if point is not None and comma is not None and point.is_integer() != comma.is_integer()
    }


def marks_shown(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks of the numbers that can be read in one way only."""
    return {
        "point" if comma is None else "comma"
        for point, comma in map(_both_ways, texts)
        if _is_unambiguous(point, comma)
    }


def read_number(text: str, mark: Mark | None = None, *, stated: bool = False) -> float:
    """Read a number. `mark` settles one that has two values; if the user `stated` it, the other is refused."""
    if mark != "comma" and PLAIN.fullmatch(text):
        return float(text)
    point, comma = _both_ways(text)
    if point is not None and comma is not None and point != comma and mark is None:
        raise AmbiguousNumberError(
            f"{text!r:.40} is {point:g} with --decimal point and {comma:g} with --decimal comma; give one of them"
        )
    value, other = (comma, point) if mark == "comma" else (point, comma)
    if value is None and other is not None and stated:
        raise ValueError(f"{text!r:.40} is not a number with a decimal {mark}")
    if (value := other if value is None else value) is None:
        raise ValueError(f"{text!r:.40} is not a number")
    if abs(value) > LARGEST:
        raise ValueError(f"{text!r:.40} is too large")
    return value


def _is_unambiguous(point: float | None, comma: float | None) -> bool:
    return (point is None) != (comma is None)


def _both_ways(text: str) -> tuple[float | None, float | None]:
    """A text's value with a decimal point and with a decimal comma. None where it is no such number."""
    if len(text) > 60:
        return None, None
    text = text if text.isascii() else text.translate(LOOK_ALIKES)
    digits = text.replace(" ", "").replace("'", "")
    return (
        float(digits.replace(",", "")) if WITH_POINT.fullmatch(text) else None,
        float(digits.replace(".", "").replace(",", ".")) if WITH_COMMA.fullmatch(text) else None,
    )
