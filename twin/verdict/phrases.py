"""A result in words."""

import math
from collections.abc import Mapping

from twin.specs.sources import UNITS
from twin.verdict.result import Characteristic, Verdict


def label(name: str) -> str:
    """A characteristic or a source as a person would say it, without its owner and its unit."""
    last = name.rpartition("errors.")[2]
    ending = next((ending for ending in UNITS if last.endswith(ending)), "")
    return last.removesuffix(ending).replace("_", " ").replace(".", " ")


def amount(value: float, unit: str) -> str:
    decimals = 0 if abs(value) >= 100 else 1 if abs(value) >= 1 else 2
    return f"{value:.{decimals}f}".removesuffix(".0").removesuffix(".00") + f" {unit}".rstrip()


def percent(probability: float) -> str:
    """Rounded down, so that a marginal never reads as the probability of a pass."""
    if probability < 0.01:
        return "under 1 %"
    return "over 99 %" if probability > 0.99 else f"{math.floor(100 * probability + 1e-9)} %"


def reason(verdict: Verdict, probability: float | None, characteristics: Mapping[str, Characteristic]) -> str:
    if verdict == "unknown" or probability is None:
        unpredicted = [label(name) for name, found in characteristics.items() if found.verdict == "unknown"]
        if unpredicted:
            return f"The drawing limits {' and '.join(unpredicted)}, which this process does not predict."
        return "The part has no tolerance to judge its flanks by; give a standard and class, or limits."
    judged = {name: found for name, found in characteristics.items() if found.probability is not None}
    name = max(judged, key=lambda name: criticality(judged[name]))
    found = judged[name]
    figures = f"{amount(found.expected or 0, found.unit)} expected against {amount(found.limit or 0, found.unit)}"
    holds = f"with a probability of {percent(probability)}"
    if verdict == "pass":
        return f"The part holds its tolerance {holds}; the closest limit is {label(name)}, {figures}."
    if verdict == "fail":
        return f"The part will miss its tolerance, above all in {label(name)}: {figures}{_cause(found)}."
    return f"The part holds its tolerance only {holds}; the weakest point is {label(name)}, {figures}{_cause(found)}."


def criticality(found: Characteristic) -> tuple[float, float]:
    """Larger for the likelier failure, and then for the fuller use of the limit."""
    return -(found.probability or 0), (found.p95 or 0) / max(found.limit or 0, 1e-9)


def _cause(found: Characteristic) -> str:
    if not found.contributions:
        return ""
    first = found.contributions[0]
    lead = "mostly from" if first.share > 0.5 else "led by"
    return f", {lead} the {'assumed ' if first.basis == 'assumed' else ''}{label(first.source)}"
