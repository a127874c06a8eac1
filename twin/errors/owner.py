"""A machine, tool or setup as the owner of error sources, and the terms that those give in one job."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from pydantic import Field, model_validator

from twin.base.models import Spec
from twin.base.options import JobOptions
from twin.base.problems import InputError
from twin.base.remarks import Basis
from twin.errors.sizes import ErrorSize, StatedError
from twin.errors.sources import Source, error_faults
from twin.errors.terms import PERFECT, Term

VAGUE_SHARE_OF_ASSUMED = 0.7
# A fault far beyond the usual sizes is known, though its standard deviation may exceed theirs.
VAGUE_SHARE_OF_SIZE = 0.25


@dataclass(frozen=True)
class Bound:
    """The largest size to expect of an unmeasured error, and where that figure comes from."""

    largest: float
    origin: str


class ErrorOwner(Spec):
    SOURCES: ClassVar[tuple[Source, ...]] = ()

    errors: dict[str, StatedError] = Field(default_factory=dict)
    """Known errors by source name."""

    def sources(self) -> dict[str, Source]:
        """Every error that can be stated for this owner, or measured on it."""
        return {source.name: source for source in self.SOURCES}

    def typical_bound(self, source: Source) -> Bound:
        """The estimate for one of its errors that is neither stated nor measured."""
        if source.typical is None:
            raise LookupError(f"{source.name} has no typical size, so its process must give a bound")
        return Bound(source.typical, "an estimate")

    @model_validator(mode="after")
    def _errors_are_known(self) -> Self:
        if faults := error_faults(self.errors, self.sources()):
            raise InputError.of(faults)
        return self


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
        bound = (bounds or {}).get(source.name) or owner.typical_bound(source)
        length = (pattern_lengths or {}).get(source.name, 0)
        terms[source.name] = source_term(role, source, owner.errors.get(source.name), bound, options, length)
    return terms


def source_term(
    role: str, source: Source, size: ErrorSize | None, bound: Bound, options: JobOptions, pattern_length: int = 0
) -> Term:
    basis: Basis = "measured" if size and size.measured_at else "stated" if size else "assumed"
    if size and size.learned:
        basis = "learned"
    estimate = None
    if size is None and options.assume == "perfect":
        size, estimate = ErrorSize(value=0), PERFECT
    elif size is None:
        largest = float(f"{bound.largest:.3g}")
        size, estimate = ErrorSize(min=-largest if source.nature == "signed" else 0, max=largest), bound.origin
    return Term(
        f"{role}.errors.{source.name}",
        basis,
        source.nature,
        size,
        source.unit,
        pattern_length,
        estimate,
        source.varies_per,
        source.keeps_shape,
        is_vague=basis == "learned" and _is_vague(source, size, bound),
    )


def _is_vague(source: Source, size: ErrorSize, bound: Bound) -> bool:
    """The spread of a size that is new on every part is scatter, and no sign of how little is known."""
    assumed_sd = bound.largest / math.sqrt(3 if source.nature == "signed" else 12)
    is_wide = (size.sd or 0) > max(VAGUE_SHARE_OF_ASSUMED * assumed_sd, VAGUE_SHARE_OF_SIZE * abs(size.centre))
    return is_wide and source.varies_per != "part"
