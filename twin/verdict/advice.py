"""Where to start on a part that does not pass."""

from collections.abc import Collection, Mapping

from twin.verdict.phrases import amount, criticality, label
from twin.verdict.prediction import Prediction
from twin.verdict.result import Advice, Characteristic, Verdict


def first_steps(
    verdict: Verdict, characteristics: Mapping[str, Characteristic], prediction: Prediction
) -> list[Advice]:
    """For each characteristic that does not hold, its largest cause. The likeliest failure comes first."""
    missed = [name for name, found in characteristics.items() if found.verdict in ("marginal", "fail")]
    if verdict in ("marginal", "fail") and not missed:
        # Each passes on its own, and their small risks add up.
        missed = [name for name, found in characteristics.items() if found.probability not in (None, 1)]
    signed = (
        {term.name for term in prediction.scatter.terms if term.nature == "signed"} if prediction.scatter else set()
    )
    advice: dict[str, Advice] = {}
    for name in sorted(missed, key=lambda name: criticality(characteristics[name]), reverse=True):
        fixed = prediction.fixed.get(name)
        for step in fixed.advice if fixed else _on_cause(name, characteristics[name], signed):
            advice.setdefault(step.field, step)
    return list(advice.values())


def _on_cause(name: str, found: Characteristic, signed: Collection[str]) -> list[Advice]:
    if not found.contributions:
        return []
    cause = found.contributions[0]
    effect = (
        f"{amount(cause.alone, found.unit)} of {label(name)}, where {amount(found.limit or 0, found.unit)} is allowed"
    )
    if cause.basis == "assumed":
        return [Advice(field=cause.source, text=f"Measure the {label(cause.source)}: as assumed, it gives {effect}.")]
    # To "reduce" a centre height that is already too low would make it worse.
    verb = "Correct" if cause.source in signed else "Reduce"
    return [Advice(field=cause.source, text=f"{verb} the {label(cause.source)}: on its own, that gives {effect}.")]
