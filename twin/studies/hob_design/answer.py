"""The answer to a request for a hob that does not undercut."""

from typing import Literal

from pydantic import Field

from twin.base.models import Record
from twin.base.remarks import Assumption

Obstacle = Literal["undercut", "no_tip", "interference", "form_diameter"]


class Trial(Record):
    """What one hob cuts. The figures are None where its tooth cannot be made."""

    auxiliary_flank: dict[str, float] | None
    """As `tool.auxiliary_flank` takes it. None for the plain hob."""
    obstacles: list[Obstacle]
    """Empty if it works."""
    side_clearance_deg: float
    """Of the edge next to the tip."""
    tip_width_mm: float | None = None
    """The flat between the hob's corners, in the normal section."""
    form_diameter_mm: float | None = None
    mate_clearance_um: float | None = None
    """The least from the mate's tooth to the gap below the involute, through the whole mesh. Negative in an overlap."""
    closest_diameter_mm: float | None = None
    """Where on the gear that is."""
    contact_ratio: float | None = None


class AngleRange(Record):
    least_deg: float
    greatest_deg: float
    below: list[Obstacle]
    """What stops the next smaller angle."""
    above: list[Obstacle]


class HobDesign(Record):
    outcome: Literal["designed", "not_needed", "none_works"]
    reason: str
    centre_distance_mm: float | None = None
    idle_flank_height_mm: float | None = None
    """The part of the plain hob's flank, from its tip, that leaves no involute."""
    height_mm: float | None = None
    """Of the auxiliary flank, from the hob's tip."""
    angles: AngleRange | None = None
    """The pressure angles that work at that height, to 0.1°."""
    recommended: Trial | None = None
    side_clearance_gain_deg: float | None = None
    gap_outline_mm: list[tuple[float, float]] | None = None
    """The gap that the recommended hob cuts, from tip to tip: x and y from the gear's axis, the gap on the y axis."""
    plain: Trial | None = None
    """The job's hob with no auxiliary flank."""
    stated: Trial | None = None
    """The job's own auxiliary flank, if it has one."""
    trials: list[Trial] = Field(default_factory=list)
    """At each whole degree."""
    assumptions: list[Assumption] = Field(default_factory=list)
    warnings: list[str] = Field(default_factory=list)
