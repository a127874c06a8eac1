"""A limit, and a figure of the nominal shape that is held against one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from twin.base.remarks import Advice, Basis
from twin.inspection.characteristics import Characteristic

DRAWING = "the drawing"


@dataclass(frozen=True)
class Limit:
    """The values that are allowed, and where those figures come from."""

    upper: float | None
    source: str
    lower: float | None = None
    plausible: tuple[float, float] | None = None
    """Where the upper limit is an estimate: the least and the most that the true one may be."""
    why_unknown: str = ""
    """For a process's own limit on what it cannot predict: sentences for the verdict's reason, with what to do."""

    @classmethod
    def at_least(cls, lower: float, source: str) -> "Limit":
        return cls(None, source, lower)


@dataclass(frozen=True)
class Fixed:
    """A characteristic that is the same on every part."""

    characteristic: Characteristic
    value: float
    limit: Limit | None = None
    """Used where the drawing gives none."""
    cause: str = "geometry"
    advice: Sequence[Advice] = ()
    """Given where it does not hold."""
    basis: Basis = "computed"
    """Is "assumed" where another likely value of an input that the job left out would turn its verdict."""
    fault: str = ""
    """A sentence for the verdict's reason, on what is wrong with the part where it does not hold."""

    def holds(self, drawn: Mapping[str, Limit]) -> bool:
        """Against the drawing's limit of its name, or else its own."""
        if (limit := drawn.get(self.characteristic.name, self.limit)) is None:
            return True
        return (
            (-inf if limit.lower is None else limit.lower)
            <= self.value
            <= (inf if limit.upper is None else limit.upper)
        )


def by_name(*figures: Fixed) -> dict[str, Fixed]:
    return {each.characteristic.name: each for each in figures}
