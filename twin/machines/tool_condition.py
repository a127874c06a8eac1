"""The state of a tool's edges, and the wear at which it is past use. Every figure is an estimate."""

from typing import Literal

from pydantic import Field

from twin.errors.sizes import ErrorSize
from twin.errors.sources import Source
from twin.machines.machine import Tool
from twin.tolerances.limits import Limit

WEAR_LAND = "flank_wear_um"
WEAR_FIELD = f"tool.errors.{WEAR_LAND}"
FLANK_WEAR = Source(
    WEAR_LAND,
    "magnitude",
    "The width of the wear land behind the edge at the tip.",
    "Look at the most worn tooth under a measuring microscope.",
    200,
    sharpened=True,
)
WEAR_LAND_UM = {"sharp": (0, 30), "in_use": (30, 150), "worn": (150, 300)}
# Well past the point of sharpening: the edge rubs and breaks out. Each with the least and the most that it may be.
PAST_USE_UM = {"hss": (800, (500, 1000)), "carbide": (400, (300, 600))}
BY_ESTIMATED_RATE = "by an estimated rate of wear"
"""Ends the origin of a wear land that is more guessed than measured."""


class WearingTool(Tool):
    """A tool whose wear is a land behind its edges, such as a hob or a shaper cutter."""

    condition: Literal["sharp", "in_use", "worn"] | None = None
    """Sharp is new or freshly sharpened, and worn is due for sharpening. A stated or measured wear comes first."""
    material: Literal["hss", "carbide"] | None = None
    """Of the edges; hss is high-speed steel, which is assumed if left out. It sets the limits on chip and wear."""
    max_flank_wear_um: float | None = Field(None, ge=10, le=10_000)
    """The wear land at which the tool is past use. Estimated as 800 µm if left out, or 400 µm for carbide."""

    def wear_limit(self) -> Limit:
        if self.max_flank_wear_um:
            return Limit(self.max_flank_wear_um, "the tool's own limit")
        limit_um, plausible_um = PAST_USE_UM[self.material or "hss"]
        return Limit(limit_um, "a tool past use", plausible=plausible_um)


def wear_by_condition(condition: str) -> ErrorSize:
    """The range of the wear land that a stated condition stands for."""
    least_um, most_um = WEAR_LAND_UM[condition]
    return ErrorSize(min=least_um, max=most_um, origin=f"an estimate for a tool that is {condition.replace('_', ' ')}")
