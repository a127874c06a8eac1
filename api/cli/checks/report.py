"""A result as a page of text. It knows no process: everything comes from the result's own fields."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from api.cli.checks.chain_report import print_chains
from api.cli.shared import output
from twin.base.remarks import Advice
from twin.errors.sizes import ErrorSize
from twin.present.figures import NOTHING, amount, chance, limit, moment, name_and_unit, scalar, share, words
from twin.verdict.result import Characteristic, ErrorInput, Result

MOST_CRITICAL = 3
MOST_CONTRIBUTIONS = 5
LEAST_SHARE = 0.01
MOST_ASSUMPTIONS = 4
MOST_UNMEASURED = 8
DETAILS_WIDTH = 48


def print_result(result: Result, *, full: bool = False) -> None:
    print_verdict(result)
    _print_characteristics(result.characteristics)
    _print_limit_sources(result.characteristics)
    for name in result.characteristics if full else critical(result.characteristics):
        _print_contributions(name, result.characteristics[name], full=full)
    print_chains(result.details.get("chains", {}), full=full)
    _print_details(result.details)
    output.bullets("Warnings", result.warnings)
    output.bullets("Advice", [_advice(advice) for advice in result.advice])
    _print_assumptions(result, full=full)
    if full:
        _print_errors(result)


def print_verdict(result: Result) -> None:
    output.verdict(result.verdict, result.reason)
    if result.provisional and "provisional" not in result.reason.lower():
        output.paragraph(
            "Provisional: this rests mostly on assumed errors. Measure them before you rely on it.",
            lead=" " * (len(result.verdict) + 2),
        )


def _print_characteristics(characteristics: Mapping[str, Characteristic]) -> None:
    units = [item.unit for item in characteristics.values()]
    usual = max(units, key=units.count, default="")
    rows = [
        (
            words(name) + (f", {item.unit or 'no unit'}" if item.unit != usual else ""),
            limit(item.limit),
            *(amount(value, item.unit) for value in (item.expected, item.p95, item.worst_case)),
            chance(item.probability, certain=is_certain(item)),
            item.verdict or NOTHING,
            words(item.contributions[0].source) if item.contributions else NOTHING,
        )
        for name, item in characteristics.items()
    ]
    header = (f"In {usual}" if usual else "", "Limit", "Expected", "95 %", "Worst", "Holds", "Verdict", "Main cause")
    output.line()
    output.table(rows, header=header, numbers=range(1, 6))


def is_certain(item: Characteristic) -> bool:
    if item.worst_case is None or item.limit is None:
        return False
    return item.worst_case <= item.limit if item.probability else item.worst_case == item.expected


def _print_limit_sources(characteristics: Mapping[str, Characteristic]) -> None:
    names_by_source = defaultdict(list)
    for name, item in characteristics.items():
        if item.limit_source:
            names_by_source[item.limit_source].append(words(name))
    output.bullets("Limits", [f"{', '.join(names)}: {source}" for source, names in names_by_source.items()])


def critical(characteristics: Mapping[str, Characteristic]) -> list[str]:
    """Those that do not pass, least likely first; or else the one that comes nearest to its limit."""

    def risk(name: str) -> tuple[float, float]:
        item = characteristics[name]
        return 1 - (item.probability or 0), (item.p95 or 0) / (item.limit or 1e-9)

    judged = [name for name, item in characteristics.items() if item.probability is not None and item.contributions]
    ranked = sorted(judged, key=risk, reverse=True)
    return [name for name in ranked if characteristics[name].verdict != "pass"][:MOST_CRITICAL] or ranked[:1]


def _print_contributions(name: str, item: Characteristic, *, full: bool) -> None:
    notable = [cause for cause in item.contributions if cause.share >= LEAST_SHARE][:MOST_CONTRIBUTIONS]
    rows = [
        (share(cause.share), scalar(cause.alone, item.unit), cause.basis, cause.source)
        for cause in (item.contributions if full else notable)
    ]
    if rows:
        output.heading(f"What makes up {words(name)}")
        output.table(rows, header=("Share", "Alone", "Basis", "Source"), numbers=(0, 1), indent=2)


def _print_details(details: Mapping[str, Any]) -> None:
    rows = []
    for name, value in details.items():
        label, unit = name_and_unit(name)
        if isinstance(value, Mapping):
            rows += [("" if index else label, text) for index, text in enumerate(_packed(_scalars(value, unit)))]
        elif _is_scalar(value):
            rows.append((label, scalar(value, unit)))
    if rows:
        output.heading("Details")
        output.table(rows, indent=2)


def _scalars(group: Mapping[str, Any], group_unit: str) -> Iterator[str]:
    """Outlines, maps and deeper tables are left to --json."""
    for name, value in group.items():
        label, unit = name_and_unit(name)
        if _is_scalar(value):
            yield f"{label}{':' if isinstance(value, bool | str) else ''} {scalar(value, unit or group_unit)}"


def _packed(phrases: Iterator[str]) -> list[str]:
    """Lines that break between phrases, so a figure stays with its name and unit."""
    lines: list[str] = []
    for phrase in phrases:
        if lines and len(f"{lines[-1]}, {phrase}") <= DETAILS_WIDTH:
            lines[-1] += f", {phrase}"
        else:
            lines.append(phrase)
    return lines


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str | int | float)


def _advice(advice: Advice) -> str:
    return advice.text + ("" if advice.probability is None else f" It then holds with {chance(advice.probability)}.")


def _about(field: str, text: str) -> str:
    return text if not field or field in text else f"{field}: {text}"


def _print_assumptions(result: Result, *, full: bool) -> None:
    if full:
        output.bullets("Assumed", [_about(item.field, item.text) for item in result.assumptions])
        return
    unmeasured = [error.source for error in result.errors if error.basis == "assumed"]
    others = [_about(item.field, item.text) for item in result.assumptions if item.field not in unmeasured]
    items = others[:MOST_ASSUMPTIONS]
    if len(others) > len(items):
        items.append(f"And {len(others) - len(items)} more.")
    if unmeasured:
        shares = {
            cause.source: cause.share for found in result.characteristics.values() for cause in found.contributions
        }
        named = sorted(unmeasured, key=lambda source: -shares.get(source, 0))[:MOST_UNMEASURED]
        more = f", and {len(unmeasured) - len(named)} more" if len(unmeasured) > len(named) else ""
        items.append(f"Errors that are neither measured nor stated: {', '.join(map(words, named))}{more}.")
    output.bullets("Assumed (--full shows all, with sizes)", items)


def _print_errors(result: Result) -> None:
    output.bullets("Errors as used", [_describe_error(error) for error in result.errors])
    output.line()
    output.line(f"Model: {result.process} {result.model_version}. A pass needs {100 * result.pass_probability:g} %.")


def _describe_error(error: ErrorInput) -> str:
    when = f" {moment(error.measured_at)}" if error.measured_at else ""
    origin = f" ({error.origin})" if error.origin else ""
    return f"{error.source}: {ErrorSize.model_validate(error.size)}, {error.basis}{when}{origin}"
