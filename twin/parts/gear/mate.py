"""A gear in mesh with its mate: centre distance, lowest point of contact and contact ratio."""

from dataclasses import dataclass, replace

from twin.base.problems import InputError
from twin.geometry.gear import InvoluteGear
from twin.geometry.mesh import contact_ratio, lowest_contact_roll_mm, tight_centre_distance_mm
from twin.parts.gear.drawing import TALLEST_ADDENDUM_FACTOR, Mate
from twin.parts.gear.tooth import CutTooth

# In modules of centre distance. Drawings round their shifts, and often leave out the thinning that gives backlash.
TIGHTNESS_IGNORED = 0.002
TIGHTNESS_REFUSED = 0.1


@dataclass(frozen=True)
class Mesh:
    centre_distance_mm: float
    lowest_roll_mm: float
    """Of the mate's tip on this gear's flank; zero if it reaches past the base circle."""
    contact_ratio: float
    warnings: list[str]


def mesh_with(cut: CutTooth, spec: Mate) -> Mesh:
    gear = cut.gear
    mate = mate_gear(gear, spec)
    tight_mm = tight_centre_distance_mm(gear, mate)
    distance_mm = _centre_distance_mm(gear, mate, spec.centre_distance_mm, tight_mm)
    overlap_mm = cut.root_radius_mm + mate.top_radius_mm - distance_mm
    if overlap_mm > 1e-6 * gear.module_mm:
        raise InputError(
            "part.mate.tip_diameter_mm",
            f"the mate's tip, at {2 * mate.top_radius_mm:.3f} mm, would run {overlap_mm:.3f} mm into this gear's root",
        )
    lowest_roll_mm = lowest_contact_roll_mm(gear, mate, distance_mm)
    if lowest_roll_mm >= gear.roll_mm(gear.top_radius_mm):
        raise InputError(
            "part.mate.centre_distance_mm" if spec.centre_distance_mm else "part.mate.tip_diameter_mm",
            f"the involutes would not touch, with a centre distance of {distance_mm:.3f} mm "
            f"and the mate's tip at {2 * mate.top_radius_mm:.3f} mm",
        )

    ratio = contact_ratio(gear, max(lowest_roll_mm, cut.form_roll_mm))
    warnings = []
    if tight_mm is not None and distance_mm < tight_mm - TIGHTNESS_IGNORED * gear.module_mm:
        warnings.append(f"With these profile shifts the pair jams below a centre distance of {tight_mm:.3f} mm.")
    if lowest_roll_mm < 0:
        warnings.append(
            "The mate's tip reaches past the start of this gear's involute, which no hob can put right: "
            "raise this gear's profile shift, or shorten the mate's tip."
        )
    if ratio < 1:
        warnings.append(f"The contact ratio with the mate is only {ratio:.2f}; below 1 the pair cannot run evenly.")
    return Mesh(distance_mm, max(lowest_roll_mm, 0.0), ratio, warnings)


def mate_gear(gear: InvoluteGear, spec: Mate) -> InvoluteGear:
    mate = replace(gear, teeth=spec.teeth, profile_shift=spec.profile_shift, helix_angle_rad=-gear.helix_angle_rad)
    usual_tip_mm = mate.datum_radius_mm + gear.module_mm
    mate = replace(mate, tip_radius_mm=spec.tip_diameter_mm / 2 if spec.tip_diameter_mm else usual_tip_mm)
    if mate.base_half_angle_rad <= 0 or (not spec.tip_diameter_mm and usual_tip_mm <= mate.base_radius_mm):
        raise InputError("part.mate.profile_shift", f"{spec.profile_shift:g} leaves the mate no involute")
    if not mate.base_radius_mm < mate.tip_radius_mm <= mate.datum_radius_mm + TALLEST_ADDENDUM_FACTOR * gear.module_mm:
        raise InputError(
            "part.mate.tip_diameter_mm",
            f"{2 * mate.tip_radius_mm:g} mm does not suit a mate with a base diameter of "
            f"{2 * mate.base_radius_mm:.3f} mm: the usual tip diameter is {2 * usual_tip_mm:.3f} mm",
        )
    return mate


def _centre_distance_mm(
    gear: InvoluteGear, mate: InvoluteGear, stated_mm: float | None, tight_mm: float | None
) -> float:
    if stated_mm is None:
        if tight_mm is None:
            raise InputError("part.mate.profile_shift", "the two shifts are too low to mesh without backlash")
        return tight_mm
    base_circles_mm = gear.base_radius_mm + mate.base_radius_mm
    if stated_mm <= max(base_circles_mm, (tight_mm or 0) - TIGHTNESS_REFUSED * gear.module_mm):
        raise InputError(
            "part.mate.centre_distance_mm",
            f"{stated_mm:g} mm is too close: these gears need at least {tight_mm or base_circles_mm:.3f} mm",
        )
    return stated_mm
