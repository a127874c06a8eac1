"""The limit of each characteristic: typed from the drawing, or from a standard's class."""

from collections.abc import Collection

from twin.base.problems import InputError, nearest
from twin.parts.part import Tolerance
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Limit
from twin.tolerances.standard import Standard

# Closer than this to a predicted characteristic, a name is taken for a typing slip.
SLIP_LIKENESS = 0.8


def named_standard(tolerance: Tolerance, prediction: Prediction) -> Standard | None:
    if tolerance.standard is None:
        return None
    for name, standard in prediction.standards.items():
        if _squeezed(name) == _squeezed(tolerance.standard):
            return standard()
    choices = "".join(f'"{name}", ' for name in prediction.standards)
    remedy = f"choose {choices}or type" if choices else "type"
    raise InputError(
        "part.tolerance.standard",
        f"{tolerance.standard!r} is not built in for this kind of part; {remedy} the drawing's limits under limits",
    )


def covering_standard(prediction: Prediction) -> Standard | None:
    """The first standard that covers the part's size."""
    for standard in prediction.standards.values():
        try:
            return standard()
        except InputError:
            continue
    return None


def limits_for(
    tolerance: Tolerance, standard: Standard | None, prediction: Prediction, predicted: Collection[str]
) -> dict[str, Limit]:
    limits = {name: fixed.limit for name, fixed in prediction.fixed.items() if fixed.limit}
    if standard is not None and tolerance.grade is not None:
        if tolerance.grade not in standard.classes:
            span = f"{standard.classes[0]} to {standard.classes[-1]}"
            raise InputError("part.tolerance.class", f"{standard.name} has the classes {span}, not {tolerance.grade}")
        source = f"{standard.name} class {tolerance.grade} ({standard.provenance})"
        limits |= {name: Limit(value, source) for name, value in standard.limits_um(tolerance.grade).items()}
    for name, value in tolerance.limits.items():
        if name not in predicted and (meant := nearest(name, predicted, likeness=SLIP_LIKENESS)):
            raise InputError(f"part.tolerance.limits.{name}", f"unknown characteristic; did you mean {meant!r}?")
        limits[name] = Limit(value, "the drawing")
    return limits


def _squeezed(name: str) -> str:
    return "".join(name.upper().split())
