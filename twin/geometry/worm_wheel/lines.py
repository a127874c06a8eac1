"""Curves of a worm wheel's meshing: contact lines, knots, the limit line, and the flank that survives.

The names follow Balajti, "Determination of Undercutting Avoidance for Designing the Production Technology of Worm Gear
Drives with a Curved Profile".
"""

import math
from collections.abc import Callable

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import ConvergenceError
from twin.geometry.worm_wheel.wheel import Contact, Mask, WormWheel, leg_mm

HALVINGS = 36
RADII_SEARCHED = 97
KNOT_SEARCH_POINTS = 801
FARTHEST_KNOT_DEG = 89


def last_holding(holds: Callable[[Floats], Mask], inside: Floats, outside: Floats, halvings: int = HALVINGS) -> Floats:
    """Bisect many brackets at once, and return the ends at which the condition still holds."""
    for _ in range(halvings):
        middle = (inside + outside) / 2
        is_inside = holds(middle)
        inside, outside = np.where(is_inside, middle, inside), np.where(is_inside, outside, middle)
    return inside


def require_finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise ConvergenceError("the meshing equation has no finite value on part of the hob's flank")
    return values


def knot_offsets_mm(wheel: WormWheel) -> Floats:
    """The offsets of the knots, through which every contact line passes as seen along the hob's axis.

    They lie where the flank, continued beyond the thread, is square to the pitch line, and come by ascending radius.
    """
    flank, line_mm = wheel.flank, wheel.pitch_line_mm
    nearest_mm = leg_mm(flank.least_radius_mm * (1 + 1e-9), line_mm)
    farthest_mm = leg_mm(flank.greatest_radius_mm * (1 - 1e-9), line_mm)
    if line_mm <= 0 or farthest_mm <= nearest_mm:
        return np.empty(0)
    last_rad = min(math.atan2(farthest_mm, line_mm), math.radians(FARTHEST_KNOT_DEG))
    angles_rad = np.linspace(math.atan2(nearest_mm, line_mm), last_rad, KNOT_SEARCH_POINTS)
    grid_mm = np.outer([-1, 1], line_mm * np.tan(angles_rad))

    def overhangs(offset_mm: Floats) -> Mask:
        return require_finite(wheel.contact(offset_mm, np.hypot(offset_mm, line_mm)).slope) > 0

    signs = overhangs(grid_mm)
    row, step = np.nonzero(signs[:, 1:] != signs[:, :-1])
    found_mm = last_holding(lambda at: overhangs(at) == signs[row, step], grid_mm[row, step], grid_mm[row, step + 1])
    return found_mm[np.argsort(np.abs(found_mm))]


def limit_line(wheel: WormWheel, offsets_mm: Floats, radii_mm: Floats) -> tuple[Floats, Floats, Mask]:
    """The hob's points that generate singular points, in the blank or not, bracketed by the ascending `radii_mm`.

    Gives their offsets, their radii on the hob, and whether the regular flank lies towards the hob's root.
    """

    def sign(contact: Contact) -> Mask:
        # The slope's cube clears the pole where the section is square to the pitch line.
        return require_finite(contact.regularity_mm * contact.slope**3) < 0

    signs = sign(wheel.contact(offsets_mm[:, None], radii_mm))
    reaches = radii_mm[:-1] > np.abs(offsets_mm[:, None])
    row, step = np.nonzero((signs[:, 1:] != signs[:, :-1]) & reaches)
    offset_mm, below = offsets_mm[row], signs[row, step]
    hob_mm = last_holding(lambda at: sign(wheel.contact(offset_mm, at)) == below, radii_mm[step], radii_mm[step + 1])
    found = wheel.contact(offset_mm, hob_mm)
    real = ~found.is_shadowed
    return offset_mm[real], hob_mm[real], (below == (found.slope < 0))[real]


def contact_lines(wheel: WormWheel, travels_mm: Floats, sections: int) -> list[tuple[Floats, Floats]]:
    """The contact line for each travel of the thread: its offsets and hob radii within the blank."""
    offsets_mm, radii_mm = wheel.offsets_mm(sections), wheel.hob_radii_mm(RADII_SEARCHED)

    def is_ahead(contact: Contact, travel_mm: Floats) -> Mask:
        return (contact.travel_mm - travel_mm) * contact.slope > 0

    signs = is_ahead(wheel.contact(offsets_mm[:, None], radii_mm), travels_mm[:, None, None])
    line, row, step = np.nonzero(signs[..., 1:] != signs[..., :-1])
    offset_mm, travel_mm, below = offsets_mm[row], travels_mm[line], signs[line, row, step]
    hob_mm = last_holding(
        lambda at: is_ahead(wheel.contact(offset_mm, at), travel_mm) == below, radii_mm[step], radii_mm[step + 1]
    )
    found = wheel.contact(offset_mm, hob_mm)
    real = (found.radius_mm <= wheel.blank_radius_mm(offset_mm)) & ~found.is_shadowed
    return [(offset_mm[real & (line == at)], hob_mm[real & (line == at)]) for at in range(len(travels_mm))]


def survives(wheel: WormWheel, offset_mm: Floats | float, hob_radius_mm: Floats) -> Mask:
    """Whether the point that the hob's flank generates is on the finished wheel."""
    contact = wheel.contact(offset_mm, hob_radius_mm)
    next_gap_rad = math.tau / wheel.teeth - wheel.gap_angle_rad(-offset_mm, contact.radius_mm)
    return (
        (contact.radius_mm <= wheel.blank_radius_mm(offset_mm))
        & (require_finite(contact.regularity_mm) >= 0)
        & ~wheel.is_cut_away(offset_mm, contact)
        & (contact.angle_rad <= next_gap_rad)
    )


def surviving_span_mm(wheel: WormWheel, offsets_mm: Floats, halvings: int = HALVINGS) -> tuple[Floats, Floats]:
    """The planes that keep some generated flank, and for each the first and last hob radius that leaves it."""
    radii_mm = wheel.hob_radii_mm(RADII_SEARCHED)
    kept = survives(wheel, offsets_mm[:, None], radii_mm)
    offsets_mm, kept = offsets_mm[kept.any(axis=1)], kept[kept.any(axis=1)]
    ends = np.column_stack([kept.argmax(axis=1), RADII_SEARCHED - 1 - kept[:, ::-1].argmax(axis=1)])
    beyond_mm = radii_mm[np.clip(ends + np.array([-1, 1]), 0, RADII_SEARCHED - 1)]
    span_mm = last_holding(lambda at: survives(wheel, offsets_mm[:, None], at), radii_mm[ends], beyond_mm, halvings)
    return offsets_mm, span_mm


def surviving_flanks_mm(wheel: WormWheel, sections: int, points: int) -> Floats:
    """The finished flanks of a gap as rows of x, y, z: +y and then −y, plane by plane, from the tip to the root."""
    offsets_mm, span_mm = surviving_span_mm(wheel, wheel.offsets_mm(sections))
    offset_mm, hob_mm = offsets_mm[:, None], np.linspace(span_mm[:, 0], span_mm[:, 1], points, axis=1)
    contact = wheel.contact(offset_mm, hob_mm)
    x_mm, y_mm = contact.radius_mm * np.cos(contact.angle_rad), contact.radius_mm * np.sin(contact.angle_rad)
    one_mm = np.stack(np.broadcast_arrays(x_mm, y_mm, wheel.hand * offset_mm), axis=-1)
    one_mm = one_mm[survives(wheel, offset_mm, hob_mm)]
    return np.vstack([one_mm, one_mm * [1, -1, -1]])
