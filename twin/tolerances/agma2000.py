"""AGMA 2000-A88: flank tolerances of cylindrical gears. A higher Q is finer. The formulas are in 0.0001 in."""

from dataclasses import replace
from math import cos, radians, sqrt

from twin.base.units import MM_PER_INCH
from twin.inspection.characteristics import HELIX_TOTAL, PROFILE_TOTAL, RUNOUT, SINGLE_PITCH, Characteristic
from twin.tolerances.standard import UNCHECKED, Attested, GearSize, Limits, Standard

UM_PER_TENTH = 2.54
QUALITY_STEP = 1.4
HANDBOOK_CELLS = {RUNOUT: 70, SINGLE_PITCH: 30}


def _limits_um(size: GearSize, quality: int) -> Limits:
    teeth, pitch, face_in = size.teeth, MM_PER_INCH / size.module_mm, size.face_width_mm / MM_PER_INCH
    tenths = {
        SINGLE_PITCH: 10.5 * teeth**0.177 * pitch**-0.401 * 1.42 ** (8 - quality),
        RUNOUT: 58 * teeth**0.238 * pitch**-0.722 * QUALITY_STEP ** (8 - quality),
        PROFILE_TOTAL: 21.5 * teeth**0.154 * pitch**-0.589 * QUALITY_STEP ** (8 - quality),
        HELIX_TOTAL: (-0.00244 * quality**3 + 0.13638 * quality**2 - 2.69177 * quality + 18.956) * face_in**0.72,
    }
    return {each: round(UM_PER_TENTH * value, 1) for each, value in tenths.items()}


def _attested(size: GearSize, quality: int, characteristic: Characteristic, limit_um: float) -> Attested:
    if characteristic == PROFILE_TOTAL:
        return Attested(
            "an estimate from a recalled formula, which could not be tested", _about(limit_um, QUALITY_STEP)
        )
    if characteristic == HELIX_TOTAL:
        text = "an estimate from a recalled formula, whose coefficients agree with the standard's erratum"
        return Attested(text, _about(limit_um, sqrt(QUALITY_STEP)))
    formula = f"a recalled formula that gives all {HANDBOOK_CELLS[characteristic]} cells of a handbook's table"
    if not size.helix_angle_deg:
        return Attested(f"{formula}; {UNCHECKED}")
    # The standard may count the teeth of the virtual spur gear, z / cos³ β.
    virtual = replace(size, teeth=round(size.teeth / cos(radians(size.helix_angle_deg)) ** 3))
    text = f"an estimate for a helical gear, from {formula} for spur gears"
    return Attested(text, (limit_um, _limits_um(virtual, quality)[characteristic]))


def _about(limit_um: float, factor: float) -> tuple[float, float]:
    return round(limit_um / factor, 1), round(limit_um * factor, 1)


STANDARD = Standard(
    "AGMA 2000-A88",
    range(15, 2, -1),
    _limits_um,
    _attested,
    class_format="Q{}",
    spellings=("AGMA 2000", "AGMA 2000 A88", "ANSI/AGMA 2000", "ANSI/AGMA 2000-A88"),
    left_out=lambda size, quality: ["radial composite total", "radial composite tooth"],
    only_if_named=True,
)
