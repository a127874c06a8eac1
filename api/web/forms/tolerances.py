"""The standards and the limits that a form offers for each kind of part."""

from twin.formats.tables.quantities import CHARACTERISTICS
from twin.tolerances import iso1328, iso17485

PITCH = ("single_pitch", "total_pitch", "runout")
PROFILE = ("profile_total", "profile_form", "profile_slope")
HELIX = ("helix_total", "helix_form", "helix_slope")
CYLINDRICAL = (iso1328.EDITION_2013, iso1328.EDITION_1995)

OFFERED: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "cylindrical_gear": (CYLINDRICAL, (*PITCH, *PROFILE, *HELIX, "undercut")),
    "spiral_bevel_gear": ((iso17485.EDITION_2006,), (*PITCH, *PROFILE)),
    "worm": ((), ("axial_pitch", "lead", "runout", *PROFILE)),
    "worm_wheel": ((), (*PITCH, *PROFILE, "undercut")),
    "roller_screw": ((), ("static_load", "contact_load", "contact_overhang")),
}
FOR_ANY_OTHER = ((*CYLINDRICAL, iso17485.EDITION_2006), tuple(sorted(name[:-3] for name in CHARACTERISTICS)))
UNITS = {name.removesuffix("_um"): "µm" for name in CHARACTERISTICS} | {
    "mate_interference": "µm",
    "static_load": "N",
    "contact_load": "N",
    "contact_overhang": "mm",
    "form_diameter": "mm",
    "pointed_tip": "mm",
}


def standards_and_limits(part_kind: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return OFFERED.get(part_kind, FOR_ANY_OTHER)
