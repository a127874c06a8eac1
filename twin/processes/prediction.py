"""What a process hands to the verdict: its error terms, a way to make virtual parts, and a way to inspect them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.remarks import Assumption
from twin.errors.terms import Draws, Term
from twin.inspection.printout import Printout
from twin.tolerances.limits import Fixed
from twin.tolerances.standard import Standard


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
