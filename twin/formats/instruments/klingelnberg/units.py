"""The unit of a Klingelnberg file's deviations. A metric file has µm; one in inches does not say what it has."""

import re
from collections.abc import Iterable

from twin.base.problems import InputError
from twin.formats.instruments.klingelnberg.header import Header
from twin.formats.instruments.values import NUMBER, at_line
from twin.formats.units import factor

# As thousandths of an inch this is 1.3 µm, which no gear's largest deviation stays below.
LARGEST_IN = 0.05


def um_per_unit(header: Header, deviations: Iterable[float], stated: str | None, warnings: list[str]) -> float:
    """The factor from the file's deviations to µm. `stated` is the user's answer, for a file in inches."""
    if not header.is_in_inches:
        return 1
    if stated:
        try:
            return factor(stated, "µm")
        except ValueError as error:
            raise InputError("deviation_unit", str(error)) from None
    if max(map(abs, deviations), default=0) >= LARGEST_IN:
        raise at_line(
            header.settings["UNITS"].line,
            "the file is in inches, but its deviations are too large for that. In which unit does the checker "
            "print them? Give --deviation-unit thou, uin or um",
        )
    warnings.append("The file is in inches, and so are its deviations. Compare one with the checker's printout.")
    return factor("in", "µm")


def probed_values(lines: list[str], undefined: float) -> list[float]:
    """The numbers with decimals in the lines that hold only numbers, which are those of traces and pitch tables."""
    rows = (re.sub(r"(?<=\d)-", " -", text).replace(",", ".").split() for text in lines)
    values = (float(word) for words in rows if all(map(NUMBER.fullmatch, words)) for word in words if "." in word)
    return [value for value in values if abs(value - undefined) > 1]
