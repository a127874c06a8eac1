"""The limit of each characteristic: typed from the drawing, or from a standard's class."""

from collections.abc import Collection

from twin.base.problems import InputError, nearest
from twin.parts.part import Part, Tolerance
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Limit

# Closer than this to a predicted characteristic, a name is taken for a typing slip.
SLIP_LIKENESS = 0.8


def limits_for(part: Part, prediction: Prediction, predicted: Collection[str]) -> dict[str, Limit]:
    """By name. A typed limit comes before the standard's, and that before the one that the process sets."""
    limits = {name: fixed.limit for name, fixed in prediction.fixed.items() if fixed.limit} | part.class_limits()
    for name, value in (part.tolerance or Tolerance()).limits.items():
        if name not in predicted and (meant := nearest(name, predicted, likeness=SLIP_LIKENESS)):
            raise InputError(f"part.tolerance.limits.{name}", f"unknown characteristic; did you mean {meant!r}?")
        limits[name] = Limit(value, "the drawing")
    return limits
