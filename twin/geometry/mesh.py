"""Two external involute gears in mesh on parallel axes."""

from math import cos, pi, sin, sqrt, tan

from twin.geometry.gear import InvoluteGear, inverse_involute, involute


def tight_centre_distance_mm(gear: InvoluteGear, mate: InvoluteGear) -> float | None:
    """The centre distance without backlash, or None if the teeth are so thin that some always remains.

    It is (rb1 + rb2) / cos αwt, where inv αwt = inv αt + 2 tan αn (x1 + x2) / (z1 + z2).
    """
    shift_per_tooth = (gear.profile_shift + mate.profile_shift) / (gear.teeth + mate.teeth)
    working = involute(gear.transverse_pressure_angle_rad) + 2 * shift_per_tooth * tan(gear.normal_pressure_angle_rad)
    if working <= 0:
        return None
    return (gear.base_radius_mm + mate.base_radius_mm) / cos(inverse_involute(working))


def lowest_contact_roll_mm(gear: InvoluteGear, mate: InvoluteGear, centre_distance_mm: float) -> float:
    """The roll length where the active profile starts, at the mate's tip. Negative past the involute's start."""
    between_base_circles_mm = sqrt(centre_distance_mm**2 - (gear.base_radius_mm + mate.base_radius_mm) ** 2)
    return between_base_circles_mm - mate.roll_mm(mate.top_radius_mm)


def contact_ratio(gear: InvoluteGear, start_roll_mm: float) -> float:
    """The total contact ratio εα + εβ, for contact from `start_roll_mm` to the top of the tooth.

    εα is that path over the transverse base pitch, and εβ = b sin β / (π mn) over the gear's whole face.
    """
    base_pitch_mm = 2 * pi * gear.base_radius_mm / gear.teeth
    overlap = gear.face_width_mm * abs(sin(gear.helix_angle_rad)) / (pi * gear.module_mm)
    return (gear.roll_mm(gear.top_radius_mm) - start_roll_mm) / base_pitch_mm + overlap
