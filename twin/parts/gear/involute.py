"""How far down the flank a gear's drawing asks for a true involute."""

from dataclasses import dataclass

from twin.base.problems import InputError
from twin.geometry.gear import InvoluteGear
from twin.parts.gear.drawing import CylindricalGear
from twin.parts.gear.mate import Mesh


@dataclass(frozen=True)
class Requirement:
    """The involute must be true from this roll up."""

    roll_mm: float
    source: str

    def diameter_mm(self, gear: InvoluteGear) -> float:
        return 2 * gear.radius_at_roll_mm(self.roll_mm)


def required_involute(gear: InvoluteGear, part: CylindricalGear, mesh: Mesh | None) -> Requirement | None:
    if part.form_diameter_mm is None:
        return Requirement(mesh.lowest_roll_mm, "the mate's lowest contact") if mesh else None
    base_mm, top_mm = 2 * gear.base_radius_mm, 2 * gear.top_radius_mm
    # The base diameter, rounded down on a drawing, still means the whole involute.
    if not base_mm - 0.005 <= part.form_diameter_mm < top_mm:
        raise InputError(
            "part.form_diameter_mm",
            f"{part.form_diameter_mm:g} mm is not on the involute, which runs from the base diameter, "
            f"{base_mm:.3f} mm, to the tip at {top_mm:.3f} mm",
        )
    return Requirement(gear.roll_mm(part.form_diameter_mm / 2), "the drawing's form diameter")
