"""The flanks of real or virtual parts, as a checker probes them.

A deviation is extra material, in µm. Flanks are named as seen from above, with the tooth's tip pointing away. Teeth are
counted from 1 in the direction that the left flanks face. Gap k, counted from 0, lies between the teeth k and k + 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.inspection.characteristics import Characteristic

RIGHT, LEFT, BOTH = 1, -1, 0
FLANK_NAMES = {LEFT: "left", RIGHT: "right"}

WORSE: dict[str, Callable[[Floats, Floats], Floats]] = {
    "above": np.maximum,
    "below": np.minimum,
    "both": lambda one, other: np.where(np.abs(one) > np.abs(other), one, other),
}

Figures = dict[Characteristic, Floats]
"""An entry for each part. A slope keeps its sign."""


@dataclass(frozen=True)
class Points:
    """Probed points with their labels. A label is one value for all the points, or an array with one for each."""

    rows: slice
    """Where their deviations stand."""
    tooth: int | Integers
    """On a worm, the start."""
    side: int
    """`RIGHT` or `LEFT`; or `BOTH` for a ball in the gap. On a worm, right is the flank that faces the headstock."""
    roll_mm: float | Floats | None = None
    """The roll length or, on a flank that is no involute, a length along the profile. None where it is not known."""
    height_mm: float | Floats | None = None
    """From the lower face, or along a worm from the start of its thread. None where it is not known."""

    @property
    def flank(self) -> str:
        return FLANK_NAMES[self.side]


class Gauge(Protocol):
    """One thing that a checker does with some of the points, such as tracing a profile."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        """From the deviations of all points, with a row for each point and a column for each part."""


AnyGauge = TypeVar("AnyGauge")


@dataclass(frozen=True)
class Flanks:
    """Parts that were all probed at the same points. A real report is one such part."""

    gauges: Sequence[Gauge]
    deviations_um: Floats
    """A row for each point and a column for each part."""

    def characteristics_um(self) -> dict[str, Floats]:
        """By name: each characteristic on the worst flank of each part.

        One with an upper limit only is a magnitude. The others are departures from a nominal size, and keep their sign.
        """
        worst: dict[str, Floats] = {}
        for gauge in self.gauges:
            for each, values_um in gauge.figures_um(self.deviations_um).items():
                found_um = np.abs(values_um) if each.limited == "above" else values_um
                worst[each.name] = WORSE[each.limited](worst[each.name], found_um) if each.name in worst else found_um
        return worst

    def gauges_of(self, kind: type[AnyGauge]) -> list[AnyGauge]:
        return [gauge for gauge in self.gauges if isinstance(gauge, kind)]

    def figures_of_part_um(self, gauge: Gauge, part: int = 0) -> dict[Characteristic, float]:
        return {each: float(values_um[part]) for each, values_um in gauge.figures_um(self.deviations_um).items()}


def tooth_of(gap: Any, side: int, teeth: int) -> Any:
    """The tooth that has the flank on this side of a gap, or of each in an array of gaps. Gaps count from 0."""
    return (gap - (side == LEFT)) % teeth + 1
