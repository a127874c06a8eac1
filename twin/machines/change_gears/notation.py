"""Ratios and lists of gears, as people type them."""

import re
from fractions import Fraction
from typing import Any

from twin.machines.trains.specs import MOST_STOCK

LONGEST_RATIO = 200
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?"
FACTOR = re.compile(rf"\s*({NUMBER})\s*(?:[/:]\s*({NUMBER})\s*)?", re.ASCII)
GEARS = re.compile(r"(\d{1,6})(?:-(\d{1,6})(?:/(\d{1,6}))?)?", re.ASCII)


def read_ratio(given: str | float) -> Fraction:
    """Read a ratio such as 0.745, 16/15 or 24/50 x 40/80. A decimal means exactly its digits."""
    text, ratio = str(given).lower(), Fraction(1)
    for factor in re.split("[x×*]", text):
        match = FACTOR.fullmatch(factor)
        if not match or len(text) > LONGEST_RATIO:
            raise ValueError("must be a positive decimal such as 0.745, a fraction such as 16/15, or 24/50x40/80")
        top, bottom = Fraction(match[1]), Fraction(match[2] or 1)
        if not top or not bottom:
            raise ValueError("must not hold a zero")
        ratio *= top / bottom
    return ratio


def read_gears(given: Any) -> Any:
    """Text such as 24,24,30-40,45-100/5 as a list. Anything else is left for its field to judge."""
    if not isinstance(given, str):
        return given
    gears: list[int] = []
    for item in re.findall(r"[^,;\s]+", re.sub("[-–]", "-", given)):
        match = GEARS.fullmatch(item)
        sizes = range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1) or 1) if match else range(0)
        if not match or not sizes or not int(match[3] or 1):
            raise ValueError(f"{item!r:.30} is no tooth count, nor a rising range such as 24-100 or 20-120/5")
        if len(gears) + len(sizes) > MOST_STOCK:
            raise ValueError(f"a stock may hold at most {MOST_STOCK} gears")
        gears += sizes
    return gears
