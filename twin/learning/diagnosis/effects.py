"""How much of the drawing's limits something takes."""

from collections.abc import Mapping, Sequence

from twin.base.arrays import Floats
from twin.learning.diagnosis.answer import Effect
from twin.learning.pieces import Model


def limits_um(model: Model) -> dict[str, float]:
    """The upper limits that hold for the part as it leaves this machine."""
    prediction = model.prediction
    drawn = {name: each for name, each in model.job.part.limits().items() if name not in prediction.left_to_finishing}
    limits = {**prediction.limits, **drawn}
    return {name: limit.upper for name, limit in limits.items() if limit.upper and limit.lower is None}


def worst_effect(figures_um: Sequence[Mapping[str, Floats]], column: int, limits: Mapping[str, float]) -> Effect:
    """`figures_um` holds each piece's characteristics, with a column for each thing that is weighed."""
    found = [(name, abs(float(um[column]))) for figures in figures_um for name, um in figures.items()]
    if not (limited := [(name, um) for name, um in found if name in limits]):
        name, um = max(found, key=lambda each: each[1])
        return Effect(characteristic=name, um=um)
    name, um = max(limited, key=lambda each: each[1] / limits[each[0]])
    return Effect(characteristic=name, um=um, limit_um=limits[name], share=um / limits[name])


def weight(effect: Effect) -> tuple[float, float]:
    """What effects are ranked by."""
    return effect.share or 0, effect.um
