"""Two external involute gears in mesh on parallel axes."""

from math import cos, pi, sin, sqrt, tan

from twin.geometry.gear import InvoluteGear, inverse_involute, involute


def tight_centre_distance_mm(gear: InvoluteGear, mate: InvoluteGear) -> float | None:
    """The distance that leaves no backlash. None if the teeth are so thin that some remains at any distance."""
    shift_per_tooth = (gear.profile_shift + mate.profile_shift) / (gear.teeth + mate.teeth)
    working = involute(gear.transverse_pressure_angle_rad) + 2 * shift_per_tooth * tan(gear.normal_pressure_angle_rad)
    if working <= 0:
        return None
    return (gear.base_radius_mm + mate.base_radius_mm) / cos(inverse_involute(working))


def lowest_contact_roll_mm(gear: InvoluteGear, mate: InvoluteGear, centre_distance_mm: float) -> float:
    """Where the mate's tip meets the gear's flank. Negative if it reaches past the involute's start."""
    between_base_circles_mm = sqrt(centre_distance_mm**2 - (gear.base_radius_mm + mate.base_radius_mm) ** 2)
    return between_base_circles_mm - mate.roll_mm(mate.top_radius_mm)


def contact_ratio(gear: InvoluteGear, start_roll_mm: float) -> float:
    """Transverse plus overlap, for contact from `start_roll_mm` to the top of the tooth, over the gear's whole face."""
    base_pitch_mm = 2 * pi * gear.base_radius_mm / gear.teeth
    overlap = gear.face_width_mm * abs(sin(gear.helix_angle_rad)) / (pi * gear.module_mm)
    return (gear.roll_mm(gear.top_radius_mm) - start_roll_mm) / base_pitch_mm + overlap
