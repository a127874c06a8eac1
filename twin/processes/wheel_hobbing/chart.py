"""Point lists for drawing the meshing of the gap's +y flank. The other flank is the same with each z negated."""

from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.worm_wheel.lines import RADII_SEARCHED, contact_lines, limit_line
from twin.geometry.worm_wheel.undercut import SingularPoints
from twin.geometry.worm_wheel.wheel import WormWheel, leg_mm

SECTIONS = 41
BORDER_POINTS = 25
CONTACT_LINES = 9
MOST_SINGULAR_POINTS = 40
DECIMALS = 3


def chart(wheel: WormWheel, singular: SingularPoints, knot_offsets_mm: Floats) -> dict[str, Any]:
    """`hob` is seen along the hob's axis, as z and the distance towards the wheel. `wheel` is z and the radius."""

    def points(offset_mm: Floats, other_mm: Floats | float) -> list[list[float]]:
        pairs = np.column_stack(np.broadcast_arrays(wheel.hand * offset_mm, other_mm))
        return (pairs.round(DECIMALS) + 0.0).tolist()  # the sum clears -0.0

    def on_hob(offset_mm: Floats, hob_radius_mm: Floats | float) -> list[list[float]]:
        return points(offset_mm, leg_mm(hob_radius_mm, offset_mm))

    def circle(hob_radius_mm: float) -> list[list[float]]:
        return on_hob(np.linspace(-1, 1, BORDER_POINTS) * min(half_mm, hob_radius_mm), hob_radius_mm)

    half_mm, cut_mm = wheel.face_width_mm / 2, wheel.offsets_mm(BORDER_POINTS)
    face_mm = np.linspace(-half_mm, half_mm, BORDER_POINTS)
    lines = [line for line in contact_lines(wheel, _travels_mm(wheel), SECTIONS) if line[0].size]
    limit_mm = limit_line(wheel, wheel.offsets_mm(SECTIONS), wheel.hob_radii_mm(RADII_SEARCHED))[:2]
    shown = _spread_out(singular.offset_mm)
    return {
        "hob": {
            "tip": circle(wheel.hob_tip_radius_mm),
            "flank_end": circle(wheel.flank_end_mm),
            "blank": points(face_mm, wheel.centre_distance_mm - wheel.blank_radius_mm(face_mm)),
            "contact_lines": [on_hob(*line) for line in lines],
            "limit_line": on_hob(*limit_mm),
            "singular_points": on_hob(singular.offset_mm[shown], singular.hob_radius_mm[shown]),
            "knots": points(knot_offsets_mm, wheel.pitch_line_mm),
        },
        "wheel": {
            "blank": points(face_mm, wheel.blank_radius_mm(face_mm)),
            "root": points(cut_mm, wheel.centre_distance_mm - leg_mm(wheel.hob_tip_radius_mm, cut_mm)),
            "contact_lines": [points(line[0], wheel.contact(*line).radius_mm) for line in lines],
            "singular_points": points(singular.offset_mm[shown], singular.radius_mm[shown]),
        },
    }


def _travels_mm(wheel: WormWheel) -> Floats:
    """Evenly through the time in which one flank is in mesh."""
    offsets_mm = wheel.offsets_mm(SECTIONS)[:, None]
    contact = wheel.contact(offsets_mm, wheel.hob_radii_mm(RADII_SEARCHED))
    travel_mm = contact.travel_mm[(contact.radius_mm <= wheel.blank_radius_mm(offsets_mm)) & ~contact.is_shadowed]
    return np.linspace(travel_mm.min(), travel_mm.max(), CONTACT_LINES + 2)[1:-1]


def _spread_out(offsets_mm: Floats) -> list[int]:
    if len(offsets_mm) <= MOST_SINGULAR_POINTS:
        return list(range(len(offsets_mm)))
    wanted_mm = np.linspace(offsets_mm[0], offsets_mm[-1], MOST_SINGULAR_POINTS)
    return np.unique(np.searchsorted(offsets_mm, wanted_mm)).tolist()
