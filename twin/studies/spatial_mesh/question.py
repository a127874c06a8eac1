"""A question about a hob and its wheel on axes at any angle, and the shape of its answer."""

import math
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from twin.base.models import Length, Spec
from twin.base.problems import InputError
from twin.parts.worm import WormThread

MOST_PITCHES = 60


class GeneratingWorm(WormThread):
    """The hob's own thread: its addendum is the hob's, and its corners are sharp."""

    length_mm: Length
    """Of the thread, centred on the line of centres."""
    taper_deg: float = Field(0, ge=-30, le=30)
    """Half the angle of a conical hob, whose radius grows with z. Its diameters are those at z = 0."""

    @model_validator(mode="after")
    def _fits_its_length(self) -> Self:
        screw = self.screw()
        if self.length_mm > MOST_PITCHES * screw.axial_pitch_mm:
            longest_mm = MOST_PITCHES * screw.axial_pitch_mm
            raise InputError("length_mm", f"must be at most {MOST_PITCHES} axial pitches, {longest_mm:.4g} mm")
        narrowing_mm = abs(math.tan(math.radians(self.taper_deg))) * (self.length_mm + screw.axial_pitch_mm) / 2
        if narrowing_mm >= screw.reference_radius_mm - self.dedendum_mm:
            raise InputError("taper_deg", "leaves no core at the hob's small end")
        return self


class WheelBlank(Spec):
    teeth: int = Field(ge=5, le=2000)
    face_width_mm: Length
    outside_diameter_mm: Length
    throat_diameter_mm: Length | None = None
    """In the mid-plane, of a throat whose arc is centred at the centre distance. A plain cylinder if left out."""

    @model_validator(mode="after")
    def _throat_is_hollow(self) -> Self:
        if (self.throat_diameter_mm or 0) > self.outside_diameter_mm:
            raise InputError("throat_diameter_mm", "must not be above the outside diameter")
        return self


class Axes(Spec):
    centre_distance_mm: Length
    shaft_angle_deg: float = Field(90, ge=10, le=170)
    """The sum of the hob's and the wheel's helix angles, each positive in the hob's hand."""
    offset_mm: float = Field(0, ge=-50_000, le=50_000)
    """Of the wheel's centre along x, square to the hob's axis and the line of centres."""
    tilt_deg: float = Field(0, ge=-45, le=45)
    """Of the wheel's axis out of the plane square to the line of centres."""


class SpatialMeshQuestion(Spec):
    hob: GeneratingWorm
    wheel: WheelBlank
    axes: Axes
    positions: int = Field(3, ge=1, le=12)
    """At how many even steps through one pitch the contact lines are given."""

    @model_validator(mode="after")
    def _axes_are_apart(self) -> Self:
        tip_radius_mm = self.hob.screw().reference_radius_mm + self.hob.addendum_mm
        if self.axes.centre_distance_mm <= tip_radius_mm:
            raise InputError("axes.centre_distance_mm", f"must be above the hob's tip radius, {tip_radius_mm:.4g} mm")
        if (self.wheel.throat_diameter_mm or 0) >= 2 * self.axes.centre_distance_mm:
            raise InputError("wheel.throat_diameter_mm", "must be below twice the centre distance")
        return self


class _Answer(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class MeshPoint(_Answer):
    fixed_mm: tuple[float, float, float]
    """x, y and z in the fixed frame."""
    hob_radius_mm: float
    wheel_radius_mm: float
    face_mm: float
    """Along the wheel's axis, from its mid-plane."""
    wheel_angle_deg: float
    """About the wheel's axis, in the frame that turns with it."""


class ContactLine(_Answer):
    hob_turn_deg: float
    points: list[MeshPoint]


class Knot(_Answer):
    x_mm: float
    y_mm: float
    radius_mm: float
    in_thread: bool


class FlankMesh(_Answer):
    faces: Literal["+z", "-z"]
    """Which flank of the hob's thread."""
    undercut: bool | None
    """Null where the solver did not converge."""
    message: str
    limit_lines: list[list[MeshPoint]] = []
    """Each point is a singular point of the wheel's flank, and the point of the hob that generates it."""
    contact_lines: list[ContactLine] = []
    knots: list[Knot] | None = None
    """Null where they could not be found."""


class SpatialMeshAnswer(_Answer):
    undercut: bool | None
    """Null where no flank is known to be undercut and one was not solved."""
    flanks: list[FlankMesh]
    assumptions: list[str]
