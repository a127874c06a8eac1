"""From declared error sources to the terms of one job. No source is left out silently."""

from collections.abc import Mapping
from dataclasses import dataclass

from twin.specs.assets import MACHINE_CLASS_FACTORS, ErrorOwner, Machine
from twin.specs.job import JobOptions
from twin.specs.sizes import ErrorSize
from twin.specs.sources import Source
from twin.verdict.prediction import Term
from twin.verdict.result import Basis

PERFECT = 'the job says assume = "perfect"'


@dataclass(frozen=True)
class Bound:
    """The largest size to expect of an unmeasured error, and where that figure comes from."""

    largest: float
    origin: str


def owner_terms(
    role: str,
    owner: ErrorOwner,
    options: JobOptions,
    *,
    bounds: Mapping[str, Bound] | None = None,
    pattern_lengths: Mapping[str, int] | None = None,
) -> dict[str, Term]:
    """A term for each source that the owner's class declares, by source name. `bounds` replace the typical sizes."""
    terms = {}
    for source in owner.SOURCES:
        bound = (bounds or {}).get(source.name) or _typical(source, owner)
        length = (pattern_lengths or {}).get(source.name, 0)
        terms[source.name] = source_term(role, source, owner.errors.get(source.name), bound, options, length)
    return terms


def source_term(
    role: str, source: Source, size: ErrorSize | None, bound: Bound, options: JobOptions, pattern_length: int = 0
) -> Term:
    basis: Basis = "measured" if size and size.measured_at else "stated" if size else "assumed"
    estimate = None
    if size is None and options.assume == "perfect":
        size, estimate = ErrorSize(value=0), PERFECT
    elif size is None:
        largest = float(f"{bound.largest:.3g}")
        size, estimate = ErrorSize(min=-largest if source.nature == "signed" else 0, max=largest), bound.origin
    return Term(f"{role}.errors.{source.name}", basis, source.nature, size, source.unit, pattern_length, estimate)


def computed_term(name: str) -> Term:
    """An effect of the process itself. Its coefficient is 1, or 0 while another term is tried alone."""
    return Term(name, "computed", "magnitude", ErrorSize(value=1), "")


def _typical(source: Source, owner: ErrorOwner) -> Bound:
    if source.typical is None:
        raise LookupError(f"{source.name} has no typical size, so its process must give a bound")
    if isinstance(owner, Machine):
        grade = owner.accuracy_class or "standard"
        return Bound(source.typical * MACHINE_CLASS_FACTORS[grade], f"an estimate for a {grade} machine")
    return Bound(source.typical, "an estimate")
