"""An involute gear in mesh with an external one, on parallel axes. In a ring, the mate's sizes count negative."""

from math import acos, cos, pi, sin, sqrt, tan

from twin.geometry.gear import InvoluteGear, inverse_involute, involute


def tight_centre_distance_mm(gear: InvoluteGear, mate: InvoluteGear) -> float | None:
    """The centre distance without backlash, or None if the teeth are so thin that some always remains.

    It is (rb1 + rb2) / cos αwt, where inv αwt = inv αt + 2 tan αn (x1 + x2) / (z1 + z2).
    """
    shift_per_tooth = (gear.profile_shift + mate.profile_shift) / (mate.teeth + gear.sense * gear.teeth)
    working = involute(gear.transverse_pressure_angle_rad) + 2 * shift_per_tooth * tan(gear.normal_pressure_angle_rad)
    if working <= 0:
        return None
    return base_radii_mm(gear, mate) / cos(inverse_involute(working))


def base_radii_mm(gear: InvoluteGear, mate: InvoluteGear) -> float:
    """rb1 + rb2, or their difference in a ring."""
    return gear.base_radius_mm + gear.sense * mate.base_radius_mm


def normal_backlash_mm(gear: InvoluteGear, mate: InvoluteGear, centre_distance_mm: float) -> float:
    """The play between the flanks, along their normal. Negative where the pair jams.

    With the half angles ψb of the teeth on the base circles, it is
    [2 (rb1 + rb2) inv αwt + pbt − 2 rb1 ψb1 − 2 rb2 ψb2] cos βb.
    """
    bases_mm = base_radii_mm(gear, mate)
    room_mm = 2 * gear.sense * bases_mm * involute(acos(bases_mm / centre_distance_mm))
    room_mm += 2 * pi * gear.base_radius_mm / gear.teeth
    teeth_mm = sum(2 * each.base_radius_mm * each.base_half_angle_rad for each in (gear, mate))
    return (room_mm - teeth_mm) * cos(gear.base_helix_angle_rad)


def line_of_action_mm(gear: InvoluteGear, mate: InvoluteGear, centre_distance_mm: float) -> float:
    """The length of the common tangent between the two base circles."""
    return sqrt(centre_distance_mm**2 - base_radii_mm(gear, mate) ** 2)


def lowest_contact_roll_mm(gear: InvoluteGear, mate: InvoluteGear, centre_distance_mm: float) -> float:
    """The roll length where the active profile starts, at the mate's tip. Negative past the involute's start."""
    return line_of_action_mm(gear, mate, centre_distance_mm) - gear.sense * mate.roll_mm(mate.top_radius_mm)


def contact_ratio(gear: InvoluteGear, start_roll_mm: float, end_roll_mm: float) -> float:
    """The total contact ratio εα + εβ, for contact between two roll lengths, the one nearer the root first.

    εα is that path over the transverse base pitch, and εβ = b sin β / (π mn) over the gear's whole face.
    """
    base_pitch_mm = 2 * pi * gear.base_radius_mm / gear.teeth
    overlap = gear.face_width_mm * abs(sin(gear.helix_angle_rad)) / (pi * gear.module_mm)
    path_mm = gear.sense * (end_roll_mm - start_roll_mm)
    return path_mm / base_pitch_mm + overlap if path_mm > 0 else 0.0
