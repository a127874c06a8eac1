"""What a check found: the verdict, the gears to mount, each characteristic, its causes and the advice."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from twin.base.remarks import Advice
from twin.machines.change_gears.mounting import written
from twin.present.charts.style import FAIL, MARGINAL, MUTED, PASS
from twin.present.figures import capital, share
from twin.present.sheet.document import Cell, Document, Strong
from twin.present.sheet.wording import NOTHING, as_typed, figure, limit, name_and_unit, with_unit
from twin.verdict.phrases import WHAT_IF, criticality, label, percent
from twin.verdict.result import Characteristic, Result

COLOURS = {"pass": PASS, "marginal": MARGINAL, "fail": FAIL, "unknown": MUTED}
FEWEST_EXPLAINED = 2
MOST_CAUSES = 5
LEAST_SHARE = 0.01
PROVISIONAL = "Provisional: this rests mostly on assumed errors. Measure them before you rely on it."


def add_verdict(document: Document, job: Mapping[str, Any], result: Result) -> None:
    lines = [result.reason]
    if _is_what_if(job, result) and WHAT_IF not in result.reason:
        lines.append(WHAT_IF)
    if result.provisional and "provisional" not in result.reason.lower():
        lines.append(PROVISIONAL)
    document.banner(verdict_in_words(job, result), COLOURS[result.verdict], lines)


def verdict_in_words(job: Mapping[str, Any], result: Result) -> str:
    return result.verdict.upper() + " (provisional)" * result.provisional + " (what-if)" * _is_what_if(job, result)


def _is_what_if(job: Mapping[str, Any], result: Result) -> bool:
    return job.get("assume") == "perfect" and any(error.basis == "assumed" for error in result.errors)


def add_change_gears(document: Document, result: Result) -> None:
    chains = result.details.get("chains", {})
    rows = [_mounted(name, chain["change_gears"]) for name, chain in chains.items() if chain.get("change_gears")]
    if rows:
        document.heading("Change gears to mount")
        document.table(
            rows, (3, 5, 2.5, 7.5, 2.5), header=("Chain", "Teeth, a/b × c/d", "Ratio", "Ratio error", "Chosen by")
        )
        document.note("In each pair, the gear before the stroke drives the one after it.")
    for name, chain in chains.items():
        if sense := chain.get("table_runs"):
            document.paragraph(f"The {label(name)} chain must make the table run {sense}.")


def _mounted(chain: str, mounted: Mapping[str, Any]) -> list[Cell]:
    error = NOTHING
    if mounted.get("exact"):
        error = "none"
    elif (error_ppm := mounted.get("error_ppm")) is not None:
        error = f"{as_typed(float(f'{error_ppm:.3g}'))} ppm"
        if (error_um := mounted.get("error_um")) is not None:
            error += f", {'under 0.1' if abs(error_um) < 0.1 else figure(error_um, 'µm')} µm of {mounted['effect']}"
    chosen_by = "this check" if mounted["picked"] else "the setup"
    return [capital(label(chain)), Strong(written(mounted["gears"])), f"{mounted['ratio']:.7g}", error, chosen_by]


def add_characteristics(document: Document, result: Result) -> None:
    if not result.characteristics:
        return
    document.heading("Characteristics against their limits")
    header = ("Characteristic", "Unit", "Limit", "Expected", "95 %", "Worst", "Holds", "Verdict")
    rows = [_judged(name, found) for name, found in result.characteristics.items()]
    document.table(rows, (25, 7, 11, 12, 10, 10, 13, 13), header=header, numbers=range(2, 7))
    names_by_source = defaultdict(list)
    for name, found in result.characteristics.items():
        if found.limit_source:
            names_by_source[found.limit_source].append(label(name))
    notes = [
        "Expected is the mean, on the worst flank. 95 % of parts stay within the next figure. Worst is every source "
        f"at its extreme. A pass needs all limits to hold together with {100 * result.pass_probability:g} %.",
        *(f"Limit of {', '.join(names)}: {source}." for source, names in names_by_source.items()),
    ]
    document.note("\n".join(notes))


def _judged(name: str, found: Characteristic) -> list[Cell]:
    return [
        capital(label(name)),
        found.unit or NOTHING,
        limit(found.limit, found.unit),
        *(figure(value, found.unit) for value in (found.expected, found.p95, found.worst_case)),
        NOTHING if found.probability is None else percent(found.probability),
        Strong(found.verdict, COLOURS[found.verdict]) if found.verdict else "not judged",
    ]


def add_advice(document: Document, result: Result) -> None:
    document.bullets("Warnings", result.warnings)
    items = [_advice(advice) for advice in result.advice]
    if not items and result.verdict in ("marginal", "fail"):
        items = ["This check holds no advice. Check the job again, with advice on, to search for a remedy."]
    document.bullets("Advice", items)


def _advice(advice: Advice) -> str:
    text = advice.text
    if advice.changes_drawing and "drawing" not in text:
        text += " This changes the drawing."
    if advice.probability is not None:
        text += f" The part then holds with a probability of {percent(advice.probability)}."
    return text


def add_contributions(document: Document, result: Result) -> None:
    """For all that do not pass, and else for those nearest to their limits."""
    found = {
        name: each
        for name, each in result.characteristics.items()
        if each.probability is not None and each.contributions and each.contributions[0].share >= LEAST_SHARE
    }
    ranked = sorted(found, key=lambda name: criticality(found[name]), reverse=True)
    rows: list[list[Cell]] = []
    for name in ranked[: max(FEWEST_EXPLAINED, sum(each.verdict != "pass" for each in found.values()))]:
        unit = found[name].unit
        causes = [cause for cause in found[name].contributions if cause.share >= LEAST_SHARE][:MOST_CAUSES]
        rows += [
            [
                "" if at else Strong(capital(label(name))),
                source_in_words(cause.source),
                cause.basis,
                with_unit(figure(cause.alone, unit), unit),
                share(cause.share),
            ]
            for at, cause in enumerate(causes)
        ]
    if rows:
        document.heading("Contributions", room_mm=45)
        header = ("Characteristic", "Source", "Basis", "Alone", "Share")
        document.table(rows, (5, 8, 3, 3, 2), header=header, numbers=(3, 4))
        document.note("Alone is the mean if only that source acted. The share is of the sum of mean squares.")


def source_in_words(field: str) -> str:
    owner, is_error, name = field.partition(".errors.")
    return capital(f"{label(owner)}: {label(name)}" if is_error else name_and_unit(field)[0])
