"""How large a gear's unmeasured errors may be, going by its accuracy grade. These are estimates."""

from functools import lru_cache

from twin.inspection.characteristics import PROFILE_TOTAL, SINGLE_PITCH, TOTAL_PITCH
from twin.machines.trains.train import Member, Mesh
from twin.tolerances import iso1328
from twin.tolerances.standard import GearSize

ASSUMED_GRADE = 7


def grade_bounds_um(member: Member, mesh: Mesh) -> tuple[float, float]:
    """Once per turn and once per tooth, from the ISO 1328-1:2013 limits of a spur gear of that size."""
    gear = member.gear
    # A worm's errors act on its wheel's pitch circle, and one of its turns is about one pitch.
    teeth = max(mesh.driver.teeth, mesh.driven.teeth) if gear.kind == "worm" else member.teeth
    total_um, single_um, profile_um = _limits_um(teeth, gear.module_mm or 1, gear.grade or ASSUMED_GRADE)
    return (single_um, profile_um) if gear.kind == "worm" else (total_um, single_um + profile_um)


@lru_cache(maxsize=4096)
def _limits_um(teeth: int, module_mm: float, grade: int) -> tuple[float, float, float]:
    # Beyond the standard's range its nearest size serves, as this is an estimate anyway.
    teeth, module_mm = min(max(teeth, 10), 1000), min(max(module_mm, 0.5), 70)
    size = GearSize(teeth, module_mm, min(teeth * module_mm, 15_000), face_width_mm=20)
    limits_um = iso1328.EDITION_2013.limits_um(size, grade)
    return limits_um[TOTAL_PITCH], limits_um[SINGLE_PITCH], limits_um[PROFILE_TOTAL]
