"""ISO 1328-2:1997: tolerances of the double-flank roll test. Sizes in mm, tolerances in µm."""

from math import sqrt

from twin.inspection.characteristics import RADIAL_COMPOSITE_TOOTH, RADIAL_COMPOSITE_TOTAL
from twin.tolerances.standard import UNCHECKED, GearSize, Limits, Standard, band_mean
from twin.tolerances.tables import round_tolerance_um

NAME = "ISO 1328-2:1997"
PROVENANCE = f"formulas confirmed by separate public implementations, bands from one source; {UNCHECKED}"

MODULE_BANDS_MM = (0.2, 0.5, 0.8, 1, 1.5, 2.5, 4, 6, 10)
DIAMETER_BANDS_MM = (5, 20, 50, 125, 280, 560, 1000)


def _limits_um(size: GearSize, grade: int) -> Limits:
    """The limits of grade 5 at the bands' geometric means, times √2 for each grade."""
    module = band_mean(NAME, "normal modules", size.module_mm, MODULE_BANDS_MM)
    diameter = band_mean(NAME, "reference diameters", size.diameter_mm, DIAMETER_BANDS_MM)
    grade_5_um = {
        RADIAL_COMPOSITE_TOTAL: 3.2 * module + 1.01 * sqrt(diameter) + 6.4,
        RADIAL_COMPOSITE_TOOTH: 2.96 * module + 0.01 * sqrt(diameter) + 0.8,
    }
    return {each: round_tolerance_um(value * 2 ** ((grade - 5) / 2)) for each, value in grade_5_um.items()}


# The edition of 2020 numbers its classes from 30, so a class up to 12 can only mean this one.
EDITION_1997 = Standard(NAME, range(4, 13), _limits_um, PROVENANCE, spellings=("ISO 1328-2",), only_if_named=True)
