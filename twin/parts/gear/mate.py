"""A gear in mesh with its mate: centre distance, path of contact and contact ratio."""

from dataclasses import dataclass, replace

from twin.base.problems import InputError
from twin.geometry.gear import InvoluteGear
from twin.geometry.mesh import (
    base_radii_mm,
    contact_ratio,
    line_of_action_mm,
    lowest_contact_roll_mm,
    tight_centre_distance_mm,
)
from twin.parts.gear.drawing import TALLEST_ADDENDUM_FACTOR, Mate
from twin.parts.gear.tooth import CutTooth

# In modules. A centre distance that is this much too close is a typing slip, and no design.
TIGHTNESS_REFUSED = 1
DEEPEST_FACTOR = 2 * TALLEST_ADDENDUM_FACTOR
# In modules: the most that a stub tooth stands above its datum, and is cut below it.
STUB_ADDENDUM, STUB_DEDENDUM = 0.92, 1.12


@dataclass(frozen=True)
class Mesh:
    tooth: CutTooth
    spec: Mate
    mate: InvoluteGear
    centre_distance_mm: float

    @property
    def line_mm(self) -> float:
        """The line of action, from this gear's base circle to the mate's."""
        return line_of_action_mm(self.tooth.gear, self.mate, self.centre_distance_mm)

    @property
    def reach_roll_mm(self) -> float:
        """Of the mate's tip on this gear's flank. Negative if it reaches past the base circle."""
        return lowest_contact_roll_mm(self.tooth.gear, self.mate, self.centre_distance_mm)

    @property
    def lowest_roll_mm(self) -> float:
        return max(self.reach_roll_mm, 0.0)

    @property
    def root_clearance_mm(self) -> float:
        return self.tooth.gear.sense * (self.centre_distance_mm - self.tooth.root_radius_mm) - self.mate.top_radius_mm

    def contact_ratio(self, mate_form_roll_mm: float = 0.0) -> float:
        """Over the stretch where both have an involute. The mate's ends at its base circle, if not above."""
        tooth = self.tooth
        if tooth.gear.internal:
            end_mm = max(tooth.tip_form_roll_mm, self.line_mm + mate_form_roll_mm)
            return contact_ratio(tooth.gear, min(self.lowest_roll_mm, tooth.form_roll_mm), end_mm)
        end_mm = min(tooth.tip_form_roll_mm, self.line_mm - mate_form_roll_mm)
        return contact_ratio(tooth.gear, max(self.lowest_roll_mm, tooth.form_roll_mm), end_mm)


def mesh_with(tooth: CutTooth, drawn: InvoluteGear, spec: Mate) -> Mesh:
    """`drawn` is the gear with no allowance, which gives the centre distance where none is stated."""
    mate = mate_gear(drawn, spec, _usual_addendum_mm(tooth, drawn))
    distance_mm = _centre_distance_mm(drawn, mate, spec.centre_distance_mm, tight_centre_distance_mm(drawn, mate))
    mesh = Mesh(tooth, spec, mate, distance_mm)
    if drawn.sense * (mesh.reach_roll_mm - drawn.roll_mm(drawn.top_radius_mm)) >= 0:
        raise InputError(
            "part.mate.centre_distance_mm" if spec.centre_distance_mm else "part.mate.tip_diameter_mm",
            f"the involutes would not touch, with a centre distance of {distance_mm:.3f} mm "
            f"and the mate's tip at {2 * mate.top_radius_mm:.3f} mm",
        )
    return mesh


def _usual_addendum_mm(tooth: CutTooth, drawn: InvoluteGear) -> float:
    """Of a mate whose tip is not given. Stub teeth run with stub teeth."""
    addendum_mm, module_mm = drawn.sense * (drawn.tip_radius_mm - drawn.datum_radius_mm), drawn.module_mm
    dedendum_mm = drawn.sense * (tooth.gear.datum_radius_mm - tooth.root_radius_mm)
    is_stub = 0 < addendum_mm <= STUB_ADDENDUM * module_mm and dedendum_mm <= STUB_DEDENDUM * module_mm
    return addendum_mm if is_stub else module_mm


def mate_gear(gear: InvoluteGear, spec: Mate, usual_addendum_mm: float) -> InvoluteGear:
    if gear.internal and spec.teeth >= gear.teeth:
        raise InputError("part.mate.teeth", f"must be fewer than the internal gear's {gear.teeth} teeth")
    helix_rad = -gear.sense * gear.helix_angle_rad
    mate = replace(gear, teeth=spec.teeth, profile_shift=spec.profile_shift, helix_angle_rad=helix_rad, internal=False)
    usual_tip_mm = mate.datum_radius_mm + usual_addendum_mm
    mate = replace(mate, tip_radius_mm=spec.tip_diameter_mm / 2 if spec.tip_diameter_mm else usual_tip_mm)
    if mate.base_half_angle_rad <= 0 or (not spec.tip_diameter_mm and usual_tip_mm <= mate.base_radius_mm):
        raise InputError("part.mate.profile_shift", f"{spec.profile_shift:g} leaves the mate no involute")
    if not mate.base_radius_mm < mate.tip_radius_mm <= mate.datum_radius_mm + TALLEST_ADDENDUM_FACTOR * gear.module_mm:
        raise InputError(
            "part.mate.tip_diameter_mm",
            f"{2 * mate.tip_radius_mm:g} mm does not suit a mate with a base diameter of "
            f"{2 * mate.base_radius_mm:.3f} mm: the usual tip diameter is {2 * usual_tip_mm:.3f} mm",
        )
    if (
        spec.root_diameter_mm
        and not 0 < mate.tip_radius_mm - spec.root_diameter_mm / 2 < DEEPEST_FACTOR * gear.module_mm
    ):
        raise InputError(
            "part.mate.root_diameter_mm",
            f"{spec.root_diameter_mm:g} mm does not suit a mate with a tip diameter of {2 * mate.tip_radius_mm:.3f} mm",
        )
    return mate


def _centre_distance_mm(
    gear: InvoluteGear, mate: InvoluteGear, stated_mm: float | None, tight_mm: float | None
) -> float:
    if stated_mm is None:
        if tight_mm is None:
            too = "high for the pair to mesh" if gear.internal else "low to mesh without backlash"
            raise InputError("part.mate.profile_shift", f"the two shifts are too {too}")
        return tight_mm
    base_circles_mm = base_radii_mm(gear, mate)
    if gear.internal:
        if not base_circles_mm < stated_mm < (tight_mm or base_circles_mm) + TIGHTNESS_REFUSED * gear.module_mm:
            message = f"{stated_mm:g} mm is far from these gears' tight mesh at {tight_mm or base_circles_mm:.3f} mm"
            raise InputError("part.mate.centre_distance_mm", message)
        return stated_mm
    if stated_mm <= max(base_circles_mm, (tight_mm or 0) - TIGHTNESS_REFUSED * gear.module_mm):
        raise InputError(
            "part.mate.centre_distance_mm",
            f"{stated_mm:g} mm is too close: these gears need at least {tight_mm or base_circles_mm:.3f} mm",
        )
    return stated_mm
