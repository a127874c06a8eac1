"""DIN 3967: allowances and tolerances of tooth thickness, in µm and in the normal section."""

import re

from twin.tolerances.tables import band_index

PROVENANCE = "every cell confirmed by separate public implementations; not checked against the standard's own text"

DIAMETER_BANDS_MM = (0, 10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10000)
# How far the thickest tooth lies below the nominal one, band by band.
THINNING_UM = {
    "a": (100, 135, 180, 250, 330, 450, 600, 820, 1100, 1500, 2000),
    "ab": (85, 110, 150, 200, 280, 370, 500, 680, 920, 1250, 1650),
    "b": (70, 95, 125, 170, 230, 310, 420, 560, 760, 1020, 1350),
    "bc": (58, 75, 105, 140, 190, 260, 340, 460, 620, 840, 1150),
    "c": (48, 65, 85, 115, 155, 210, 290, 390, 520, 700, 940),
    "cd": (40, 54, 70, 95, 130, 175, 240, 320, 430, 580, 780),
    "d": (33, 44, 60, 80, 110, 145, 200, 270, 360, 480, 640),
    "e": (22, 30, 40, 56, 75, 100, 135, 180, 250, 330, 450),
    "f": (10, 14, 19, 26, 35, 48, 64, 85, 115, 155, 210),
    "g": (5, 7, 9, 12, 17, 22, 30, 41, 56, 75, 100),
    "h": (0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
}
TOLERANCE_UM = {
    21: (3, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40),
    22: (5, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60),
    23: (8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100),
    24: (12, 20, 25, 30, 40, 50, 60, 80, 100, 130, 160),
    25: (20, 30, 40, 50, 60, 80, 100, 130, 160, 200, 250),
    26: (30, 50, 60, 80, 100, 130, 160, 200, 250, 300, 400),
    27: (50, 80, 100, 130, 160, 200, 250, 300, 400, 500, 600),
    28: (80, 130, 160, 200, 250, 300, 400, 500, 600, 800, 1000),
    29: (130, 200, 250, 300, 400, 500, 600, 800, 1000, 1300, 1600),
    30: (200, 300, 400, 500, 600, 800, 1000, 1300, 1600, 2000, 2400),
}


def series_of(fit: str) -> tuple[str, int]:
    """The allowance series and the tolerance series of "27cd" or "cd27". Raises `ValueError` for any other text."""
    found = re.fullmatch(r"([a-h]{1,2})([0-9]{2})|([0-9]{2})([a-h]{1,2})", "".join(fit.lower().split()))
    if found is None or (letters := found[1] or found[4]) not in THINNING_UM:
        raise ValueError(f"must be an allowance series ({', '.join(THINNING_UM)}) and a tolerance series, as in 27cd")
    if (number := int(found[2] or found[3])) not in TOLERANCE_UM:
        raise ValueError("must have a tolerance series from 21 to 30")
    return letters, number


def allowances_um(fit: str, diameter_mm: float) -> tuple[float, float]:
    """The lower and the upper allowance for a reference diameter. Raises `ValueError` beyond the tables."""
    letters, number = series_of(fit)
    if (band := band_index(DIAMETER_BANDS_MM, diameter_mm)) is None:
        raise ValueError(f"DIN 3967 ends at a diameter of {DIAMETER_BANDS_MM[-1]} mm; give the allowances themselves")
    upper_um = -THINNING_UM[letters][band]
    return upper_um - TOLERANCE_UM[number][band], upper_um
