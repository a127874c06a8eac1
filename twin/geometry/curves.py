"""Named curves in mm, and thinning them to the points that a drawing needs."""

from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats

# Curves are computed densely, and then thinned as far as this allows.
CHORD_ERROR_MM = 5e-5
DENSE_POINTS = 6000


@dataclass(frozen=True)
class Curve:
    name: str
    """One of the product's own words, never a user's: it becomes a layer, an id and a cell."""
    points_mm: Floats
    """Rows of x and y; or of x, y and z, which are loose points on a surface."""
    closed: bool = False
    """The last point joins the first, which is not repeated."""


def mirrored(right_mm: Floats) -> Floats:
    """The whole, from left to right, of a right half that ends on the y axis."""
    right_mm = _thinned(np.maximum(right_mm, [0, -np.inf]))
    return np.vstack([right_mm[:-1] * [-1, 1], right_mm[::-1]])


def _thinned(points_mm: Floats) -> Floats:
    """Ramer, Douglas and Peucker's method, which keeps the edges."""
    points = points_mm @ np.array([1, 1j])
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    for first, last in spans:
        offsets, chord = points[first:last] - points[first], points[last] - points[first]
        astray_mm = np.abs(offsets - chord * np.clip((offsets / chord).real, 0, 1))
        if astray_mm.max() > CHORD_ERROR_MM:
            farthest = first + int(astray_mm.argmax())
            kept.add(farthest)
            spans += [(first, farthest), (farthest, last)]
    return points_mm[sorted(kept)]
