"""The flank form of a worm or a hob, as a job states it."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Length, Number, Spec
from twin.base.problems import InputError
from twin.geometry import helicoid

USUAL_DISC_MODULES = 40
FIELDS_OF_FORM = {
    "ZK": ("disc_diameter_mm",),
    "arc": ("arc_radius_mm", "arc_centre_mm"),
    "points": ("axial_profile_mm",),
}


class FlankForm(Spec):
    flank: Literal["ZI", "ZA", "ZN", "ZK", "arc", "points"] = "ZI"
    """Involute; straight in the axial or the normal section; ground by a conical disc; a concave arc; or points."""
    disc_diameter_mm: Length | None = None
    """Of the disc that grinds a ZK flank. Assumed to be 40 modules if left out."""
    arc_radius_mm: Length | None = None
    """Of an arc flank, in the axial section."""
    arc_centre_mm: Length | None = None
    """From the axis to that arc's centre."""
    axial_profile_mm: list[tuple[Length, Number]] | None = Field(None, min_length=4, max_length=2000)
    """For a flank of points: radius and half the thread's axial thickness, in ascending radius."""

    @model_validator(mode="after")
    def _form_has_its_fields(self) -> Self:
        for form, names in FIELDS_OF_FORM.items():
            for name in names:
                if getattr(self, name) is not None and form != self.flank:
                    raise InputError(name, f'goes only with flank = "{form}"')
                if getattr(self, name) is None and form == self.flank != "ZK":
                    raise InputError(name, f'is required with flank = "{form}"')
        for row, (inner, outer) in enumerate(pairwise(self.axial_profile_mm or ()), start=1):
            if outer[0] <= inner[0] or outer[1] >= inner[1]:
                raise InputError(
                    f"axial_profile_mm.{row}", "the radius must rise and the thickness fall, point by point"
                )
        return self

    def helicoid(
        self,
        screw: helicoid.Screw,
        normal_pressure_angle_rad: float,
        *,
        groove_depth_mm: float,
        straight_in: Literal["thread", "groove"],
    ) -> helicoid.Helicoid:
        """An arc and points bring their own pressure angle. A fault's field is relative to this model."""
        radius_mm = screw.reference_radius_mm
        if self.arc_radius_mm and self.arc_centre_mm:
            if not radius_mm < self.arc_centre_mm < radius_mm + self.arc_radius_mm:
                span = f"{radius_mm:g} and {radius_mm + self.arc_radius_mm:g} mm"
                raise InputError(
                    "arc_centre_mm", f"must lie between {span} for the arc to cross the reference cylinder"
                )
            return helicoid.circular_arc(screw, self.arc_radius_mm, self.arc_centre_mm)
        if self.axial_profile_mm:
            radii_mm, half_thicknesses_mm = zip(*self.axial_profile_mm, strict=True)
            if not radii_mm[0] < radius_mm < radii_mm[-1]:
                raise InputError("axial_profile_mm", f"must span the reference radius, {radius_mm:g} mm")
            return helicoid.through_points(screw, radii_mm, half_thicknesses_mm)
        if self.flank == "ZK":
            disc_mm = self.disc_diameter_mm or USUAL_DISC_MODULES * screw.normal_module_mm
            if disc_mm < 6 * groove_depth_mm:
                raise InputError("disc_diameter_mm", f"must be at least {6 * groove_depth_mm:.4g} mm for this groove")
            return helicoid.disc_ground(screw, normal_pressure_angle_rad, disc_mm, groove_depth_mm)
        if self.flank == "ZN":
            return helicoid.convolute(screw, normal_pressure_angle_rad, straight_in)
        return (helicoid.archimedean if self.flank == "ZA" else helicoid.involute)(screw, normal_pressure_angle_rad)
