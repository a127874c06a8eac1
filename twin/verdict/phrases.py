"""The sentence that gives a verdict's reason."""

import math
from collections.abc import Collection, Mapping

from twin.base.remarks import WEAKEST_THEN
from twin.errors.sources import UNITS
from twin.inspection.characteristics import TOOL_WEAR
from twin.machines.tool_condition import WEAR_FIELD
from twin.processes.unexplained import UNEXPLAINED
from twin.tolerances.limits import Limit
from twin.verdict.result import Characteristic, Verdict

WHAT_IF = "Unstated errors are taken as zero."


def label(name: str) -> str:
    """A characteristic or a source as a person would say it, without its owner and its unit."""
    last = name.rpartition("errors.")[2]
    ending = next((ending for ending in UNITS if last.endswith(ending)), "")
    return last.removesuffix(ending).replace("_", " ").replace(".", " ")


def amount(value: float, unit: str, *, more_decimals: int = 0) -> str:
    decimals = more_decimals + (0 if abs(value) >= 100 else 1 if abs(value) >= 1 else 2)
    digits = f"{value:.{decimals}f}"
    digits = digits.replace("-", "−") if float(digits) else digits.lstrip("-")
    return (digits.rstrip("0").removesuffix(".") if decimals else digits) + f" {unit}".rstrip()


def percent(probability: float) -> str:
    """Rounded down, so that a marginal never reads as the probability of a pass."""
    if probability < 0.01:
        return "under 1 %"
    return "over 99 %" if probability > 0.99 else f"{math.floor(100 * probability + 1e-9)} %"


def reason(
    verdict: Verdict,
    probability: float | None,
    enough: float,
    characteristics: Mapping[str, Characteristic],
    *,
    scattered: Collection[str],
    faults: Mapping[str, str],
) -> str:
    """`probability` is that of the limits which are predicted, and `enough` the least that passes.

    `faults` say what is wrong with the part where a characteristic fails, or why it is unknown.
    """
    if verdict == "unknown" or probability is None:
        return _why_unknown(probability, characteristics, faults)
    judged = {name: found for name, found in characteristics.items() if found.probability is not None}
    if verdict == "pass":
        # A diameter always lies near its limit by ratio, which says nothing about the risk.
        judged = {name: found for name, found in judged.items() if name in scattered} or judged
    # What the flanks of a ruined tool would measure says little.
    is_past_use = TOOL_WEAR.name in judged and judged[TOOL_WEAR.name].verdict == "fail"
    name = TOOL_WEAR.name if is_past_use else max(judged, key=lambda name: criticality(judged[name]))
    found = judged[name]
    figures = _against_limit(found)
    holds = f"with a probability of {percent(probability)}"
    if verdict == "pass":
        return f"The part holds its tolerance {holds}; the closest limit is {label(name)}, {figures}."
    if name == TOOL_WEAR.name:
        is_guess = any(cause.basis == "assumed" for cause in found.contributions)
        wear = f"its wear land is {figures}{', by an estimated rate of wear' * is_guess}"
        if is_past_use:
            return f"The part cannot be cut, since the tool is worn past use: {wear}."
        return f"The part holds its tolerance only {holds}, since the tool may be worn past use: {wear}."
    if found.verdict == "fail":
        missed = f"The part will miss its tolerance, above all in {label(name)}: {figures}"
        return f"{missed}. {faults[name]}" if faults.get(name) else f"{missed}{_cause(found)}."
    weakest = f"the weakest point is {label(name)}, {figures}{_cause(found)}"
    if verdict == "fail":
        return f"The part will miss its tolerance, since its limits hold together only {holds}; {weakest}."
    if probability > 0.99:
        holds = f"with a probability of {100 * probability:g} %, where {100 * enough:g} % is asked"
    return f"The part holds its tolerance only {holds}; {weakest}."


def _why_unknown(
    probability: float | None, characteristics: Mapping[str, Characteristic], faults: Mapping[str, str]
) -> str:
    unknown = [name for name, found in characteristics.items() if found.verdict == "unknown"]
    if not unknown:
        return "The part has no tolerance to judge its flanks by; give a standard and class, or limits."
    rest = "" if probability is None else f" The other limits hold with a probability of {percent(probability)}."
    sentences = [faults[name] for name in unknown if faults.get(name)]
    if unpredicted := [label(name) for name in unknown if not faults.get(name)]:
        sentences.append(f"The drawing limits {' and '.join(unpredicted)}, which this process does not predict.")
    return " ".join(sentences) + rest


def weakest_point(characteristics: Mapping[str, Characteristic]) -> str:
    """What is left after a change that helps and does not pass."""
    judged = {name: found for name, found in characteristics.items() if found.probability is not None}
    name = max(judged, key=lambda name: criticality(judged[name]))
    return f"{WEAKEST_THEN} {label(name)}, {_against_limit(judged[name])}."


def left_to_finishing(names: Collection[str]) -> str:
    *others, last = map(label, names)
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"Left to grinding, and not judged: {listed}."


def estimated_limit(limit: Limit) -> str:
    least, most = limit.plausible or (0, 0)
    return (
        f"The limit of {limit.upper:g} µm is an estimate, and decides the verdict: the true one may be anything from "
        f"{least:g} to {most:g} µm. Type the true figure."
    )


def _against_limit(found: Characteristic) -> str:
    """The expected value against its limits, with as many decimals as it takes to tell them apart."""
    figures = [each for each in (found.expected or 0, found.lower_limit, found.limit) if each is not None]
    tried = [[amount(value, found.unit, more_decimals=more) for value in figures] for more in range(4)]
    expected, *limits = next((shown for shown in tried if len(set(shown)) == len(shown)), tried[0])
    return f"{expected} expected against {'at least ' if found.limit is None else ''}{' to '.join(limits)}"


def criticality(found: Characteristic) -> tuple[float, float]:
    """Larger for the likelier failure, and then for the fuller use of the limit."""
    return -(found.probability or 0), found.limit_used() or 0


def _cause(found: Characteristic) -> str:
    if not found.contributions:
        return ""
    first = found.contributions[0]
    lead = "mostly from" if first.share > 0.5 else "led by"
    if first.source == UNEXPLAINED:
        return f", {lead} what inspected pieces have shown and no known error explains"
    if (first.source, first.basis) == (WEAR_FIELD, "assumed"):
        return f", {lead} the assumed flank wear, since the tool's state is not known"
    if first.inseparable_from:
        names = " and the ".join(map(label, [first.source, *first.inseparable_from]))
        return f", led by the {names} together, which the inspected pieces do not tell apart"
    return f", {lead} the {'assumed ' if first.basis == 'assumed' else ''}{label(first.source)}"
