"""The points at which a virtual wheel is probed in its mid-plane, and the edges that may have cut them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.base.units import UM_PER_MM
from twin.geometry.worm_wheel.wheel import Contact, WormWheel
from twin.inspection.flanks import Points, tooth_of
from twin.inspection.pitch import pitch_gauges, pitch_points
from twin.inspection.traces import Trace, trapezoid_weights

TEETH_TRACED = 3
PROFILE_EVALUATED = 0.95
EVEN_PROFILE_POINTS = 20
MOST_CRESTS_AND_VALLEYS = 30
CREST_SEARCH_POINTS = 800


@dataclass(frozen=True)
class Probes:
    """Points of the mid-plane. A gap's `side` is +1 for its flank at the larger polar angle and −1 for the other."""

    wheel: WormWheel
    gap: Integers
    side: Integers
    hob_radius_mm: Floats

    @cached_property
    def contact(self) -> Contact:
        """As on side +1."""
        return self.wheel.contact(0.0, self.hob_radius_mm)

    @cached_property
    def normal(self) -> Floats:
        """Out of the material, and so long that a displacement's dot product is the deviation in the mid-plane."""
        angle_rad = np.arctan(-self.contact.slope)
        across = self.side * np.cos(angle_rad)
        lean = self.wheel.hand * self.wheel.flank.screw.lead_parameter_mm / self.hob_radius_mm
        return np.array([np.sin(angle_rad), -across, across * lean])

    @property
    def table_rad(self) -> Floats:
        return self.side * self.contact.travel_mm / self.wheel.pitch_radius_mm - math.tau * self.gap / self.wheel.teeth

    def take(self, rows: Integers) -> "Probes":
        return Probes(self.wheel, self.gap[rows], self.side[rows], self.hob_radius_mm[rows])

    def competing_edges(self, gashes: int, reach: int) -> tuple[Integers, Integers, Floats]:
        """The start and place along its thread of the edges round each point, and the stock in µm that each leaves.

        Each array has a row for each edge: `reach` to either side, on every start that comes to the point's gap.
        """
        wheel, screw, contact = self.wheel, self.wheel.flank.screw, self.contact
        shared = math.gcd(wheel.teeth, screw.starts)
        start = (self.gap % shared + np.arange(0, screw.starts, shared)[:, None])[:, None]
        step_mm = screw.axial_pitch_mm * screw.starts / gashes
        ideal = (self.side * contact.travel_mm - start * screw.axial_pitch_mm) / step_mm
        edge = np.floor(ideal).astype(int) + np.arange(1 - reach, reach + 1)[:, None]
        missed_rad = (edge - ideal) * step_mm / wheel.pitch_radius_mm
        stock_um = UM_PER_MM * np.abs(self.normal[0] * contact.regularity_mm) * missed_rad**2 / 2
        shape = (-1, len(self.gap))
        return np.broadcast_to(start, edge.shape).reshape(shape), edge.reshape(shape), stock_um.reshape(shape)


class Probing:
    """A pitch point on every flank, and a profile trace on both flanks of three teeth. Profiles go by radius."""

    def __init__(self, wheel: WormWheel, active_hob_radii_mm: tuple[float, float], gashes: int) -> None:
        tip_mm, root_mm = active_hob_radii_mm
        hob_mm = np.linspace(root_mm, tip_mm, CREST_SEARCH_POINTS)
        radius_mm = wheel.contact(0.0, hob_mm).radius_mm
        positions = (radius_mm - radius_mm[0]) / (radius_mm[-1] - radius_mm[0])
        hob_mm, positions = hob_mm[positions <= PROFILE_EVALUATED], positions[positions <= PROFILE_EVALUATED]

        # A large profile shift can leave the reference circle off the flank.
        pitch_mm = wheel.pitch_line_mm if tip_mm <= wheel.pitch_line_mm <= root_mm else (tip_mm + root_mm) / 2
        pitch = wheel.contact(0.0, pitch_mm)
        angle_rad = math.atan(-pitch.slope)
        self.pitch_diameter_mm = 2 * float(pitch.radius_mm)
        self.arc_per_normal = float(pitch.radius_mm) / (wheel.pitch_radius_mm * math.cos(angle_rad))
        ball_angle_rad = min(angle_rad - float(pitch.travel_mm) / wheel.pitch_radius_mm, math.pi / 2)
        middle_mm, height_mm = wheel.face_width_mm / 2, float(radius_mm[-1] - radius_mm[0])

        groups = [_probes(wheel, np.arange(wheel.teeth), side, pitch_mm) for side in (1, -1)]
        right, left = pitch_points(wheel.teeth, float(pitch.radius_mm - radius_mm[0]), middle_mm)
        self.gauges = pitch_gauges(right, left, self.arc_per_normal, ball_angle_rad)
        self.generating_flat_um = 0.0
        for number in range(TEETH_TRACED):
            for side in (1, -1):
                # Tooth k stands between the gaps k and k + 1.
                dense = _probes(wheel, round(number * wheel.teeth / TEETH_TRACED) + (side < 0), side, hob_mm)
                flats_um = dense.competing_edges(gashes, 1)[2].min(axis=0)
                rows = _rows_worth_probing(flats_um)
                first, tooth = sum(len(group.gap) for group in groups), tooth_of(int(dense.gap[0]), side, wheel.teeth)
                points = Points(slice(first, first + len(rows)), tooth, side, positions[rows] * height_mm, middle_mm)
                self.gauges.append(Trace("profile", points, 0, height_mm, trapezoid_weights(positions[rows])))
                groups.append(dense.take(rows))
                self.generating_flat_um = max(self.generating_flat_um, float(flats_um.max()))
        self.probes = Probes(
            wheel,
            np.concatenate([group.gap for group in groups]),
            np.concatenate([group.side for group in groups]),
            np.concatenate([group.hob_radius_mm for group in groups]),
        )


def _probes(wheel: WormWheel, gap: Integers | int, side: int, hob_radius_mm: Floats | float) -> Probes:
    return Probes(wheel, *np.broadcast_arrays(gap, side, hob_radius_mm))


def _rows_worth_probing(flats_um: Floats) -> Integers:
    """Even steps, and the generating flats' crests and valleys: all of them, or some from end to end."""
    turning = np.flatnonzero(np.diff(np.diff(flats_um) > 0)) + 1
    # An odd stride takes crests and valleys in turn.
    stride = math.ceil(len(turning) / MOST_CRESTS_AND_VALLEYS) | 1
    even = np.linspace(0, len(flats_um) - 1, EVEN_PROFILE_POINTS).astype(int)
    return np.unique([*even, *turning[::stride], flats_um.argmax()])
