"""Settings, read from the environment each time they are needed."""

import math
import os

from twin.problems import InputError


def pass_probability() -> float:
    text = os.environ.get("TWIN_PASS_PROBABILITY") or "0.95"
    try:
        probability = float(text)
    except ValueError:
        probability = math.nan
    if not 0.5 <= probability <= 0.999:
        raise InputError("TWIN_PASS_PROBABILITY", f"must be a number from 0.5 to 0.999, not {text!r}")
    return probability
