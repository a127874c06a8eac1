"""Contact lines, knots and limit lines of a drive, as far as they lie within the hob and the blank."""

import math
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import ConvergenceError
from twin.geometry.spatial.drive import Drive, Sign
from twin.geometry.spatial.tracing import zero_lines

RADII, ANGLES, STATIONS = 14, 150, 28
GRID_DENSITIES = (1, 1.7)
KNOT_RADII = 120


@dataclass(frozen=True)
class Extent:
    """Where there is metal: the hob is centred on z = 0, and the blank on the wheel's centre."""

    hob_length_mm: float
    outside_radius_mm: float
    face_width_mm: float
    throat_radius_mm: float | None = None
    """In the mid-plane. The throat's arc is centred at the centre distance."""

    def depth_mm(self, drive: Drive, points_mm: Floats) -> Floats:
        """How far points of the fixed frame lie below the blank's surface. Negative outside it."""
        x_mm, y_mm, face_mm = np.moveaxis(drive.beside_wheel_mm(points_mm), -1, 0)
        radius_mm = np.hypot(x_mm, y_mm)
        depth_mm = np.minimum(self.outside_radius_mm - radius_mm, self.face_width_mm / 2 - np.abs(face_mm))
        if self.throat_radius_mm is None:
            return depth_mm
        centres_mm = drive.centre_distance_mm
        return np.minimum(depth_mm, np.hypot(centres_mm - radius_mm, face_mm) - centres_mm + self.throat_radius_mm)

    @property
    def reach_mm(self) -> float:
        """Half the length of the hob that can matter."""
        return min(self.hob_length_mm / 2, math.hypot(self.outside_radius_mm, self.face_width_mm / 2))


def limit_lines(drive: Drive, side: Sign, extent: Extent) -> list[Floats]:
    """The limit lines: the places on the hob that generate singular points of the wheel's flank."""

    def equations(places: Floats) -> Floats:
        contact = drive.contact(side, places)
        return np.stack([contact.meshing, contact.folding], axis=-1)

    def on_grid(density: float) -> list[Floats]:
        axes = (*_section_axes(drive, density), _axis(-extent.reach_mm, extent.reach_mm, STATIONS * density))
        slack_mm = _cell_mm(drive, axes) + 2 * (axes[2][1] - axes[2][0])
        return zero_lines(equations, axes, lambda places: _margin_mm(drive, side, extent, places), slack=slack_mm)

    try:
        return on_grid(GRID_DENSITIES[0])
    except ConvergenceError:
        return on_grid(GRID_DENSITIES[1])


def contact_lines(drive: Drive, side: Sign, extent: Extent, turn_rad: float) -> list[Floats]:
    """The lines on which every thread touches the wheel, when the hob has turned by `turn_rad`."""
    screw = drive.flank.screw
    axes = _section_axes(drive, 1)
    lines: list[Floats] = []
    farthest = math.ceil(extent.reach_mm / screw.axial_pitch_mm + screw.starts / 2) + 1
    for thread in range(-farthest, farthest + 1):

        def placed(sections: Floats, thread: int = thread) -> Floats:
            z_mm = side * drive.section(sections[..., 0]).half_thickness_mm + thread * screw.axial_pitch_mm
            return np.concatenate(
                [sections, (z_mm + drive.lead_parameter_mm * (sections[..., 1] - turn_rad))[..., None]], axis=-1
            )

        found = zero_lines(
            lambda sections: drive.contact(side, placed(sections)).meshing[..., None],
            axes,
            lambda sections: _margin_mm(drive, side, extent, placed(sections)),
            slack=2 * _cell_mm(drive, axes),
        )
        lines += map(placed, found)
    return lines


def knots_mm(drive: Drive, side: Sign) -> Floats:
    """x and y of the points through which every contact line passes, seen along the axis of a cylindrical hob.

    They are sought on the half that faces the wheel, wherever the flank form exists, also outside the thread.
    """
    if drive.taper_rad:
        return np.empty((0, 2))

    def equations(places: Floats) -> Floats:
        # The meshing equation is linear in z, so at a knot it holds at any two stations.
        stations_mm = (-drive.centre_distance_mm, drive.centre_distance_mm)
        moved = [places * [1, 1, 0] + [0, 0, z_mm] for z_mm in stations_mm]
        return np.stack([drive.contact(side, each).meshing for each in moved], axis=-1)

    flank = drive.flank
    least_mm = max(flank.least_radius_mm * 1.01, flank.screw.reference_radius_mm / 10)
    greatest_mm = min(flank.greatest_radius_mm * 0.99, 3 * flank.screw.reference_radius_mm)
    axes = (np.linspace(least_mm, greatest_mm, KNOT_RADII), np.linspace(-1.56, 1.57, ANGLES // 2), np.array([0.0, 1]))
    lines = zero_lines(equations, axes, lambda places: np.ones(places.shape[:-1]), slack=1)
    return np.array([drive.point_mm(side, line[0])[:2] for line in lines]).reshape(-1, 2)


def _margin_mm(drive: Drive, side: Sign, extent: Extent, places: Floats) -> Floats:
    """How far each place lies inside both the hob and the blank. Negative outside either."""
    radius_mm, angle_rad, z_mm = np.moveaxis(places, -1, 0)
    margins_mm = (
        drive.tip_radius_mm - radius_mm,
        radius_mm - _lowest_radius_mm(drive),
        (math.pi - np.abs(angle_rad)) * radius_mm,
        extent.hob_length_mm / 2 - np.abs(z_mm),
        extent.depth_mm(drive, drive.point_mm(side, places)),
    )
    return np.min(margins_mm, axis=0)


def _lowest_radius_mm(drive: Drive) -> float:
    """The lowest radius searched. It keeps off the form's least radius, where the curvature has no bound."""
    return max(drive.root_radius_mm, drive.flank.least_radius_mm + 0.05 * drive.flank.screw.axial_module_mm)


def _section_axes(drive: Drive, density: float) -> tuple[Floats, Floats]:
    lowest_mm = _lowest_radius_mm(drive)
    beyond_tip_mm = drive.tip_radius_mm + (drive.tip_radius_mm - lowest_mm) / RADII
    return np.linspace(lowest_mm, beyond_tip_mm, round(RADII * density)), _axis(-math.pi, math.pi, ANGLES * density)


def _axis(low: float, high: float, count: float) -> Floats:
    """The grid's nodes along one axis.

    They reach a little past each end, so that a grazing line is seen, and unevenly, so that no node is special.
    """
    step = (high - low) / count
    return np.linspace(low - 0.618 * step, high + 0.414 * step, round(count) + 2)


def _cell_mm(drive: Drive, axes: tuple[Floats, ...]) -> float:
    """An upper bound on a grid cell's size on the flank."""
    around_mm = math.hypot(drive.tip_radius_mm, drive.lead_parameter_mm) * (axes[1][1] - axes[1][0])
    return float(axes[0][1] - axes[0][0] + around_mm)
