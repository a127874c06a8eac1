"""What a process hands to the verdict: its error terms, and a way to make virtual flanks from their sizes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.remarks import Assumption
from twin.errors.terms import Draws, Term
from twin.inspection.flanks import Flanks, Gauge
from twin.tolerances.limits import Fixed


@dataclass(frozen=True)
class Scatter:
    """The model of what differs from part to part."""

    terms: Sequence[Term]
    make: Callable[[Draws], Floats]
    """From every term's coefficients to deviations in µm: a row for each probed point, a column for each part."""
    gauges: Sequence[Gauge]
    """What those rows are, and how a checker reads them."""
    narrowed: Callable[[Collection[str]], "Scatter"] | None = None
    """A quicker model that gives at least the named characteristics."""
    detailed: Callable[[], "Scatter"] | None = None
    """A slower model with enough points to draw its traces."""

    def flanks(self, draws: Draws) -> Flanks:
        return Flanks(self.gauges, self.make(draws))

    def inspect(self, deviations_um: Floats) -> dict[str, Floats]:
        """Each characteristic of the parts that `make` gave."""
        return Flanks(self.gauges, deviations_um).characteristics_um()

    def drawn_flanks(self, draws: Draws) -> Flanks:
        return (self.detailed() if self.detailed else self).flanks(draws)


@dataclass(frozen=True)
class Prediction:
    """All that a process says of one job."""

    scatter: Scatter | None = None
    fixed: Mapping[str, Fixed] = field(default_factory=dict)
    """The characteristics that are the same on every part, by name."""
    details: Mapping[str, Any] = field(default_factory=dict)
    assumptions: Sequence[Assumption] = ()
    warnings: Sequence[str] = ()


def superpose(influences: Mapping[str, Floats]) -> Callable[[Draws], Floats]:
    """Add up linear terms. Each influence has a row for each point and a column for each of its term's coefficients."""
    matrix = np.hstack(list(influences.values()), dtype=np.float32)
    return lambda draws: matrix @ np.vstack([draws[name] for name in influences])
