"""The list of errors and assumptions that a result rests on."""

from collections.abc import Sequence

from twin.base.remarks import Assumption
from twin.errors.terms import PERFECT, Term
from twin.machines.tool_condition import BY_ESTIMATED_RATE, WEAR_FIELD
from twin.processes.unexplained import UNEXPLAINED
from twin.verdict.phrases import amount
from twin.verdict.result import ErrorInput


def error_inputs(terms: Sequence[Term]) -> list[ErrorInput]:
    return [
        ErrorInput(
            source=term.name,
            basis=term.basis,
            unit=term.unit,
            size=term.size.model_dump(exclude_none=True, exclude={"measured_at", "origin", "learned"}),
            measured_at=term.size.measured_at,
            origin=term.size.origin or term.estimate,
        )
        for term in terms
        if term.basis != "computed" and term.name != UNEXPLAINED
    ]


def assumed_errors(terms: Sequence[Term]) -> list[Assumption]:
    assumed = [term for term in terms if term.basis == "assumed"]
    assumptions = [Assumption(field=term.name, text=_taken_as(term)) for term in assumed if term.estimate != PERFECT]
    if zeroed := sum(term.estimate == PERFECT for term in assumed):
        text = f"Every unstated error ({zeroed} in all) is taken as zero. This is a what-if study, not a forecast."
        assumptions.insert(0, Assumption(field="assume", text=text))
    return assumptions


def _taken_as(term: Term) -> str:
    if term.estimate == BY_ESTIMATED_RATE:
        value, sd = (amount(um, term.unit) for um in (term.size.centre, term.size.sd or 0))
        return f"Taken as {value} (sd {sd}), {term.estimate}."
    text = f"Not measured; taken as {term.size} {term.unit}, {term.estimate}."
    return text + " State the tool's condition: sharp, in use or worn." * (term.name == WEAR_FIELD)
