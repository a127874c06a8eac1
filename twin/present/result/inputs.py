"""What a check rests on: the job's fields, the size of each error, and the assumptions."""

from collections.abc import Iterator, Mapping
from typing import Any

from twin.base.remarks import Assumption
from twin.errors.sizes import ErrorSize
from twin.present.blocks import Block, Cell, Column, Facts, Form, Group, Item, Items, Row, Section, Table, Text
from twin.present.facts import given_pairs, setup_pairs
from twin.present.figures import as_typed, capital, error_size, moment, source_name, with_unit, words
from twin.verdict.result import ErrorInput, Result

SHOWN_ELSEWHERE = ("name", "description", "errors", "gears", "chains", "differentials", "tolerance")
BASES = ("measured", "learned", "stated", "assumed", "computed")
MOST_IN_BRIEF = 4
MOST_UNMEASURED = 8


def inputs(job: Mapping[str, Any], result: Result) -> Section:
    """The job's setup, part, tool and machine, field by field."""
    groups = [Group("Setup", setup_pairs(job.get("setup") or {}))]
    for role in ("part", "tool", "machine"):
        spec = job.get(role) or {}
        fields = {name: value for name, value in spec.items() if name not in SHOWN_ELSEWHERE}
        if role == "machine" and (box := fields.pop("change_gears", {})).get("slots"):
            fields["change_gears"] = {name: value for name, value in box.items() if name != "slots"}
        pairs = [*given_pairs(fields), *_tolerance(spec.get("tolerance") or {}, result)]
        groups.append(Group(capital(role), pairs, note=spec.get("description") or ""))
    gears = (job.get("machine") or {}).get("gears") or {}
    rows = [Row([capital(name.replace("_", " ")), _gear(gear)]) for name, gear in gears.items()]
    table = Table([Column(kind="label"), Column()], rows)
    return Section("Inputs", [Facts(groups), Section("The machine's gears", [table])])


def _tolerance(tolerance: Mapping[str, Any], result: Result) -> Iterator[tuple[str, str]]:
    """A part's tolerance. A typed limit has no unit in its name, so it takes its characteristic's."""
    yield from given_pairs({"tolerance": {name: value for name, value in tolerance.items() if name != "limits"}})
    for name, limit in tolerance.get("limits", {}).items():
        found = result.characteristics.get(name)
        yield f"limit, {words(name)}", with_unit(as_typed(limit), found.unit if found else "")


def _gear(gear: Mapping[str, Any]) -> str:
    return ", ".join(value if name == "kind" else f"{name} {value}" for name, value in given_pairs(gear))


def assumptions(result: Result) -> Section:
    """What was assumed, and then the table of errors. The brief form has the first few assumptions only."""
    # An assumption that only repeats a row of that table is not listed again.
    endings = {error.source: f", {error.origin}." for error in result.errors if error.basis == "assumed"}
    listed = [
        each for each in result.assumptions if not (each.field in endings and each.text.endswith(endings[each.field]))
    ]
    items = [_assumption(each, Form.ALL if at < MOST_IN_BRIEF else ~Form.BRIEF) for at, each in enumerate(listed)]
    if len(listed) > MOST_IN_BRIEF:
        items.append(Item(f"And {len(listed) - MOST_IN_BRIEF} more.", forms=Form.BRIEF))
    if endings:
        items.append(_unmeasured(result, list(endings)))
    blocks: list[Block] = [Items(items or [Item("Nothing is assumed.", forms=~Form.BRIEF)]), _errors(result)]
    if items:
        blocks.append(Text("--full shows all, with sizes.", "note", forms=Form.BRIEF))
    return Section("Assumptions", blocks, key="assumptions")


def _assumption(assumption: Assumption, forms: Form) -> Item:
    """An assumption, led by its field, unless the text names that itself."""
    field = assumption.field
    if "." not in field or field.endswith(".errors") or field in assumption.text:
        return Item(assumption.text, forms=forms)
    name = "" if words(field) in assumption.text else capital(source_name(field))
    return Item(assumption.text, Cell(name, field=field), forms=forms)


def _unmeasured(result: Result, sources: list[str]) -> Item:
    """The errors that are only assumed, led by those with the largest share in any characteristic."""
    causes = [cause for found in result.characteristics.values() for cause in found.contributions]
    ranked = sorted(sources, key=lambda name: -max((each.share for each in causes if each.source == name), default=0))
    names = [source_name(source) for source in ranked[:MOST_UNMEASURED]]
    if len(sources) > len(names):
        names.append(f"and {len(sources) - len(names)} more")
    return Item(f"Neither measured nor stated, {len(sources)} of {len(result.errors)} errors: {', '.join(names)}.")


def _errors(result: Result) -> Section:
    columns = [Column("Source"), Column("Size"), Column("Basis"), Column("Origin", "remark")]
    rows = [_error(error) for error in sorted(result.errors, key=lambda error: BASES.index(error.basis))]
    return Section("Errors as used", [Table(columns, rows, "list")], is_folded=True, forms=~Form.BRIEF)


def _error(error: ErrorInput) -> Row:
    measured_at = moment(error.measured_at, with_zone=True) if error.measured_at else None
    return Row(
        [
            Cell(capital(source_name(error.source)), field=error.source),
            error_size(ErrorSize.model_validate(error.size), error.unit),
            Cell(error.basis, emphasis="strong" if error.basis in ("measured", "learned") else None),
            "; ".join(filter(None, [measured_at, error.origin])),
        ]
    )
