"""ISO 17485:2006: pitch and runout tolerances of bevel gears. Sizes in mm, tolerances in µm."""

from collections.abc import Callable, Mapping
from functools import partial

from twin.base.problems import InputError
from twin.tolerances.standard import Standard
from twin.tolerances.tables import round_tolerance_um

EDITION_2006 = "ISO 17485:2006"
PROVENANCE = "formulas from one source, seen at grade 8 only; not checked against the standard's own text"


def standards(*, teeth: int, module_mm: float, diameter_mm: float) -> dict[str, Callable[[], Standard]]:
    """For a gear of this mean normal module and tolerance diameter."""
    return {EDITION_2006: partial(_edition_2006, teeth, module_mm, diameter_mm)}


def _edition_2006(teeth: int, module: float, diameter: float) -> Standard:
    for sizes, size, least, most, unit in (
        ("tooth counts", teeth, 5, 400, ""),
        ("mean normal modules", module, 1, 50, " mm"),
        ("tolerance diameters", diameter, 5, 2500, " mm"),
    ):
        if not least <= round(size, 9) <= most:
            raise InputError(
                "part.tolerance.standard",
                f"{EDITION_2006} covers {sizes} from {least} to {most}{unit}, and this gear has {size:g}{unit}; "
                "leave out the standard and its class, and type the drawing's limits in part.tolerance.limits",
            )
    total_pitch = 0.025 * diameter + 0.3 * module + 19
    grade_4_um = {
        "single_pitch": 0.003 * diameter + 0.3 * module + 5,
        "total_pitch": total_pitch,
        "runout": 0.8 * total_pitch,
    }
    return Standard(EDITION_2006, range(2, 12), partial(_limits_um, grade_4_um), PROVENANCE)


def _limits_um(grade_4_um: Mapping[str, float], grade: int) -> dict[str, float]:
    factor = 2 ** ((grade - 4) / 2)
    return {name: round_tolerance_um(value * factor) for name, value in grade_4_um.items()}
