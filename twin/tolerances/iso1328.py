"""ISO 1328-1, editions of 2013 and 1995: flank tolerances of cylindrical gears. Sizes in mm, tolerances in µm."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import hypot, sqrt

from twin.base.problems import InputError
from twin.tolerances.standard import Standard
from twin.tolerances.tables import band_index, round_tolerance_um

EDITION_2013 = "ISO 1328-1:2013"
EDITION_1995 = "ISO 1328-1:1995"
PROVENANCE = "formulas confirmed by separate public implementations; not checked against the standard's own text"

DIAMETER_BANDS_MM = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10000)
MODULE_BANDS_MM = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
FACE_WIDTH_BANDS_MM = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)


def standards(
    *, teeth: int, module_mm: float, diameter_mm: float, face_width_mm: float, helix_angle_deg: float
) -> dict[str, Callable[[], Standard]]:
    """Both editions for a gear of this normal module and reference diameter, the current one first."""
    return {
        EDITION_2013: partial(_edition_2013, teeth, module_mm, diameter_mm, face_width_mm, abs(helix_angle_deg)),
        EDITION_1995: partial(_edition_1995, module_mm, diameter_mm, face_width_mm),
    }


def _edition_2013(teeth: int, module: float, diameter: float, face_width: float, helix_angle_deg: float) -> Standard:
    _band(EDITION_2013, "tooth counts", teeth, (5, 1000), "")
    _band(EDITION_2013, "normal modules", module, (0.5, 70))
    _band(EDITION_2013, "reference diameters", diameter, (5, 15000))
    _band(EDITION_2013, "face widths", face_width, (4, 1200))
    _band(EDITION_2013, "helix angles", helix_angle_deg, (0, 45), "°")

    total_pitch = 0.002 * diameter + 0.55 * sqrt(diameter) + 0.7 * module + 12
    profile_form = 0.55 * module + 5
    profile_slope = 0.4 * module + 0.001 * diameter + 4
    helix_form = 0.07 * sqrt(diameter) + 0.45 * sqrt(face_width) + 4
    helix_slope = 0.05 * sqrt(diameter) + 0.35 * sqrt(face_width) + 4
    class_5_um = {
        "single_pitch": 0.001 * diameter + 0.4 * module + 5,
        "total_pitch": total_pitch,
        "runout": 0.9 * total_pitch,
        "profile_total": hypot(profile_form, profile_slope),
        "profile_form": profile_form,
        "profile_slope": profile_slope,
        "helix_total": hypot(helix_form, helix_slope),
        "helix_form": helix_form,
        "helix_slope": helix_slope,
    }
    return Standard(EDITION_2013, range(1, 12), partial(_limits_um, class_5_um), PROVENANCE)


def _edition_1995(actual_module: float, actual_diameter: float, actual_face_width: float) -> Standard:
    module = _band(EDITION_1995, "normal modules", actual_module, MODULE_BANDS_MM)
    diameter = _band(EDITION_1995, "reference diameters", actual_diameter, DIAMETER_BANDS_MM)
    face_width = _band(EDITION_1995, "face widths", actual_face_width, FACE_WIDTH_BANDS_MM)

    total_pitch = 0.3 * module + 1.25 * sqrt(diameter) + 7
    helix_form_or_slope = 0.07 * sqrt(diameter) + 0.45 * sqrt(face_width) + 3
    class_5_um = {
        "single_pitch": 0.3 * (module + 0.4 * sqrt(diameter)) + 4,
        "total_pitch": total_pitch,
        "runout": 0.8 * total_pitch,
        "profile_total": 3.2 * sqrt(module) + 0.22 * sqrt(diameter) + 0.7,
        "profile_form": 2.5 * sqrt(module) + 0.17 * sqrt(diameter) + 0.5,
        "profile_slope": 2 * sqrt(module) + 0.14 * sqrt(diameter) + 0.5,
        "helix_total": 0.1 * sqrt(diameter) + 0.63 * sqrt(face_width) + 4.2,
        "helix_form": helix_form_or_slope,
        "helix_slope": helix_form_or_slope,
    }
    return Standard(EDITION_1995, range(13), partial(_limits_um, class_5_um), PROVENANCE)


def _limits_um(class_5_um: Mapping[str, float], accuracy_class: int) -> dict[str, float]:
    factor = 2 ** ((accuracy_class - 5) / 2)
    return {name: round_tolerance_um(value * factor) for name, value in class_5_um.items()}


def _band(edition: str, sizes: str, size: float, limits: Sequence[float], unit: str = " mm") -> float:
    """The geometric mean of the band that holds the size, which is refused if none does."""
    band = band_index(limits, size)
    if band is None:
        raise InputError(
            "part.tolerance.standard",
            f"{edition} covers {sizes} from {limits[0]:g} to {limits[-1]:g}{unit}, and this gear has {size:g}{unit}; "
            "leave out the standard and its class, and type the drawing's limits in part.tolerance.limits",
        )
    return sqrt(limits[band] * limits[band + 1])
