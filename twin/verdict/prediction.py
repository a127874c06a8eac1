"""What a process hands to the verdict: its error terms, a way to make virtual parts, and a way to inspect them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twin.arrays import Floats
from twin.inspection.printout import Printout
from twin.specs.sizes import ErrorSize
from twin.specs.sources import Nature
from twin.tolerances.standard import Standard
from twin.verdict.result import Advice, Assumption, Basis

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

    @property
    def rows(self) -> int:
        return {"periodic": 2, "scattered": self.pattern_length}.get(self.nature, 1)


@dataclass(frozen=True)
class Limit:
    value: float
    source: str


@dataclass(frozen=True)
class Fixed:
    """A characteristic that is the same on every part. It holds where `value` is within the limit."""

    value: float
    unit: str
    limit: Limit | None = None
    """Used where the drawing types none."""
    cause: str = "geometry"
    advice: Sequence[Advice] = ()
    """Given where it does not hold."""
    basis: Basis = "computed"
    """Is "assumed" where the value turns on an input that the job left out."""


@dataclass(frozen=True)
class Scatter:
    """The characteristics that differ from part to part. All are in µm."""

    terms: Sequence[Term]
    make: Callable[[Draws], Floats]
    """Flank deviations, a row for each probed point and a column for each part. It is given every term."""
    inspect: Callable[[Floats], Mapping[str, Floats]]
    """Each characteristic's magnitude on the worst flank of each part."""
    narrowed: Callable[[Collection[str]], "Scatter"] | None = None
    """A quicker one that gives at least the named characteristics."""
    printout: Callable[[Draws], Printout] | None = None
    """The traces of one part, for drawing. It is given one column of every term."""


@dataclass(frozen=True)
class Prediction:
    scatter: Scatter | None = None
    fixed: Mapping[str, Fixed] = field(default_factory=dict)
    standards: Mapping[str, Callable[[], Standard]] = field(default_factory=dict)
    """The standards that can judge this part, by name. One that does not cover its size raises `InputError`."""
    details: Mapping[str, Any] = field(default_factory=dict)
    assumptions: Sequence[Assumption] = ()
    warnings: Sequence[str] = ()


def superpose(influences: Mapping[str, Floats]) -> Callable[[Draws], Floats]:
    """Add up linear terms. Each influence has a row for each point and a column for each of its term's coefficients."""
    matrix = np.hstack(list(influences.values()), dtype=np.float32)
    return lambda draws: matrix @ np.vstack([draws[name] for name in influences])
