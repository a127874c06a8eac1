"""How large a hob's unmeasured errors may be, going by its class."""

import math

from twin.base.units import RAD_PER_ARCMIN, UM_PER_MM
from twin.errors.owner import Bound
from twin.machines.hob.specs import Hob
from twin.tolerances import din3968

ASSUMED_CLASS = "A"
TABLE_MODULES_MM = (0.63, 40)


def hob_bounds(hob: Hob) -> dict[str, Bound]:
    """Bounds on the errors of a hob and its mounting, by DIN 3968. Those that it does not limit are scaled from it."""
    grade = hob.accuracy_class or ASSUMED_CLASS
    module_mm = min(max(hob.module_mm, TABLE_MODULES_MM[0]), TABLE_MODULES_MM[1])
    limits = din3968.hob_limits(grade, module_mm)
    assert limits is not None
    table = f"DIN 3968 class {grade}"
    scaled = f"an estimate from {table}" + ("" if hob.accuracy_class else ", as the hob states no class")
    applies = hob.accuracy_class and hob.starts == 1 and module_mm == hob.module_mm
    limited = f"the limit of {table} (by one source)" if applies else scaled
    edge_length_um = 2 * hob.module_mm * UM_PER_MM / math.cos(math.radians(hob.normal_pressure_angle_deg))
    return {
        "edge_form_um": Bound(limits.edge_form_um, limited),
        "lead_step_um": Bound(limits.lead_step_um, limited),
        "gash_spacing_um": Bound(limits.gash_spacing_um, limited),
        "pressure_angle_error_arcmin": Bound(limits.edge_form_um / 2 / edge_length_um / RAD_PER_ARCMIN, scaled),
        "lead_error_um": Bound(limits.lead_step_um / 2, scaled),
        "lead_wave_um": Bound(limits.lead_step_um, scaled),
        "start_spacing_um": Bound(limits.lead_step_um, scaled),
        "rake_error_um": Bound(limits.gash_spacing_um, scaled),
        # Half of a hub's runout is amplitude, and the arbor is taken to add as much again.
        "hob_eccentricity_um": Bound(limits.hub_runout_um, scaled),
        "hob_wobble_um": Bound(limits.hub_face_runout_um, scaled),
    }
