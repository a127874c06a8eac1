"""What a check rests on: the job's fields, the size of each error, and the assumptions."""

from collections.abc import Mapping
from typing import Any

from twin.base.remarks import Assumption
from twin.errors.sizes import ErrorSize
from twin.present.figures import capital
from twin.present.sheet.document import Cell, Document, Strong
from twin.present.sheet.findings import source_in_words
from twin.present.sheet.wording import as_typed, field_pairs, moment, name_and_unit, with_unit
from twin.verdict.phrases import label
from twin.verdict.result import ErrorInput, Result

ROLES = ("setup", "part", "tool", "machine")
SHOWN_ELSEWHERE = ("name", "description", "errors", "gears", "chains", "differentials", "tolerance")
DRAWN_ELSEWHERE = ("chains", "pairs")
BASES = ("measured", "stated", "assumed", "computed")


def add_job(document: Document, job: Mapping[str, Any], result: Result) -> None:
    document.heading("Inputs", room_mm=45)
    for role in ROLES:
        spec = job.get(role) or {}
        fields = {name: value for name, value in spec.items() if name not in SHOWN_ELSEWHERE}
        if role == "machine" and (box := fields.pop("change_gears", {})).get("slots"):
            fields["change_gears"] = {name: value for name, value in box.items() if name != "slots"}
        pairs = [*field_pairs(fields), *_tolerance(spec.get("tolerance") or {}, result)]
        if not pairs:
            continue
        document.subheading(capital(role))
        if description := spec.get("description"):
            document.note(description)
        document.pairs(pairs)
    if gears := (job.get("machine") or {}).get("gears"):
        document.subheading("The machine's gears")
        document.table([(capital(label(name)), _gear(gear)) for name, gear in gears.items()], (1, 3), labels=(0,))


def _tolerance(tolerance: Mapping[str, Any], result: Result) -> list[tuple[str, str]]:
    """A typed limit has no unit in its name: it is in its characteristic's."""
    pairs = list(field_pairs({"tolerance": {name: value for name, value in tolerance.items() if name != "limits"}}))
    for name, limit in tolerance.get("limits", {}).items():
        found = result.characteristics.get(name)
        pairs.append((f"Limit, {label(name)}", with_unit(as_typed(limit), found.unit if found else "")))
    return pairs


def _gear(gear: Mapping[str, Any]) -> str:
    return ", ".join(value if name == "Kind" else f"{name.lower()} {value}" for name, value in field_pairs(gear))


def add_figures(document: Document, result: Result) -> None:
    if pairs := list(field_pairs(_undrawn(result.details), computed=True)):
        document.heading("Computed figures", room_mm=45)
        document.pairs(pairs)


def _undrawn(details: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: _undrawn(value) if isinstance(value, Mapping) else value
        for name, value in details.items()
        if name not in DRAWN_ELSEWHERE
    }


def add_errors(document: Document, result: Result) -> None:
    if result.errors:
        document.heading("Errors as used", room_mm=40)
        rows = [_error(error) for error in sorted(result.errors, key=lambda error: BASES.index(error.basis))]
        document.table(rows, (30, 20, 11, 39), header=("Source", "Size", "Basis", "Origin"))


def _error(error: ErrorInput) -> list[Cell]:
    size = ErrorSize.model_validate(error.size)
    digits = f"{size.min:z.4g} to {size.max:z.4g}" if size.value is None else f"{size.value:z.4g}"
    text = with_unit(digits, error.unit)
    if size.sd:
        text += f", sd {size.sd:.3g}"
    if size.phase_deg is not None:
        text += f", at {size.phase_deg:.4g}°"
    origin = "; ".join(filter(None, [moment(error.measured_at) if error.measured_at else None, error.origin]))
    basis = Strong(error.basis) if error.basis == "measured" else error.basis
    return [source_in_words(error.source), text.replace("-", "−"), basis, origin]


def add_assumptions(document: Document, result: Result) -> None:
    """Those that only repeat a row of the errors' table are counted, not listed."""
    endings = {error.source: f", {error.origin}." for error in result.errors if error.basis == "assumed"}
    items = [
        _assumption(each)
        for each in result.assumptions
        if not (each.field in endings and each.text.endswith(endings[each.field]))
    ]
    if assumed := sum(error.basis == "assumed" for error in result.errors):
        counted = f"Neither measured nor stated: {assumed} of {len(result.errors)} errors."
        items.insert(0, f"{counted} “Errors as used” gives the size assumed for each.")
    document.bullets("Assumptions", items)


def _assumption(assumption: Assumption) -> str:
    """Led by its field, unless the text names that itself."""
    subject = name_and_unit(assumption.field.rpartition(".")[2])[0]
    if subject in assumption.text or assumption.field == "assume":
        return assumption.text
    return f"{source_in_words(assumption.field)}. {assumption.text}"
