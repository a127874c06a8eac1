"""The limits that a job is judged by: the drawing's, and those that the process sets."""

from collections.abc import Collection
from dataclasses import replace

from twin.base.problems import InputError
from twin.base.spelling import nearest
from twin.parts.part import Part
from twin.parts.tolerance import case_hint
from twin.processes.prediction import Prediction
from twin.processes.registry import characteristics
from twin.tolerances.limits import Limit
from twin.tolerances.names import characteristic_of

# Closer than this to a predicted characteristic, a name is taken for a typing slip.
SLIP_LIKENESS = 0.8
WITHOUT_UNIT = "_without_unit"


def limits_for(
    part: Part, prediction: Prediction, predicted: Collection[str]
) -> tuple[dict[str, Limit], dict[str, Limit]]:
    """By name: the limits to judge, and those of the drawing that a later finishing has to meet."""
    drawn = part.limits()
    for name in drawn.keys() - predicted:
        if name not in characteristics() and (meant := nearest(name, predicted, likeness=SLIP_LIKENESS)):
            raise InputError(f"part.tolerance.limits.{name}", f"unknown characteristic; did you mean {meant!r}?")
    for name in part.tolerance.limits_without_unit() if part.tolerance else ():
        # Nothing predicts it under this name, so the verdict cannot be a pass.
        drawn[name + WITHOUT_UNIT] = drawn.pop(name)
    own = {name: fixed.limit for name, fixed in prediction.fixed.items() if fixed.limit} | {**prediction.limits}
    left = {name: drawn.pop(name) for name in list(drawn) if name in prediction.left_to_finishing}
    return own | drawn, {name: replace(limit, source=f"{limit.source}, after grinding") for name, limit in left.items()}


def unread_limits(part: Part) -> dict[str, str]:
    """A sentence on each typed limit that cannot be judged as it is written, by its name among the limits."""
    if (tolerance := part.tolerance) is None:
        return {}
    sentences = {
        name + WITHOUT_UNIT: f"The limit of {f'{value:.10f}'.rstrip('0')} on {name.replace('_', ' ')} is too small "
        "for micrometres, so it is not judged; say whether it is in inches or in millimetres, "
        f"as {name}_in or {name}_mm."
        for name, value in tolerance.limits_without_unit().items()
    }
    hints = {name: case_hint(name) for name in tolerance.typed_limits() if characteristic_of(name) is None}
    return sentences | {name: f"The limit {name} is not judged, since {hint}." for name, hint in hints.items() if hint}


def left_out_of_class(part: Part) -> list[str]:
    """A sentence on what the drawing's standard limits too and is not judged, if there is any such thing."""
    standard, words = part.named_standard(), part.left_out_of_class()
    return [f"Not judged, though {standard.name} limits them too: {', '.join(words)}."] if standard and words else []
