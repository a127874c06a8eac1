"""What all machines, tools and setups have in common."""

from typing import ClassVar, Literal

from pydantic import Field

from twin.base.assets import Asset
from twin.base.models import Name, Number
from twin.errors.owner import Bound, ErrorOwner
from twin.errors.sources import Source
from twin.machines.axes import AxisCurve
from twin.machines.unexplained import Unexplained
from twin.parts.roller_screw import Force, RollerScrew, SafetyFactor

# Estimates: no standard's table of machine accuracy stands behind these factors.
MACHINE_CLASS_FACTORS = {"precision": 0.5, "standard": 1.0, "worn": 2.5}


class Machine(ErrorOwner, Asset):
    AXES: ClassVar[tuple[str, ...]] = ()
    """Those whose curves its checks use."""

    template: Name | None = None
    """A built-in machine whose fields fill in those left out. They are stored in its place."""
    accuracy_class: Literal["precision", "standard", "worn"] | None = None
    """Scales the estimates of unmeasured errors by 0.5, 1 or 2.5."""
    feed_screw: RollerScrew | None = None
    """The roller screw that drives the feed axis, if there is one."""
    axes: dict[Name, AxisCurve] = Field(default_factory=dict, max_length=12)
    """Measured positioning errors by axis. Checks on a lathe or a hobber use the one named feed."""
    unexplained: dict[Name, Unexplained] | None = Field(None, max_length=100)
    """By characteristic: what this part's inspected pieces show beyond the error sources. The service fills it in."""

    def typical_bound(self, source: Source) -> Bound:
        """The estimated bound of an unmeasured error, scaled by the machine's accuracy class."""
        grade = self.accuracy_class or "standard"
        largest = super().typical_bound(source).largest * MACHINE_CLASS_FACTORS[grade]
        return Bound(largest, f"an estimate for a {grade} machine")


class Tool(ErrorOwner, Asset):
    @property
    def ground_away_at_mm(self) -> float | None:
        """The amount ground back at which no tooth can be left, where its fields tell."""
        return None


class Setup(ErrorOwner):
    pass


class MachiningSetup(Setup):
    feed_force_n: Force | None = None
    """The axial force on the machine's feed screw."""
    feed_safety_factor: SafetyFactor = 1
    """That force is multiplied by it before it is judged."""
    axis_position_mm: Number | None = None
    """Where the feed axis stands at the middle of the cut. The worst place on its curve if left out."""
    axis_direction: Literal["forward", "reverse"] | None = None
    """In which the feed axis moves while cutting. The worse one if left out."""
