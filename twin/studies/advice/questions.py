"""What to find out where a verdict is provisional or in doubt: a true limit, a tool's condition or an error's size."""

from collections.abc import Iterator

from twin.base.remarks import Advice
from twin.errors.owner import ErrorOwner
from twin.inspection.characteristics import TOOL_WEAR
from twin.machines.tool_condition import WEAR_FIELD, WEAR_LAND
from twin.processes.job import AnyJob
from twin.studies.advice.adjustments import CONDITION
from twin.verdict.phrases import amount, label, percent
from twin.verdict.result import Result

LIMITS = "part.tolerance.limits."
NEARLY_ALL = 0.85


def what_to_find_out(job: AnyJob, result: Result) -> list[Advice]:
    telling = list(_most_telling(job, result))
    if not result.provisional:
        return telling
    if found := [*_true_limits(result), *(telling or _largest_assumed(job, result))]:
        return found
    assumed = dict.fromkeys(_in_words(each.field) for each in result.assumptions if each.field != "assume")
    return [Advice(kind="measure", field="", text=f"State what was assumed: {', '.join(assumed)}.")] if assumed else []


def _true_limits(result: Result) -> Iterator[Advice]:
    """Advice to type each limit whose estimate decides the verdict."""
    deciding = {assumption.field for assumption in result.assumptions}
    for name, found in result.characteristics.items():
        if found.limit_is_estimate and found.limit is not None and LIMITS + name in deciding:
            field, asked = LIMITS + name, f"Type the drawing's own limit for {label(name)}"
            if name == TOOL_WEAR.name:
                field, asked = "tool.max_flank_wear_um", "State the wear at which this tool is past use"
            text = f"{asked}: {amount(found.limit, found.unit)} is only an estimate, and it decides the verdict."
            yield Advice(kind="measure", field=field, text=text)


def _most_telling(job: AnyJob, result: Result) -> Iterator[Advice]:
    """Advice to take the one measurement that would narrow a verdict in doubt most."""
    if best := result.next_measurement:
        settled = "nearly all" if best.share > NEARLY_ALL else f"about {round(100 * best.share)} %"
        yield _measure(job, best.source, f"knowing it would settle {settled} of the doubt, more than any other error")


def _largest_assumed(job: AnyJob, result: Result) -> Iterator[Advice]:
    """Advice to measure the assumed error that takes up most of any limit, among those at risk if any is."""
    candidates = [
        (found.verdict != "pass", cause.share * used, cause.share, cause.source, name)
        for name, found in result.characteristics.items()
        if (used := found.limit_used()) is not None
        for cause in found.contributions
        if cause.basis == "assumed" and ".errors." in cause.source
    ]
    if not candidates:
        return
    *_, share, source, characteristic = max(candidates)
    effect = f"as assumed, it makes up {percent(share)} of the {label(characteristic)}"
    yield _measure(job, source, effect if characteristic != TOOL_WEAR.name else "as assumed, it may be past its limit")


def _measure(job: AnyJob, source: str, why: str) -> Advice:
    role, _, quantity = source.partition(".errors.")
    owner = getattr(job, role)
    if source == WEAR_FIELD and WEAR_LAND not in owner.errors and not getattr(owner, "condition", None):
        text = f"State the tool's condition: sharp, in use or worn. Its wear is not known, and {why}."
        return Advice(kind="measure", field=CONDITION, text=text)
    declared = owner.sources().get(quantity) if isinstance(owner, ErrorOwner) else None
    lead = f"Measure the {label(source)} next"
    if declared and declared.varies_per == "part":
        lead = f"State the range of {label(source)} that your setup holds"
    elif declared and declared.varies_per == "setup":
        lead += ", once the job is set up"
    return Advice(
        kind="measure", field=source, text=f"{lead}: {why}. {declared.how_to_measure if declared else ''}".strip()
    )


def _in_words(field: str) -> str:
    """`tool.tip_radius_mm` is "the tool's tip radius"."""
    owner, _, name = field.partition(".")
    return f"the {owner}'s {label(name.removesuffix('_mm').removesuffix('_deg'))}" if name else f"the {owner}"
