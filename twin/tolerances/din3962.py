"""DIN 3961 and 3962: flank tolerances of cylindrical gears. Sizes in mm, tolerances in µm."""

from math import hypot, inf, log, log10, sqrt

from twin.inspection.characteristics import (
    ADJACENT_PITCH,
    HELIX_FORM,
    HELIX_SLOPE,
    HELIX_TOTAL,
    PROFILE_FORM,
    PROFILE_SLOPE,
    PROFILE_TOTAL,
    RUNOUT,
    SINGLE_PITCH,
    THICKNESS_VARIATION,
    TOTAL_PITCH,
    Characteristic,
)
from twin.tolerances.standard import UNCHECKED, Attested, GearSize, Limits, Standard, band_mean
from twin.tolerances.tables import band_index

NAME = "DIN 3962"
TRANSCRIBED = f"from one transcription of the table; {UNCHECKED}"
SCANNED = f"from one scan of the table; {UNCHECKED}"
PRINTED = f"from a checker's printout; {UNCHECKED}"
TESTED = "an estimate from a recalled formula, which lies within one step of the known cells for these modules"
UNTESTED = "an estimate from a recalled formula, which could not be tested for this module"

MODULE_BANDS_MM = (1, 2, 3.55, 6, 10, 16, 25, 40, 70)
# The first band has no lower limit; 1 mm serves for its mean.
DIAMETER_BANDS_MM = (1, 10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10000)
FACE_WIDTH_BANDS_MM = (0, 20, 40, 100, inf)
_DECADE = (10, 11, 12.5, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90)
STEPS_UM = (
    *(half / 2 for half in range(2, 13)),
    *range(7, 13),
    *_DECADE[3:],
    *(step * tens for tens in (10, 100) for step in _DECADE),
)

# A row for each band of face widths, with qualities 1 to 12.
HELIX_UM = {
    HELIX_TOTAL: (
        (2.5, 3.5, 4.5, 5.5, 7, 9, 13, 18, 28, 45, 71, 110),
        (3, 4, 5, 6, 8, 10, 15, 20, 32, 50, 80, 125),
        (4, 5, 6, 8, 10, 12, 18, 25, 40, 63, 100, 160),
        (5, 6, 8, 10, 12, 16, 22, 32, 50, 80, 125, 200),
    ),
    HELIX_FORM: (
        (1.5, 2.5, 3, 3.5, 4.5, 5.5, 7, 9, 14, 25, 40, 63),
        (2, 3, 4, 5, 6, 7, 9, 12, 18, 28, 45, 71),
        (3, 4, 5, 6, 7, 9, 12, 18, 28, 45, 63, 110),
        (4, 5, 7, 8, 9, 12, 16, 25, 40, 63, 100, 160),
    ),
    HELIX_SLOPE: (
        (2, 2.5, 3, 4, 6, 8, 11, 16, 25, 36, 56, 90),
        (2, 2.5, 3.5, 4.5, 6.5, 9, 13, 18, 28, 40, 63, 100),
        (2.5, 3, 4, 5, 7, 10, 14, 20, 28, 45, 71, 110),
        (3, 3.5, 4.5, 6, 8, 11, 16, 22, 32, 50, 80, 125),
    ),
}
# The rest is known for modules 1 to 2 only, at qualities 1 to 6.
PROFILE_UM = {
    PROFILE_TOTAL: (1.5, 2, 3, 4, 6, 8),
    PROFILE_FORM: (1, 1.5, 2, 3, 4.5, 6),
    PROFILE_SLOPE: (1, 1.5, 2, 3, 4, 5),
}
# A row for each band of diameters up to 1000 mm.
PITCH_UM = {
    SINGLE_PITCH: (
        (1, 1.5, 2.5, 3, 4.5, 6),
        (1, 1.5, 2.5, 3.5, 5, 7),
        (1.5, 2, 2.5, 4, 5, 7),
        (1.5, 2, 3, 4, 5.5, 8),
        (1.5, 2, 3, 4.5, 6, 8),
        (2, 2.5, 3.5, 5, 7, 9),
    ),
    ADJACENT_PITCH: (
        (1.5, 2, 3, 4, 5.5, 8),
        (1.5, 2, 3, 4.5, 6, 9),
        (2, 2.5, 3, 5, 6, 9),
        (2, 2.5, 3.5, 5, 7, 10),
        (2, 2.5, 3.5, 5.5, 8, 10),
        (2.5, 3, 4, 6, 9, 11),
    ),
    TOTAL_PITCH: (
        (2.5, 4, 5, 7, 10, 14),
        (3.5, 5, 7, 10, 14, 18),
        (4.5, 6, 9, 14, 18, 25),
        (5, 8, 11, 16, 20, 28),
        (6, 9, 12, 18, 25, 32),
        (7, 10, 14, 20, 28, 36),
    ),
}
# By quality, for diameters from 50 to 125 mm. The profile does not depend on the diameter.
PRINTED_BAND = 2
PRINTED_UM = {
    6: {RUNOUT: 16, THICKNESS_VARIATION: 10},
    7: {PROFILE_SLOPE: 7, SINGLE_PITCH: 10, ADJACENT_PITCH: 12, TOTAL_PITCH: 32, RUNOUT: 22, THICKNESS_VARIATION: 14},
}


def estimates_um(size: GearSize, quality: int) -> Limits:
    """By the recalled formulas, at the bands' geometric means, each taken to the nearest step."""
    module = band_mean(NAME, "normal modules", size.module_mm, MODULE_BANDS_MM)
    diameter = band_mean(NAME, "reference diameters", size.diameter_mm, DIAMETER_BANDS_MM)
    form, slope = 1.5 + 0.25 * (module + 9 * sqrt(module)), 2.5 + 0.25 * (module + 3 * sqrt(module))
    quality_5_um = {
        SINGLE_PITCH: 4 + 0.315 * (module + 0.25 * sqrt(diameter)),
        ADJACENT_PITCH: 5 + 0.4 * (module + 0.25 * sqrt(diameter)),
        TOTAL_PITCH: 7.25 * diameter ** (1 / 3) / (diameter / module) ** (1 / 7),
        RUNOUT: 1.68 + 2.18 * sqrt(module) + (2.3 + 1.2 * log10(module)) * diameter**0.25,
        THICKNESS_VARIATION: 1 + 1.28 * sqrt(module) + (1.33 + 0.7 * log10(module)) * diameter**0.25,
        PROFILE_TOTAL: hypot(form, slope),
        PROFILE_FORM: form,
        PROFILE_SLOPE: slope,
    }
    factor = 1.4 ** (min(quality, 9) - 5) * 1.6 ** max(quality - 9, 0)
    return {each: _nearest_step_um(um * factor) for each, um in quality_5_um.items()}


def _nearest_step_um(value_um: float) -> float:
    return min(STEPS_UM, key=lambda step: abs(log(step / value_um)))


def _known_cells(size: GearSize, quality: int) -> dict[Characteristic, tuple[float, str]]:
    """The cells that were seen, each with where."""
    width_band = band_index(FACE_WIDTH_BANDS_MM, size.face_width_mm) or 0
    cells = {each: (rows[width_band][quality - 1], TRANSCRIBED) for each, rows in HELIX_UM.items()}
    band = band_index(DIAMETER_BANDS_MM, size.diameter_mm)
    if band is None or band_index(MODULE_BANDS_MM, size.module_mm) != 0:
        return cells
    scanned = PROFILE_UM | {each: rows[band] for each, rows in PITCH_UM.items() if band < len(rows)}
    cells |= {each: (row[quality - 1], SCANNED) for each, row in scanned.items() if quality <= len(row)}
    printed = PRINTED_UM.get(quality, {})
    return cells | {each: (um, PRINTED) for each, um in printed.items() if band == PRINTED_BAND or each in PROFILE_UM}


def _limits_um(size: GearSize, quality: int) -> Limits:
    return {**estimates_um(size, quality), **{each: um for each, (um, _) in _known_cells(size, quality).items()}}


def _attested(size: GearSize, quality: int, characteristic: Characteristic, limit_um: float) -> Attested:
    if known := _known_cells(size, quality).get(characteristic):
        return Attested(known[1])
    text, steps = (TESTED, 1) if band_index(MODULE_BANDS_MM, size.module_mm) == 0 else (UNTESTED, 2)
    step = STEPS_UM.index(limit_um)
    return Attested(text, (STEPS_UM[max(step - steps, 0)], STEPS_UM[step + steps]))


def _left_out(size: GearSize, quality: int) -> list[str]:
    return ["base pitch", "the pitch over an eighth of the teeth"]


STANDARD = Standard(
    NAME,
    range(1, 13),
    _limits_um,
    _attested,
    class_format="quality {}",
    spellings=("DIN 3961", "DIN 3961/62", "DIN 3961/3962", "DIN 3961-62", "DIN 3961-3962", "DIN 3962:1978"),
    left_out=_left_out,
    only_if_named=True,
)
