"""ISO 1328-1, editions of 2013 and 1995: flank tolerances of cylindrical gears. Sizes in mm, tolerances in µm."""

from math import hypot, sqrt

from twin.inspection.characteristics import (
    HELIX_FORM,
    HELIX_SLOPE,
    HELIX_TOTAL,
    PROFILE_FORM,
    PROFILE_SLOPE,
    PROFILE_TOTAL,
    RUNOUT,
    SINGLE_PITCH,
    TOTAL_PITCH,
)
from twin.tolerances.standard import UNCHECKED, GearSize, Limits, Standard, band_mean, require_covered
from twin.tolerances.tables import round_tolerance_um

NAME_2013 = "ISO 1328-1:2013"
NAME_1995 = "ISO 1328-1:1995"
PROVENANCE = f"formulas confirmed by separate public implementations; {UNCHECKED}"

DIAMETER_BANDS_MM = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10000)
MODULE_BANDS_MM = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
FACE_WIDTH_BANDS_MM = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)


def _limits_2013_um(size: GearSize, grade: int) -> Limits:
    """From the gear's own sizes."""
    module, diameter, face_width = size.module_mm, size.diameter_mm, size.face_width_mm
    require_covered(NAME_2013, "tooth counts", size.teeth, 5, 1000, "")
    require_covered(NAME_2013, "normal modules", module, 0.5, 70)
    require_covered(NAME_2013, "reference diameters", diameter, 5, 15000)
    require_covered(NAME_2013, "face widths", face_width, 4, 1200)
    require_covered(NAME_2013, "helix angles", abs(size.helix_angle_deg), 0, 45, "°")
    total_pitch = 0.002 * diameter + 0.55 * sqrt(diameter) + 0.7 * module + 12
    profile_form = 0.55 * module + 5
    profile_slope = 0.4 * module + 0.001 * diameter + 4
    helix_form = 0.07 * sqrt(diameter) + 0.45 * sqrt(face_width) + 4
    helix_slope = 0.05 * sqrt(diameter) + 0.35 * sqrt(face_width) + 4
    class_5_um = {
        SINGLE_PITCH: 0.001 * diameter + 0.4 * module + 5,
        TOTAL_PITCH: total_pitch,
        RUNOUT: 0.9 * total_pitch,
        PROFILE_TOTAL: hypot(profile_form, profile_slope),
        PROFILE_FORM: profile_form,
        PROFILE_SLOPE: profile_slope,
        HELIX_TOTAL: hypot(helix_form, helix_slope),
        HELIX_FORM: helix_form,
        HELIX_SLOPE: helix_slope,
    }
    return _of_class(class_5_um, grade)


def _limits_1995_um(size: GearSize, grade: int) -> Limits:
    """From the geometric means of the bands that hold the gear's sizes."""
    module = band_mean(NAME_1995, "normal modules", size.module_mm, MODULE_BANDS_MM)
    diameter = band_mean(NAME_1995, "reference diameters", size.diameter_mm, DIAMETER_BANDS_MM)
    face_width = band_mean(NAME_1995, "face widths", size.face_width_mm, FACE_WIDTH_BANDS_MM)
    total_pitch = 0.3 * module + 1.25 * sqrt(diameter) + 7
    helix_form_or_slope = 0.07 * sqrt(diameter) + 0.45 * sqrt(face_width) + 3
    class_5_um = {
        SINGLE_PITCH: 0.3 * (module + 0.4 * sqrt(diameter)) + 4,
        TOTAL_PITCH: total_pitch,
        RUNOUT: 0.8 * total_pitch,
        PROFILE_TOTAL: 3.2 * sqrt(module) + 0.22 * sqrt(diameter) + 0.7,
        PROFILE_FORM: 2.5 * sqrt(module) + 0.17 * sqrt(diameter) + 0.5,
        PROFILE_SLOPE: 2 * sqrt(module) + 0.14 * sqrt(diameter) + 0.5,
        HELIX_TOTAL: 0.1 * sqrt(diameter) + 0.63 * sqrt(face_width) + 4.2,
        HELIX_FORM: helix_form_or_slope,
        HELIX_SLOPE: helix_form_or_slope,
    }
    return _of_class(class_5_um, grade)


def _of_class(class_5_um: Limits, grade: int) -> Limits:
    """The limits of class 5, times √2 for each class."""
    return {each: round_tolerance_um(value * 2 ** ((grade - 5) / 2)) for each, value in class_5_um.items()}


EDITION_2013 = Standard(NAME_2013, range(1, 12), _limits_2013_um, PROVENANCE)
EDITION_1995 = Standard(NAME_1995, range(13), _limits_1995_um, PROVENANCE)
