"""Virtual worms, and the readings that a worm checker takes from them."""

import math

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws
from twin.inspection.traces import evaluate_traces, spread, trapezoid_weights
from twin.processes.threading.edge import generator
from twin.processes.threading.motion import SIDES, Motion, Movement

PROFILE_POINTS = 25
PROFILE_ROWS = len(SIDES) * PROFILE_POINTS


class WormChecker:
    """The rows of a virtual worm are its profile traces, then its lead traces, pitch errors and ball positions."""

    def __init__(self, motion: Motion) -> None:
        self._motion = motion
        self._profile = generator(motion.thread, PROFILE_POINTS)
        at_mid_length = [motion.movement_influence(side, 0, np.zeros(1)) for side in SIDES.values()]
        self._movement_influence = np.concatenate(at_mid_length, axis=1, dtype=np.float32)
        readings = [_lead_traces(motion), _pitch_errors(motion), _ball_positions(motion)]
        self._influence = np.vstack(readings, dtype=np.float32)
        self._first_rows = np.cumsum([PROFILE_ROWS, *map(len, readings[:-1])])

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

    def inspect(self, readings_um: Floats) -> dict[str, Floats]:
        profiles_um, leads_um, pitches_um, balls_um = np.split(readings_um, self._first_rows)
        shares = self._profile.shares
        profile = evaluate_traces(
            profiles_um.reshape(PROFILE_POINTS, len(SIDES), -1), shares, trapezoid_weights(shares)
        )
        lead_traces_um = leads_um.reshape(len(SIDES) * self._motion.thread.starts, -1, readings_um.shape[1])
        return {
            "profile_total": profile.total_um.max(axis=0),
            "profile_form": profile.form_um.max(axis=0),
            "profile_slope": np.abs(profile.slope_um).max(axis=0),
            "axial_pitch": np.abs(pitches_um).max(axis=0),
            "lead": np.ptp(lead_traces_um, axis=1).max(axis=0),
            "runout": spread(balls_um),
        }


def _flanks(motion: Motion) -> list[tuple[int, int]]:
    return [(side, start) for side in SIDES.values() for start in range(motion.thread.starts)]


def _lead_traces(motion: Motion) -> Floats:
    """Each flank along the reference helix, over the whole threaded length."""
    travel_mm = motion.stations_mm(motion.length_mm, per_turn=16, per_screw_turn=10)
    return np.vstack([motion.axial_influence(side, start, travel_mm) for side, start in _flanks(motion)])


def _pitch_errors(motion: Motion) -> Floats:
    """From each flank to the next in an axial section."""
    pitch_mm = motion.thread.axial_pitch_mm
    travel_mm = motion.pitch_sections_mm()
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
