"""The drawing of a spur or helical gear."""

from math import cos, radians
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, Spec, require_one_of
from twin.base.problems import InputError
from twin.base.units import MM_PER_INCH
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import HELIX, PITCH, PROFILE, UNDERCUT
from twin.parts.part import Part
from twin.tolerances import iso1328
from twin.tolerances.standard import GearSize

Teeth = Annotated[int, Field(ge=3, le=1000)]
Shift = Annotated[float, Field(ge=-3, le=3)]


TALLEST_ADDENDUM_FACTOR = 3


class BasicRack(Spec):
    normal_module_mm: float | None = Field(None, ge=0.05, le=100)
    normal_diametral_pitch: float | None = Field(None, ge=0.254, le=508)
    """Teeth per inch of diameter, in place of the module."""
    normal_pressure_angle_deg: float = Field(ge=10, le=45)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        require_one_of(self, "normal_module_mm", "normal_diametral_pitch")
        return self

    @property
    def module_mm(self) -> float:
        return self.normal_module_mm or MM_PER_INCH / (self.normal_diametral_pitch or 1)


class Mate(Spec):
    teeth: int = Field(ge=3, le=100_000)
    profile_shift: Shift = 0
    """In normal modules."""
    tip_diameter_mm: Length | None = None
    """By default one module above the shifted datum."""
    centre_distance_mm: Length | None = None
    """By default the distance that leaves no backlash."""


class CylindricalGear(BasicRack, Part):
    CHARACTERISTICS = (*PITCH, *PROFILE, *HELIX, UNDERCUT)
    STANDARDS = (iso1328.EDITION_2013, iso1328.EDITION_1995)

    kind: Literal["cylindrical_gear"] = "cylindrical_gear"
    teeth: Teeth
    face_width_mm: Length
    helix_angle_deg: float = Field(0, ge=0, le=60)
    hand: Hand | None = None
    """Required with a helix angle."""
    profile_shift: Shift = 0
    """In normal modules."""
    tip_diameter_mm: Length | None = None
    """By default one module above the shifted datum."""
    form_diameter_mm: Length | None = None
    """The drawing asks for a true involute from here up."""
    mate: Mate | None = None
    """The external gear that this one runs with."""
    span_teeth: int | None = Field(None, ge=1, le=1000)
    """Teeth to measure the span over. By default the anvils touch near mid-height."""
    pin_diameter_mm: Length | None = None
    """Of the pins or balls to measure over. By default they touch near mid-height."""

    @model_validator(mode="after")
    def _helix_has_a_hand(self) -> Self:
        if self.helix_angle_deg and self.hand is None:
            raise InputError("hand", 'is required for a helical gear: "right" or "left"')
        return self

    def gear(self) -> InvoluteGear:
        """The gear as drawn, with no allowance on its teeth."""
        helix_angle = radians(self.helix_angle_deg) * (-1 if self.hand == "left" else 1)
        datum_radius_mm = self.module_mm * (self.teeth / (2 * cos(helix_angle)) + self.profile_shift)
        tip_radius_mm = self.tip_diameter_mm / 2 if self.tip_diameter_mm else datum_radius_mm + self.module_mm
        if tip_radius_mm > datum_radius_mm + TALLEST_ADDENDUM_FACTOR * self.module_mm:
            raise InputError(
                "part.tip_diameter_mm",
                f"{2 * tip_radius_mm:g} mm is too large for these teeth: "
                f"the usual tip diameter is {2 * (datum_radius_mm + self.module_mm):.3f} mm",
            )
        return InvoluteGear(
            teeth=self.teeth,
            module_mm=self.module_mm,
            normal_pressure_angle_rad=radians(self.normal_pressure_angle_deg),
            helix_angle_rad=helix_angle,
            profile_shift=self.profile_shift,
            tip_radius_mm=tip_radius_mm,
            face_width_mm=self.face_width_mm,
        )

    def size(self) -> GearSize:
        diameter_mm = 2 * self.gear().radius_mm
        return GearSize(self.teeth, self.module_mm, diameter_mm, self.face_width_mm, self.helix_angle_deg)
