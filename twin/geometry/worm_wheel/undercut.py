"""Whether a worm wheel's flank has singular points within the real hob and blank, and what they cost it."""

from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import ConvergenceError
from twin.geometry.worm_wheel.lines import RADII_SEARCHED, last_holding, limit_line, require_finite
from twin.geometry.worm_wheel.wheel import Mask, WormWheel

SECTIONS = 65
COARSE_RADII = 33
ZOOMS = 4
ZOOM_STEPS = np.linspace(-1.5, 1.5, 13)
REFINED_SECTIONS = 17
REFINEMENTS = 2
LOSS_HALVINGS = 22


@dataclass(frozen=True)
class SingularPoints:
    """The singular points of a wheel's flank, by ascending offset. There are none without undercut."""

    offset_mm: Floats
    hob_radius_mm: Floats
    radius_mm: Floats
    """On the wheel."""
    lost_height_mm: Floats
    """The radial height of generated flank, from the point on, that the hob cuts away again."""
    depth_mm: Floats
    """How far the finished surface lies behind the point, along its circle."""


def is_undercut(wheel: WormWheel) -> bool:
    return _most_reversed(wheel) is not None


def singular_points(wheel: WormWheel) -> SingularPoints:
    """The singular points within the blank, plane by plane. Raises `ConvergenceError`.

    Planes are added round the worst one and at the ends of the zone.
    """
    seed = _most_reversed(wheel)
    if seed is None:
        return SingularPoints(*np.empty((5, 0)))
    radii_mm = np.union1d(wheel.hob_radii_mm(RADII_SEARCHED), seed[1])
    planes_mm = np.union1d(wheel.offsets_mm(SECTIONS), seed[0])
    found = _in_planes(wheel, planes_mm, radii_mm)
    if not found.size:
        raise ConvergenceError("the flank runs backwards within the blank, but its singular point was not found")
    for _ in range(REFINEMENTS):
        offset_mm, _, _, lost_mm, _ = found
        places = np.searchsorted(planes_mm, [offset_mm.min(), offset_mm[lost_mm.argmax()], offset_mm.max()])
        before_mm, after_mm = (planes_mm[np.clip(places + step, 0, len(planes_mm) - 1)] for step in (-1, 1))
        added_mm = np.setdiff1d(np.linspace(before_mm, after_mm, REFINED_SECTIONS), planes_mm)
        found = np.hstack([found, _in_planes(wheel, added_mm, radii_mm)])
        planes_mm = np.union1d(planes_mm, added_mm)
    return SingularPoints(*require_finite(found[:, np.argsort(found[0], kind="stable")]))


def _most_reversed(wheel: WormWheel) -> tuple[float, float] | None:
    """The offset and hob radius of a point that generates backwards within the blank, if there is one.

    A grid could step over a small zone, so the search closes in on the point that comes nearest.
    """
    offsets_mm, radii_mm = wheel.offsets_mm(SECTIONS), wheel.hob_radii_mm(COARSE_RADII)
    widest_mm, lowest_mm, highest_mm = offsets_mm[-1], radii_mm[0], radii_mm[-1]
    offset_step_mm, radius_step_mm = offsets_mm[1] - offsets_mm[0], radii_mm[1] - radii_mm[0]
    for _ in range(ZOOMS + 1):
        contact = wheel.contact(offsets_mm[:, None], radii_mm)
        # Scaled so that, for a straight rack, it is the height by which the hob passes the interference point.
        reversed_mm = -contact.regularity_mm * contact.slope**2 / (1 + contact.slope**2)
        inside_mm = wheel.blank_radius_mm(offsets_mm[:, None]) - contact.radius_mm
        margin_mm = np.where(contact.is_shadowed, -np.inf, require_finite(np.minimum(reversed_mm, inside_mm)))
        row, column = np.unravel_index(margin_mm.argmax(), margin_mm.shape)
        if margin_mm[row, column] > 1e-9:
            return float(offsets_mm[row]), float(radii_mm[column])
        offsets_mm = np.clip(offsets_mm[row] + offset_step_mm * ZOOM_STEPS, -widest_mm, widest_mm)
        radii_mm = np.clip(radii_mm[column] + radius_step_mm * ZOOM_STEPS, lowest_mm, highest_mm)
        offset_step_mm, radius_step_mm = offset_step_mm / 4, radius_step_mm / 4
    return None


def _in_planes(wheel: WormWheel, offsets_mm: Floats, radii_mm: Floats) -> Floats:
    """The singular points in these planes, with a row for each field of `SingularPoints`."""
    offset_mm, hob_mm, is_regular_below = limit_line(wheel, offsets_mm, radii_mm)
    in_blank = wheel.contact(offset_mm, hob_mm).radius_mm <= wheel.blank_radius_mm(offset_mm)
    offset_mm, hob_mm, is_regular_below = offset_mm[in_blank], hob_mm[in_blank], is_regular_below[in_blank]
    cusp, blank_mm = wheel.contact(offset_mm, hob_mm), wheel.blank_radius_mm(offset_mm)

    def is_lost(hob_radius_mm: Floats) -> Mask:
        contact = wheel.contact(offset_mm, hob_radius_mm)
        on_branch = (contact.regularity_mm > 0) & (contact.slope * cusp.slope > 0)
        return (
            on_branch & ~contact.is_shadowed & (contact.radius_mm <= blank_mm) & wheel.is_cut_away(offset_mm, contact)
        )

    last_mm = last_holding(is_lost, hob_mm, np.where(is_regular_below, radii_mm[0], radii_mm[-1]), LOSS_HALVINGS)
    lost_mm = np.abs(wheel.contact(offset_mm, last_mm).radius_mm - cusp.radius_mm)
    depth_mm = cusp.radius_mm * np.maximum(wheel.gap_angle_rad(offset_mm, cusp.radius_mm) - cusp.angle_rad, 0)
    return np.array([offset_mm, hob_mm, cusp.radius_mm, lost_mm, depth_mm])
