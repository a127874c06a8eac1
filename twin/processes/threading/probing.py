"""The points at which a virtual worm is probed, and their deviations."""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.errors.terms import Draws
from twin.inspection.flanks import BOTH, Gauge, Points
from twin.inspection.pitch import Balls
from twin.inspection.threads import AxialPitch, Lead
from twin.inspection.traces import Trace, trapezoid_weights
from twin.processes.threading.edge import generator
from twin.processes.threading.motion import SIDES, Motion, Movement

PROFILE_POINTS = 25
PROFILE_ROWS = len(SIDES) * PROFILE_POINTS


class Probing:
    """The rows of a virtual worm are its profile traces, then its lead traces, pitch errors and ball positions."""

    def __init__(self, motion: Motion) -> None:
        self._motion = motion
        self._profile = generator(motion.thread, PROFILE_POINTS)
        at_mid_length = [motion.movement_influence(side, 0, np.zeros(1)) for side in SIDES.values()]
        self._movement_influence = np.concatenate(at_mid_length, axis=1, dtype=np.float32)
        along_mm = motion.stations_mm(motion.length_mm, per_turn=16, per_screw_turn=10)
        sections_mm = motion.pitch_sections_mm()
        readings = [_lead_traces(motion, along_mm), _pitch_errors(motion, sections_mm), _ball_positions(motion)]
        self._influence = np.vstack(readings, dtype=np.float32)
        first_lead, first_pitch, first_ball = accumulate([PROFILE_ROWS, *map(len, readings[:-1])])
        self.gauges: list[Gauge] = [
            *self._profile_traces(),
            *map(AxialPitch, self._along_flanks(first_pitch, sections_mm)),
            *map(Lead, self._along_flanks(first_lead, along_mm)),
            Balls(Points(slice(first_ball, None), _starts_of(motion, len(readings[-1])), BOTH, 0.0)),
        ]

    def make(self, draws: Draws) -> Floats:
        """`draws` is keyed by source name."""
        coefficients = np.vstack([draws[name] for name in self._motion.sources], dtype=np.float32)
        profiles_um = self._profile.deviations_um(
            draws, Movement(*self._movement_influence @ coefficients), list(SIDES.values())
        )
        readings_um = np.empty((PROFILE_ROWS + len(self._influence), coefficients.shape[1]), np.float32)
        readings_um[:PROFILE_ROWS] = profiles_um.reshape(PROFILE_ROWS, -1)
        np.matmul(self._influence, coefficients, out=readings_um[PROFILE_ROWS:])
        return readings_um

    def _profile_traces(self) -> Iterator[Trace]:
        """At mid-length of the first start. A length along the profile counts from the reference cylinder."""
        along_mm, weights = self._profile.from_pitch_mm, trapezoid_weights(self._profile.shares)
        for row, side in enumerate(SIDES.values()):
            points = Points(slice(row, PROFILE_ROWS, len(SIDES)), 1, side, along_mm, self._motion.length_mm / 2)
            yield Trace("profile", points, along_mm[0], float(np.ptp(along_mm)), weights)

    def _along_flanks(self, first_row: int, travel_mm: Floats) -> Iterator[Points]:
        for number, (side, start) in enumerate(_flanks(self._motion)):
            row = first_row + number * len(travel_mm)
            yield Points(slice(row, row + len(travel_mm)), start + 1, side, 0.0, travel_mm + self._motion.length_mm / 2)


def _starts_of(motion: Motion, rows: int) -> Integers:
    """The start of each row, where all starts have equally many."""
    return np.repeat(np.arange(motion.thread.starts) + 1, rows // motion.thread.starts)


def _flanks(motion: Motion) -> list[tuple[int, int]]:
    return [(side, start) for side in SIDES.values() for start in range(motion.thread.starts)]


def _lead_traces(motion: Motion, travel_mm: Floats) -> Floats:
    """Each flank along the reference helix, over the whole threaded length."""
    return np.vstack([motion.axial_influence(side, start, travel_mm) for side, start in _flanks(motion)])


def _pitch_errors(motion: Motion, travel_mm: Floats) -> Floats:
    """From each flank to the next in an axial section."""
    pitch_mm = motion.thread.axial_pitch_mm
    return np.vstack(
        [
            motion.axial_influence(side, start + 1, travel_mm + pitch_mm)
            - motion.axial_influence(side, start, travel_mm)
            for side, start in _flanks(motion)
        ]
    )


def _ball_positions(motion: Motion) -> Floats:
    """The radial position of a ball in the groove, once round the worm: one axial pitch of every start."""
    thread = motion.thread
    edge, radius_mm = thread.flank, thread.reference_radius_mm
    sideways = float(thread.sideways_slope(radius_mm))
    # Along the axis, from the flank to the centre of the ball that touches on the reference cylinder.
    lift_mm = thread.axial_pitch_mm / 4 * math.cos(thread.lead_angle_rad) ** 2
    # The two generators that the ball touches were cut this far before and after its own angle faced the tool.
    angle_apart = math.atan2(edge.offset_mm + lift_mm * sideways, edge.reach_mm(radius_mm) + lift_mm * edge.slope)
    travel_apart_mm = thread.lead_parameter_mm * angle_apart
    narrowing_per_rise = 2 * (edge.slope * math.cos(angle_apart) + sideways * math.sin(angle_apart))
    travel_mm = motion.stations_mm(thread.axial_pitch_mm, per_turn=48, per_screw_turn=12)
    narrowing = [
        motion.axial_influence(1, start, travel_mm - travel_apart_mm)
        + motion.axial_influence(-1, start, travel_mm + travel_apart_mm)
        for start in range(thread.starts)
    ]
    return np.vstack(narrowing) / narrowing_per_rise
