"""ISO 17485:2006: pitch and runout tolerances of bevel gears. Sizes in mm, tolerances in µm."""

from twin.inspection.characteristics import RUNOUT, SINGLE_PITCH, TOTAL_PITCH
from twin.tolerances.standard import UNCHECKED, GearSize, Limits, Standard, require_covered
from twin.tolerances.tables import round_tolerance_um

NAME = "ISO 17485:2006"
PROVENANCE = f"formulas from one source, seen at grade 8 only; {UNCHECKED}"


def _limits_um(size: GearSize, grade: int) -> Limits:
    """The limits of grade 4, times √2 for each grade."""
    module, diameter = size.module_mm, size.diameter_mm
    require_covered(NAME, "tooth counts", size.teeth, 5, 400, "")
    require_covered(NAME, "mean normal modules", module, 1, 50)
    require_covered(NAME, "tolerance diameters", diameter, 5, 2500)
    total_pitch = 0.025 * diameter + 0.3 * module + 19
    grade_4_um = {
        SINGLE_PITCH: 0.003 * diameter + 0.3 * module + 5,
        TOTAL_PITCH: total_pitch,
        RUNOUT: 0.8 * total_pitch,
    }
    return {each: round_tolerance_um(value * 2 ** ((grade - 4) / 2)) for each, value in grade_4_um.items()}


EDITION_2006 = Standard(NAME, range(2, 12), _limits_um, PROVENANCE)
