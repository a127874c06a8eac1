"""GOST 3675-81: tolerances of a cylindrical worm, by its axial module. Sizes in mm, tolerances in µm."""

from twin.inspection.characteristics import AXIAL_PITCH, LEAD, PROFILE_TOTAL, Characteristic
from twin.tolerances.standard import UNCHECKED, GearSize, Limits, Standard, require_covered
from twin.tolerances.tables import band_index

NAME = "GOST 3675-81"
PROVENANCE = f"from one source, a designer's handbook; {UNCHECKED}"

MODULE_BANDS_MM = (1, 3.5, 6.3, 10, 16, 25)
# By grade, with a cell for each band that the handbook gives.
LIMITS_UM: dict[Characteristic, dict[int, tuple[float, ...]]] = {
    AXIAL_PITCH: {
        5: (4.8, 6.3, 7.5, 10),
        6: (7.5, 9, 12, 16),
        7: (12, 15, 19, 25, 34),
        8: (19, 24, 30, 40, 53),
        9: (30, 36, 48, 63, 85),
        10: (45, 56, 75, 100, 130),
    },
    PROFILE_TOTAL: {
        5: (7.1, 9, 12, 16),
        6: (11, 14, 19, 25),
        7: (18, 24, 30, 40, 56),
        8: (28, 36, 48, 63, 90),
        9: (45, 56, 75, 100, 130),
        10: (70, 90, 120, 160, 220),
    },
    # The helix over the whole thread.
    LEAD: {5: (14, 17, 22, 30), 6: (22, 28, 36, 45), 7: (34, 42, 56, 75, 100), 8: (53, 67, 90, 120, 160)},
}


def _limits_um(size: GearSize, grade: int) -> Limits:
    require_covered(NAME, "axial modules", size.module_mm, MODULE_BANDS_MM[0], MODULE_BANDS_MM[-1])
    band = band_index(MODULE_BANDS_MM, size.module_mm) or 0
    return {each: rows[grade][band] for each, rows in LIMITS_UM.items() if band < len(rows.get(grade, ()))}


def _left_out(size: GearSize, grade: int) -> list[str]:
    lead = [] if LEAD in _limits_um(size, grade) else ["lead"]
    return [*lead, "runout", "accumulated axial pitch", "the helix over one turn"]


STANDARD = Standard(
    NAME,
    range(5, 11),
    _limits_um,
    PROVENANCE,
    class_format="grade {}",
    spellings=("GOST 3675", "ГОСТ 3675", "ГОСТ 3675-81"),
    left_out=_left_out,
    only_if_named=True,
    has_more_classes=True,
)
