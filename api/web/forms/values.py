"""A field's value as the text of an input, and back. Reading raises `ValueError` with the end of a message."""

import re
from typing import Any, Literal

from twin.base.inches import scaled
from twin.base.units import MM_PER_INCH, UM_PER_MM
from twin.formats.numbers import AmbiguousNumberError, read_number

Shape = Literal["text", "long_text", "time", "choice", "number", "whole", "class", "numbers", "wholes", "pairs"]
UM_PER_UNIT = (
    dict.fromkeys(("µm", "μm", "um"), 1.0)
    | dict.fromkeys(("mm", "mm/rev"), UM_PER_MM)
    | dict.fromkeys(("in", "inch", '"', "″", "in/rev"), MM_PER_INCH * UM_PER_MM)
)
# The endings of the fields, apart from counts, in which 1.500 may well mean fifteen hundred.
IN_THOUSANDS = ("_hours", "_per_day", "_n", "_mpa", "_rpm", "_ppm")
LENGTH = re.compile(rf"([^a-z]*[0-9])\s*({'|'.join(UM_PER_UNIT)})", re.IGNORECASE | re.ASCII)


def as_text(value: Any) -> str:
    """A value as an input's text, with every digit, so that a form rounds nothing."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, list | tuple):
        return ("\n" if value and isinstance(value[0], list | tuple) else " ").join(map(as_text, value))
    return str(value)


def tidied(text: str, shape: Shape) -> str:
    """The text without the line ends and outer spaces that a browser changes on its own."""
    line_end = "\n" if shape in ("long_text", "numbers", "wholes", "pairs") else ""
    return re.sub(r"\r\n?|\n", line_end, text).strip()


def as_value(text: str, shape: Shape, unit: str = "", key: str = "") -> Any:
    """`unit` and `key` are the field's. A length may be typed with another, as in 1.25 in."""
    if shape == "number" and unit in UM_PER_UNIT and (length := LENGTH.fullmatch(text)):
        return scaled(_number(length[1]), UM_PER_UNIT[length[2].lower()] / UM_PER_UNIT[unit])
    if shape == "class":
        return text if text[:1] in "Qq" else _number(text, whole=True)
    if shape in ("number", "whole"):
        return _number(text, whole=shape == "whole", may_be_grouped=key.endswith(IN_THOUSANDS))
    if shape in ("numbers", "wholes"):
        return _numbers(text, whole=shape == "wholes")
    if shape == "pairs":
        return [_pair(line, number) for number, line in enumerate(text.split("\n"), start=1) if line.strip()]
    return text


def _number(text: str, *, whole: bool = False, may_be_grouped: bool = False) -> float:
    """A point is a decimal mark, as the pages print it, except in a number that runs into the thousands."""
    try:
        value = read_number(text, None if "," in text or whole or may_be_grouped else "point")
    except AmbiguousNumberError:
        readings = sorted((read_number(text, mark) for mark in ("comma", "point")), key=abs)
        raise ValueError(
            f"can be read as {' or as '.join(map(_unmistakable, readings))}; type the one that you mean"
        ) from None
    if whole and not value.is_integer():
        raise ValueError("must be a whole number")
    return int(value) if whole else value


def _unmistakable(value: float) -> str:
    text = as_text(value)
    return text + "0" * (len(text.partition(".")[2]) == 3)


def _numbers(text: str, *, whole: bool = False) -> list[float]:
    """Read a list of numbers. A comma between digits is a decimal mark, unless they are whole or have points."""
    apart = r"[\s;,]+" if whole or "." in text else r",?[\s;]+|,$"
    return [_number(each, whole=whole) for each in re.split(apart, text.strip()) if each]


def _pair(line: str, number: int) -> list[float]:
    if len(pair := _numbers(line)) != 2:
        raise ValueError(f"line {number} must hold two numbers with a space between them")
    return pair
