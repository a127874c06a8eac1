"""Where to start on a part that does not pass."""

from collections.abc import Mapping

from twin.verdict.phrases import amount, criticality, label
from twin.verdict.prediction import Prediction
from twin.verdict.result import Advice, Characteristic


def first_steps(characteristics: Mapping[str, Characteristic], prediction: Prediction) -> list[Advice]:
    """For each characteristic that does not hold, its largest cause. The likeliest failure comes first."""
    missed = [name for name, found in characteristics.items() if found.verdict in ("marginal", "fail")]
    advice: dict[str, Advice] = {}
    for name in sorted(missed, key=lambda name: criticality(characteristics[name]), reverse=True):
        steps = prediction.fixed[name].advice if name in prediction.fixed else _on_cause(name, characteristics[name])
        for step in steps:
            advice.setdefault(step.field, step)
    return list(advice.values())


def _on_cause(name: str, found: Characteristic) -> list[Advice]:
    if not found.contributions:
        return []
    cause = found.contributions[0]
    effect = (
        f"{amount(cause.alone, found.unit)} of {label(name)}, where {amount(found.limit or 0, found.unit)} is allowed"
    )
    if cause.basis == "assumed":
        return [Advice(field=cause.source, text=f"Measure the {label(cause.source)}: as assumed, it gives {effect}.")]
    return [Advice(field=cause.source, text=f"Reduce the {label(cause.source)}: on its own, that gives {effect}.")]
