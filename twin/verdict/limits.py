"""The limits that a job is judged by: the drawing's, and those that the process sets."""

from collections.abc import Collection
from dataclasses import replace

from twin.base.problems import InputError, nearest
from twin.parts.part import Part
from twin.processes.prediction import Prediction
from twin.processes.registry import characteristics
from twin.tolerances.limits import Limit

# Closer than this to a predicted characteristic, a name is taken for a typing slip.
SLIP_LIKENESS = 0.8


def limits_for(
    part: Part, prediction: Prediction, predicted: Collection[str]
) -> tuple[dict[str, Limit], dict[str, Limit]]:
    """By name: the limits to judge, and those of the drawing that a later finishing has to meet."""
    drawn = part.limits()
    for name in drawn.keys() - predicted:
        if name not in characteristics() and (meant := nearest(name, predicted, likeness=SLIP_LIKENESS)):
            raise InputError(f"part.tolerance.limits.{name}", f"unknown characteristic; did you mean {meant!r}?")
    own = {name: fixed.limit for name, fixed in prediction.fixed.items() if fixed.limit} | {**prediction.limits}
    left = {name: drawn.pop(name) for name in list(drawn) if name in prediction.left_to_finishing}
    return own | drawn, {name: replace(limit, source=f"{limit.source}, after grinding") for name, limit in left.items()}
