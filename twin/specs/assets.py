"""What all machines, tools, parts and setups have in common."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from twin.problems import InputError
from twin.specs.axes import AxisCurve
from twin.specs.base import Name, Number, Spec, Text
from twin.specs.roller_screws import Force, RollerScrew, SafetyFactor
from twin.specs.sizes import StatedError
from twin.specs.sources import Source, error_faults

Role = Literal["machine", "tool", "part"]
ROLES: tuple[Role, ...] = ("machine", "tool", "part")

# Estimates: no standard's table of machine accuracy stands behind these factors.
MACHINE_CLASS_FACTORS = {"precision": 0.5, "standard": 1.0, "worn": 2.5}


class Asset(Spec):
    kind: str
    name: Name | None = None
    description: Text | None = None


class ErrorOwner(Spec):
    SOURCES: ClassVar[tuple[Source, ...]] = ()

    errors: dict[str, StatedError] = Field(default_factory=dict)
    """Known errors by source name."""

    def sources(self) -> dict[str, Source]:
        """Every error that can be stated for this owner, or measured on it."""
        return {source.name: source for source in self.SOURCES}

    @model_validator(mode="after")
    def _errors_are_known(self) -> Self:
        if faults := error_faults(self.errors, self.sources()):
            raise InputError.of(faults)
        return self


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


class Tool(ErrorOwner, Asset):
    pass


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


class Tolerance(Spec):
    standard: Name | None = None
    grade: int | None = Field(None, alias="class", ge=0, le=20)
    limits: dict[Name, Annotated[float, Field(ge=0, le=1e9, strict=True)]] = Field(default_factory=dict, max_length=100)
    """The drawing's limits by characteristic, each in that characteristic's unit. They override the standard's."""

    @model_validator(mode="after")
    def _standard_has_a_class(self) -> Self:
        if self.standard is not None and self.grade is None:
            raise InputError("class", "is required with a standard")
        if self.standard is None and self.grade is not None:
            raise InputError("standard", "is required with a class")
        return self


class Part(Asset):
    tolerance: Tolerance | None = None
