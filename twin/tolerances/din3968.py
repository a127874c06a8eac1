"""DIN 3968: acceptance limits of new single-start hobs. They bound an error; they do not measure it."""

from dataclasses import dataclass

from twin.tolerances.tables import band_index

PROVENANCE = (
    "DIN 3968's limits for new single-start hobs, from one source (a Tungaloy catalogue); "
    "not checked against the standard's own text"
)

MODULE_BANDS_MM = (0.63, 1, 1.6, 2.5, 4, 6.3, 10, 16, 25, 40)

HUB_RUNOUT_UM = {
    "AA": (5, 5, 5, 5, 5, 5, 6, 6, 8),
    "A": (5, 5, 5, 6, 8, 10, 12, 16, 20),
    "B": (6, 6, 6, 8, 10, 12, 16, 20, 25),
    "C": (10, 10, 10, 12, 16, 20, 25, 32, 40),
}
HUB_FACE_RUNOUT_UM = {
    "AA": (3, 3, 3, 3, 3, 4, 5, 5, 6),
    "A": (3, 3, 3, 5, 5, 8, 8, 10, 10),
    "B": (4, 4, 4, 6, 6, 10, 10, 12, 12),
    "C": (6, 6, 6, 10, 10, 16, 16, 20, 20),
}
GASH_SPACING_UM = {
    "AA": (10, 10, 12, 16, 20, 25, 32, 40, 50),
    "A": (12, 16, 20, 25, 32, 40, 50, 63, 80),
    "B": (25, 32, 40, 50, 63, 80, 100, 125, 160),
    "C": (50, 63, 80, 100, 125, 160, 200, 250, 315),
}
EDGE_FORM_UM = {
    "AA": (6, 6, 6, 8, 10, 12, 14, 18, 22),
    "A": (10, 11, 12, 14, 16, 20, 25, 32, 40),
    "B": (20, 22, 25, 28, 32, 40, 50, 63, 80),
    "C": (40, 45, 50, 56, 63, 80, 100, 125, 160),
}
LEAD_STEP_UM = {
    "AA": (4, 4, 4, 5, 6, 8, 10, 12, 16),
    "A": (6, 7, 8, 9, 10, 12, 16, 20, 25),
    "B": (12, 14, 16, 18, 20, 25, 32, 40, 50),
    "C": (25, 28, 32, 36, 40, 50, 63, 80, 100),
}


@dataclass(frozen=True)
class HobLimits:
    hub_runout_um: float
    hub_face_runout_um: float
    gash_spacing_um: float
    """Plus or minus."""
    edge_form_um: float
    lead_step_um: float
    """Plus or minus, from one cutting edge to the next."""


def hob_limits(accuracy_class: str | None, module_mm: float) -> HobLimits | None:
    """None for a class or a module outside the table."""
    band = band_index(MODULE_BANDS_MM, module_mm)
    if band is None or accuracy_class not in HUB_RUNOUT_UM:
        return None
    return HobLimits(
        hub_runout_um=HUB_RUNOUT_UM[accuracy_class][band],
        hub_face_runout_um=HUB_FACE_RUNOUT_UM[accuracy_class][band],
        gash_spacing_um=GASH_SPACING_UM[accuracy_class][band],
        edge_form_um=EDGE_FORM_UM[accuracy_class][band],
        lead_step_um=LEAD_STEP_UM[accuracy_class][band],
    )
