"""How far down the flank a gear's drawing asks for a true involute, and whether a cut tooth has it."""

from dataclasses import dataclass, replace

from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import FORM_DIAMETER, UNDERCUT
from twin.parts.gear.drawing import CylindricalGear
from twin.parts.gear.mate import Mesh
from twin.parts.gear.tooth import CutTooth
from twin.tolerances.limits import Fixed, Limit

DEFAULT_UNDERCUT_FACTOR = 0.01
# Diameters are compared to a nanometre, so that a tool that just reaches the required one passes.
DIAMETER_DECIMALS = 6


@dataclass(frozen=True)
class Requirement:
    """The involute must be true from this roll to the tip."""

    roll_mm: float
    source: str

    def diameter_mm(self, gear: InvoluteGear) -> float:
        return 2 * gear.radius_at_roll_mm(self.roll_mm)


def required_involute(gear: InvoluteGear, part: CylindricalGear, mesh: Mesh | None) -> Requirement | None:
    if part.form_diameter_mm is None:
        return Requirement(mesh.lowest_roll_mm, "the mate's lowest contact") if mesh else None
    base_mm, top_mm = 2 * gear.base_radius_mm, 2 * gear.top_radius_mm
    if gear.internal and part.form_diameter_mm <= max(base_mm, top_mm):
        message = f"{part.form_diameter_mm:g} mm must be more than this internal gear's tip diameter, {top_mm:.3f} mm"
        raise InputError("part.form_diameter_mm", message)
    # The base diameter, rounded down on a drawing, still means the whole involute.
    if not gear.internal and not base_mm - 0.005 <= part.form_diameter_mm < top_mm:
        raise InputError(
            "part.form_diameter_mm",
            f"{part.form_diameter_mm:g} mm is not on the involute, which runs from the base diameter, "
            f"{base_mm:.3f} mm, to the tip at {top_mm:.3f} mm",
        )
    return Requirement(gear.roll_mm(part.form_diameter_mm / 2), "the drawing's form diameter")


def form_diameter(tooth: CutTooth, required: Requirement) -> Fixed:
    wanted_mm, found_mm = (
        round(mm, DIAMETER_DECIMALS) for mm in (required.diameter_mm(tooth.gear), 2 * tooth.form_radius_mm)
    )
    fault = f"The involute does not reach down to {required.source}."
    if tooth.gear.internal:
        limit = Limit.at_least(wanted_mm, required.source)
        return Fixed(replace(FORM_DIAMETER, limited="below"), found_mm, limit, fault=fault)
    return Fixed(FORM_DIAMETER, found_mm, Limit(wanted_mm, required.source), fault=fault)


def undercut(gear: InvoluteGear, radius_mm: float | None, required: Requirement | None) -> Fixed:
    """Of a flank that is cut away up to this radius, or not at all."""
    fault = f"The flank is cut away up to a diameter of {2 * (radius_mm or 0):.3f} mm."
    return Fixed(
        UNDERCUT, _above_base_um(gear, gear.roll_mm(radius_mm or 0)), undercut_limit(gear, required), fault=fault
    )


def undercut_limit(gear: InvoluteGear, required: Requirement | None) -> Limit:
    if required:
        return Limit(_above_base_um(gear, required.roll_mm), required.source)
    return default_undercut_limit(gear.module_mm)


def default_undercut_limit(module_mm: float) -> Limit:
    return Limit(DEFAULT_UNDERCUT_FACTOR * UM_PER_MM * module_mm, f"default of {DEFAULT_UNDERCUT_FACTOR} module")


def default_undercut_assumptions(part: CylindricalGear) -> list[Assumption]:
    """For an undercut gear."""
    if part.form_diameter_mm or part.mate or UNDERCUT.name in part.limits():
        return []
    text = (
        f"With no form diameter or mate given, undercut is allowed up to {DEFAULT_UNDERCUT_FACTOR} module "
        "above the base circle."
    )
    return [Assumption(field="part.form_diameter_mm", text=text)]


def _above_base_um(gear: InvoluteGear, roll_mm: float) -> float:
    # Written without a difference of radii, which would lose a slight undercut to rounding.
    return UM_PER_MM * roll_mm**2 / (gear.radius_at_roll_mm(roll_mm) + gear.base_radius_mm)
