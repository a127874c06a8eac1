"""The list of errors and assumptions that a result rests on."""

from collections.abc import Sequence

from twin.base.remarks import Assumption
from twin.errors.terms import PERFECT, Term
from twin.verdict.result import ErrorInput


def error_inputs(terms: Sequence[Term]) -> list[ErrorInput]:
    return [
        ErrorInput(
            source=term.name,
            basis=term.basis,
            unit=term.unit,
            size=term.size.model_dump(exclude_none=True, exclude={"measured_at", "origin"}),
            measured_at=term.size.measured_at,
            origin=term.size.origin or term.estimate,
        )
        for term in terms
        if term.basis != "computed"
    ]


def assumed_errors(terms: Sequence[Term]) -> list[Assumption]:
    assumed = [term for term in terms if term.basis == "assumed"]
    assumptions = [
        Assumption(field=term.name, text=f"Not measured; taken as {term.size} {term.unit}, {term.estimate}.")
        for term in assumed
        if term.estimate != PERFECT
    ]
    if zeroed := sum(term.estimate == PERFECT for term in assumed):
        text = f"Every unstated error ({zeroed} in all) is taken as zero. This is a what-if study, not a forecast."
        assumptions.insert(0, Assumption(field="assume", text=text))
    return assumptions
