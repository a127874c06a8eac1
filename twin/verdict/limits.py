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
    for name, value in part.tolerance.limits_without_unit().items() if part.tolerance else ():
        # Nothing predicts it under this name, so the verdict cannot be a pass.
        drawn[f"{name}_as_typed"] = replace(drawn.pop(name), why_unknown=_lacks_its_unit(name, value))
    for name in drawn.keys() - predicted:
        if name not in characteristics() and (hint := case_hint(name)):
            drawn[name] = replace(drawn[name], why_unknown=f"The limit {name} is not judged, since {hint}.")
    own = {name: fixed.limit for name, fixed in prediction.fixed.items() if fixed.limit} | {**prediction.limits}
    left = {name: drawn.pop(name) for name in list(drawn) if name in prediction.left_to_finishing}
    return own | drawn, {name: replace(limit, source=f"{limit.source}, after grinding") for name, limit in left.items()}


def _lacks_its_unit(name: str, value: float) -> str:
    figure = f"{value:.10f}".rstrip("0")
    return (
        f"The limit of {figure} on {name.replace('_', ' ')} is too small for micrometres, so it is not judged; "
        "say whether it is in inches or in millimetres, by ending its name in _in or _mm."
    )


def left_out_of_class(part: Part) -> list[str]:
    """A sentence on what the drawing's standard limits too and is not judged, if there is any such thing."""
    standard, words = part.named_standard(), part.left_out_of_class()
    return [f"Not judged, though {standard.name} limits them too: {', '.join(words)}."] if standard and words else []
