"""The drawing of a spiral bevel gear."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, require_one_of
from twin.base.problems import InputError
from twin.base.units import MM_PER_INCH
from twin.geometry.cone import Cone, pitch_angle_rad
from twin.inspection.characteristics import ADJACENT_PITCH, PITCH, PROFILE, THICKNESS, UNDERCUT, Characteristic
from twin.parts.part import Part
from twin.parts.thickness import Thickness
from twin.tolerances import iso17485
from twin.tolerances.limits import Limit
from twin.tolerances.standard import GearSize

USUAL_ADDENDUM_FACTOR = 1.0


class SpiralBevelGear(Part):
    CHARACTERISTICS = (*PITCH, ADJACENT_PITCH, *PROFILE, UNDERCUT)
    STANDARDS = (iso17485.EDITION_2006,)

    kind: Literal["spiral_bevel_gear"] = "spiral_bevel_gear"
    teeth: int = Field(ge=5, le=400)
    """Of the gear that is cut."""
    mate_teeth: int = Field(ge=5, le=400)
    """Of the gear that it runs with."""
    shaft_angle_deg: float = Field(90, ge=5, le=175)
    """Between the pair's axes, which must intersect."""
    mean_normal_module_mm: float | None = Field(None, ge=0.1, le=100)
    """At mid-face."""
    outer_transverse_module_mm: float | None = Field(None, ge=0.1, le=200)
    """The pitch diameter at the heel over the teeth, in place of the mean normal module."""
    outer_diametral_pitch: float | None = Field(None, ge=0.127, le=254)
    """Teeth per inch of pitch diameter at the heel, in place of a module."""
    spiral_angle_deg: float = Field(ge=0, le=60)
    """At mid-face. 0 for a Zerol gear."""
    normal_pressure_angle_deg: float = Field(ge=10, le=35)
    """At mid-face, the same on both flanks."""
    face_width_mm: Length
    """Along the pitch cone."""
    hand: Hand = "right"
    """Of this gear's spiral."""
    addendum_factor: float | None = Field(None, ge=0.5, le=1.5)
    """Half the working depth at mid-face, in mean normal modules. Assumed to be 1 if left out."""
    clearance_factor: float | None = Field(None, ge=0.05, le=0.6)
    """Between this gear's root and the mate's tip, in mean normal modules. Assumed to be 0.25 if left out."""
    profile_shift: float = Field(0, ge=-1, le=1)
    """In mean normal modules: added to this gear's addendum and taken from the mate's."""
    thickness: Thickness | None = None
    """As allowances. It is not predicted, so the result names it as not judged."""

    @model_validator(mode="after")
    def _pair_can_exist(self) -> Self:
        require_one_of(self, "mean_normal_module_mm", "outer_transverse_module_mm", "outer_diametral_pitch")
        if self.module_mm <= 0:
            raise InputError("face_width_mm", "reaches past the cone's apex at this outer module")
        cone = self.cone()
        steepest_deg = math.degrees(max(cone.pitch_angle, cone.mate_pitch_angle))
        if round(steepest_deg, 9) > 90:
            raise InputError(
                "shaft_angle_deg",
                f"gives the larger gear a pitch angle of {steepest_deg:.2f}°: it would be an internal gear, "
                "which a crown gear cannot generate",
            )
        if self.face_width_mm >= cone.distance_mm:
            raise InputError(
                "face_width_mm",
                f"must be less than the mean cone distance, {cone.distance_mm:.4g} mm: "
                "the teeth would shrink to a third of their size or less at the toe",
            )
        if min(cone.addendum_mm, cone.mate_addendum_mm) < 0:
            raise InputError("profile_shift", "is more than the addendum, so the teeth would miss the pitch cone")
        return self

    @property
    def module_mm(self) -> float:
        """The mean normal module. From the outer transverse one, mn = (met − b sin δ / z) cos β."""
        if self.mean_normal_module_mm:
            return self.mean_normal_module_mm
        outer_mm = self.outer_transverse_module_mm or MM_PER_INCH / (self.outer_diametral_pitch or 1)
        sine = math.sin(pitch_angle_rad(self.teeth, self.mate_teeth, math.radians(self.shaft_angle_deg)))
        return (outer_mm - self.face_width_mm * sine / self.teeth) * math.cos(math.radians(self.spiral_angle_deg))

    def cone(self, assumed_addendum_factor: float = USUAL_ADDENDUM_FACTOR) -> Cone:
        addendum_factor = self.addendum_factor or assumed_addendum_factor
        return Cone(
            teeth=self.teeth,
            mate_teeth=self.mate_teeth,
            shaft_angle=math.radians(self.shaft_angle_deg),
            normal_module_mm=self.module_mm,
            spiral_angle=math.radians(self.spiral_angle_deg),
            normal_pressure_angle=math.radians(self.normal_pressure_angle_deg),
            face_width_mm=self.face_width_mm,
            addendum_mm=self.module_mm * (addendum_factor + self.profile_shift),
            mate_addendum_mm=self.module_mm * (addendum_factor - self.profile_shift),
            hand=1 if self.hand == "right" else -1,
        )

    @model_validator(mode="after")
    def _thickness_is_given_as_allowances(self) -> Self:
        if self.thickness and self.thickness.allowance_um is None:
            raise InputError("thickness", "is taken only as allowance_um on a bevel gear")
        return self

    def size_limits(self) -> dict[Characteristic, Limit]:
        allowances_um = self.thickness and self.thickness.allowance_um
        return {THICKNESS: allowances_um.limit()} if allowances_um else {}

    def size(self) -> GearSize:
        return GearSize(self.teeth, self.module_mm, 2 * self.cone().radius_mm, self.face_width_mm)
