"""An error source as it acts in one job: its size, and where that size came from."""

from collections.abc import Mapping
from dataclasses import dataclass

from twin.base.arrays import Floats
from twin.base.remarks import Basis
from twin.errors.sizes import ErrorSize
from twin.errors.sources import Nature, VariesPer

PERFECT = 'the job says assume = "perfect"'

Draws = Mapping[str, Floats]
"""Each term's coefficients by the term's name, with a column for each virtual part."""


@dataclass(frozen=True)
class Term:
    """One error source in one job.

    Its coefficients, for a size s and a phase φ: one row, s, if it is signed or a magnitude; two rows, s cos φ and
    s sin φ, if it is periodic; `pattern_length` rows whose largest step between neighbours is s, if it is scattered.
    """

    name: str
    """The job field of the error, or the name of an effect of the process itself."""
    basis: Basis
    nature: Nature
    size: ErrorSize
    unit: str
    pattern_length: int = 0
    estimate: str | None = None
    """Where an assumed size comes from, as the end of a sentence."""
    varies_per: VariesPer = "never"
    keeps_shape: bool = False
    """Its phase or pattern is the same on every part of a batch."""
    is_vague: bool = False
    """It is learned, and still nearly as uncertain as an assumption."""

    @property
    def rows(self) -> int:
        return {"periodic": 2, "scattered": self.pattern_length}.get(self.nature, 1)


def computed_term(name: str) -> Term:
    """An effect of the process itself. Its coefficient is 1, or 0 while another term is tried alone."""
    return Term(name, "computed", "magnitude", ErrorSize(value=1), "")
