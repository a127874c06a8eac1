"""Sentences without a program's spellings. It works on finished text, so a check stored long ago gains too."""

import re
from decimal import Decimal

from twin.present.figures import source_name

EXPONENT = re.compile(r"(?<![\w.])\d(?:\.\d+)?e[+-]\d\d(?!\w)")
# What is in quotes is the user's own text, and a name with no underscore may be that of a file.
FIELD = re.compile(r"(?<!\w)'[^']*'|(?<![\w./-])((?:part|tool|machine|setup)(?:\.\w+)*\.(?:\w+_\w+|errors)(?:\.\w+)*)")


def plain_figures(text: str) -> str:
    """`1.2e+02` is "120"."""
    return EXPONENT.sub(lambda found: f"{Decimal(found[0]):f}", text)


def plain_sentence(text: str) -> str:
    """With plain figures, and "tip radius (tool)" for `tool.tip_radius_mm`."""
    return FIELD.sub(lambda found: source_name(found[1]) if found[1] else found[0], plain_figures(text))
