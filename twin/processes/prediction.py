"""What a process hands to the verdict: its error terms, and a way to make virtual flanks from their sizes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.remarks import Assumption
from twin.base.units import UM_PER_MM
from twin.errors.terms import Draws, Term
from twin.inspection.characteristics import Characteristic
from twin.inspection.flanks import Flanks, Gauge
from twin.processes.linear import Linear, Places
from twin.tolerances.limits import Fixed, Limit

BLOCK_PARTS = 512

Linearise = Callable[[Places, float], Linear]
"""From places and the phase of the feed marks, in feeds."""


@dataclass(frozen=True)
class Nominal:
    """The size that a scattered characteristic has with no errors, in its own unit. Its gauge gives the departure."""

    characteristic: Characteristic
    size: float

    @property
    def per_um(self) -> float:
        return 1 / UM_PER_MM if self.characteristic.unit == "mm" else 1

    def plus(self, departure_um: Any) -> Any:
        return self.size + self.per_um * departure_um


def nominal_sizes(sizes: Mapping[Characteristic, float]) -> dict[str, Nominal]:
    return {each.name: Nominal(each, size) for each, size in sizes.items()}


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
    nominal: Mapping[str, Nominal] = field(default_factory=dict)
    """For each characteristic that has a lower limit, or two."""
    block_parts: int = BLOCK_PARTS
    """About so many parts are made at a time: few enough for their deviations to stay in the processor's cache."""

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
    limits: Mapping[str, Limit] = field(default_factory=dict)
    """For scattered characteristics beyond which the part is useless. The drawing's own come first."""
    linearise: Linearise | None = None
    """With it, the process learns from traces and pitch tables. Without it, from figures alone."""
    left_to_finishing: Collection[str] = ()
    """The characteristics that grinding will make anew. The drawing's limits on them are shown and not judged."""


def wave(angle_rad: Floats, along_cosine: Floats | float, along_sine: Floats | float = 0) -> Floats:
    """A periodic term's two columns, for `along_cosine` × cos(angle + φ) + `along_sine` × sin(angle + φ)."""
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return np.column_stack([along_cosine * cos + along_sine * sin, along_sine * cos - along_cosine * sin])


def superpose(influences: Mapping[str, Floats]) -> Callable[[Draws], Floats]:
    """Add up linear terms. Each influence has a row for each point and a column for each of its term's coefficients."""
    matrix = np.hstack(list(influences.values()), dtype=np.float32)
    return lambda draws: matrix @ np.vstack([draws[name] for name in influences])
