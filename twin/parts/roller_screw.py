"""A roller screw, as a job states it: as a part, or as a machine's feed drive."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, Spec, require_one_of
from twin.base.problems import InputError
from twin.inspection.characteristics import CONTACT_LOAD, CONTACT_OVERHANG, STATIC_LOAD
from twin.parts.part import Part

Radii = Annotated[list[Length], Field(min_length=1, max_length=10_000)]
Force = Annotated[float, Field(ge=0, le=1e9)]
SafetyFactor = Annotated[float, Field(ge=1, le=100)]


class Material(Spec):
    youngs_modulus_mpa: float = Field(ge=100, le=2e6)
    poisson_ratio: float = Field(ge=0, le=0.5)


class ContactLine(Spec):
    length_mm: Length
    roller_radii_mm: Radii
    """The roller's radius of curvature across the line, at points along it."""

    def _require_as_many(self, name: str) -> None:
        count, roller_count = len(getattr(self, name)), len(self.roller_radii_mm)
        if count != roller_count:
            raise InputError(name, f"has {count} radii and roller_radii_mm has {roller_count}; each point needs both")


class ScrewContactLine(ContactLine):
    screw_radii_mm: Radii
    """The screw's, at the same points."""

    @model_validator(mode="after")
    def _points_pair_up(self) -> Self:
        self._require_as_many("screw_radii_mm")
        return self


class NutContactLine(ContactLine):
    nut_radii_mm: Radii
    """The nut's, at the same points. It is concave, and given as positive."""

    @model_validator(mode="after")
    def _roller_fits_inside(self) -> Self:
        self._require_as_many("nut_radii_mm")
        for point, (nut_mm, roller_mm) in enumerate(zip(self.nut_radii_mm, self.roller_radii_mm, strict=True)):
            if nut_mm <= roller_mm:
                raise InputError(f"nut_radii_mm.{point}", f"must be larger than the roller's {roller_mm:g} mm")
        return self


class ScrewThread(Spec):
    pitch_diameter_mm: Length
    tip_diameter_mm: Length | None = None
    """The diameter of the thread's crest. Assumed to be at 80 % of a sharp thread's addendum if left out."""
    starts: int = Field(ge=0, le=50)
    """0 for plain rings."""
    hand: Hand = "right"
    pitch_mm: Length | None = None
    """From one crest to the next. It is enough to give it for the screw."""


class Screw(ScrewThread):
    profile_radius_mm: Length | None = None
    """Of a concave arc in the axial section. The flank is straight if left out."""


class Roller(ScrewThread):
    profile: Literal["conjugate", "crowned"]
    """A conjugate roller touches along a line, and a crowned one in a point."""
    profile_radius_mm: Length | None = None
    """Of the crown, in the axial section. Assumed to be the pitch radius / sin(flank half angle) if left out."""

    @model_validator(mode="after")
    def _only_a_crown_has_a_radius(self) -> Self:
        if self.profile == "conjugate" and self.profile_radius_mm is not None:
            raise InputError("profile_radius_mm", 'goes only with profile = "crowned"')
        return self


class RollerScrew(Spec):
    rollers: int = Field(ge=1, le=200)
    turns_in_contact: float = Field(gt=0, le=10_000)
    """Of each roller's thread."""
    load_sharing_factor: float = Field(gt=0, le=1)
    """The mean load of a turn over that of the most loaded one."""
    flank_half_angle_deg: float = Field(ge=5, le=75)
    """Between the flank and a plane square to the axis."""
    allowed_contact_stress_mpa: float = Field(gt=0, le=1e5)
    screw_material: Material
    roller_material: Material
    nut_material: Material | None = None
    """Assumed to be the screw's if left out."""
    lead_angle_deg: float | None = Field(None, ge=0, le=60)
    """With a contact line. From the threads it is computed."""
    contact_line: ScrewContactLine | None = None
    """Between screw and roller, in place of their threads."""
    nut_contact_line: NutContactLine | None = None
    """Between roller and nut, with a contact line."""
    screw: Screw | None = None
    roller: Roller | None = None
    nut: ScrewThread | None = None
    """Its flank is straight against a crowned roller, and conjugate to a conjugate one."""

    @model_validator(mode="after")
    def _one_way_is_given_in_full(self) -> Self:
        require_one_of(self, "contact_line", "screw")
        given, needed, stray = (
            ("contact_line", "lead_angle_deg", ("roller", "nut"))
            if self.contact_line
            else ("screw", "roller", ("lead_angle_deg", "nut_contact_line"))
        )
        if getattr(self, needed) is None:
            raise InputError(needed, f"is required with {given}")
        for name in stray:
            if getattr(self, name) is not None:
                raise InputError(name, f"does not go with {given}")
        if self.screw and self.screw.pitch_mm is None:
            raise InputError("screw.pitch_mm", "is required")
        return self


class RollerScrewPart(RollerScrew, Part):
    CHARACTERISTICS = (STATIC_LOAD, CONTACT_LOAD, CONTACT_OVERHANG)

    kind: Literal["roller_screw"] = "roller_screw"
