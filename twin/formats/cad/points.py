"""Named runs of points in mm, which every writer of a drawing takes, and their CSV."""

from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.curves import Curve

DECIMALS = 6


@dataclass(frozen=True)
class Drawing:
    title: str
    curves: list[Curve]

    @property
    def points_mm(self) -> Floats:
        return np.vstack([curve.points_mm for curve in self.curves])

    @property
    def is_flat(self) -> bool:
        return self.curves[0].points_mm.shape[1] == 2

    @property
    def printable_title(self) -> str:
        return "".join(letter if letter.isprintable() else " " for letter in self.title)


def written(values_mm: Floats) -> list[str]:
    return [f"{value:z.{DECIMALS}f}" for value in values_mm]


def write_csv(drawing: Drawing) -> bytes:
    """A closed curve ends on its first point, since the file has no other way to say so."""
    rows = [["curve", "x_mm", "y_mm"] + ([] if drawing.is_flat else ["z_mm"])]
    for curve in drawing.curves:
        points_mm = np.vstack([curve.points_mm, curve.points_mm[:1]]) if curve.closed else curve.points_mm
        rows += [[curve.name, *written(point)] for point in points_mm]
    return "".join(",".join(row) + "\r\n" for row in rows).encode("ascii")
