"""What the lathe's motions leave on the flank.

The work's axis is z, positive towards the headstock. The edge cuts a whole generator at one instant, so a generator
is named by its start and by the tool's travel from mid-length.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import UM_PER_MM
from twin.geometry.turned_thread import Thread
from twin.machines.feed_axis import Stretch
from twin.machines.trains.waves import Wave

MOTION_SOURCES = (
    "feed_parallelism_um_per_m",
    "leadscrew_error_um_per_m",
    "leadscrew_periodic_um",
    "spindle_float_um",
    "spindle_runout_um",
    "blank_eccentricity_um",
    "start_spacing_um",
)
SIDES = {"facing_headstock": 1, "facing_tailstock": -1}
MOST_STEPS = 4000
RATIO_ERROR = "thread_ratio_error"
PITCH_SECTIONS = 17
TRAIN_STATIONS = 160
GOLDEN_SHARE = (math.sqrt(5) - 1) / 2


class Movement(NamedTuple):
    """The tool's error against the work in µm, mirrored for the flank that faces +z on a right-hand thread."""

    outwards: Floats
    """Away from the axis, in the direction of infeed."""
    sideways: Floats
    """Away from the axis, square to the edge's plane."""
    onwards: Floats
    """Along the axis."""
    rate: Floats
    """The first derivative, by travel in mm, of the extra material that the movement leaves axially."""
    bend: Floats
    """The second derivative."""


@dataclass(frozen=True)
class Motion:
    thread: Thread
    length_mm: float
    leadscrew_pitch_mm: float
    ratio_error: float | None = None
    """The thread chain's ratio over the wanted one, less 1. None without a chain."""
    waves: Sequence[Wave] = ()
    stretch: Stretch | None = None
    """Of the feed axis, where it has been measured."""

    def axial_influence(self, side: int, start: int, travel_mm: Floats) -> Floats:
        """Extra material in µm, measured axially, on the flank that faces `side` × z.

        It has a row for each travel and a column for each coefficient of `sources`.
        """
        thread = self.thread
        outwards, sideways, onwards = self._displacement(side, start, travel_mm)
        return thread.flank.slope * outwards + thread.sideways_slope(thread.reference_radius_mm) * sideways + onwards

    def movement_influence(self, side: int, start: int, travel_mm: Floats) -> Floats:
        """The fields of `Movement`, each laid out as `axial_influence` is."""
        step_mm = min(self.thread.lead_mm, self.leadscrew_pitch_mm) / 1000
        # Tooth waves and a measured curve are too rough for a Taylor series, so they act at the generator's instant.
        smooth = replace(self, waves=(), stretch=None)
        before, now, after = (smooth.axial_influence(side, start, travel_mm + side * n * step_mm) for n in (-1, 0, 1))
        changes = np.stack([(after - before) / (2 * step_mm), (after - 2 * now + before) / step_mm**2])
        displacement = self._displacement(side, start, travel_mm)
        changes = np.pad(changes, [(0, 0), (0, 0), (0, displacement.shape[-1] - changes.shape[-1])])
        return np.concatenate([displacement, changes])

    def _displacement(self, side: int, start: int, travel_mm: Floats) -> Floats:
        thread = self.thread
        work_angle = thread.hand * (travel_mm - start * thread.axial_pitch_mm) / thread.lead_parameter_mm
        each_turn = _wave(work_angle)
        travel_m = travel_mm[:, None] / 1000
        this_start = np.tile(np.arange(thread.starts) == start % thread.starts, (len(travel_mm), 1))
        outwards, sideways, onwards = np.diag([1, side * thread.hand, side])[:, :, None, None]
        off_axis = sideways * _wave(work_angle - math.pi / 2) - outwards * each_turn
        columns = {
            "feed_parallelism_um_per_m": outwards * travel_m,
            "leadscrew_error_um_per_m": onwards * travel_m,
            "leadscrew_periodic_um": onwards * _wave(math.tau * travel_mm / self.leadscrew_pitch_mm) / 2,
            "spindle_float_um": -onwards * each_turn / 2,
            "spindle_runout_um": off_axis / 2,
            "blank_eccentricity_um": off_axis,
            "start_spacing_um": onwards * this_start,
        }
        ahead_um = self.train_influences(travel_mm) | (self.stretch.influences_um(travel_mm) if self.stretch else {})
        columns |= {name: onwards * column for name, column in ahead_um.items()}
        return np.concatenate([columns[name] for name in self.sources], axis=-1)

    def train_influences(self, travel_mm: Floats) -> dict[str, Floats]:
        """How far the thread chain puts the carriage ahead, in µm. The train stands the same for every start."""
        mm_per_rad = self.leadscrew_pitch_mm / math.tau
        screw_rad = {"thread": travel_mm / mm_per_rad}
        ratio = {} if self.ratio_error is None else {RATIO_ERROR: UM_PER_MM * self.ratio_error * travel_mm[:, None]}
        return ratio | {wave.term.name: UM_PER_MM * mm_per_rad * wave.influence_rad(screw_rad) for wave in self.waves}

    @property
    def sources(self) -> tuple[str, ...]:
        own = (name for name in MOTION_SOURCES if name != "start_spacing_um" or self.thread.starts > 1)
        train = (*[RATIO_ERROR] * (self.ratio_error is not None), *(wave.term.name for wave in self.waves))
        return (*own, *train, *(self.stretch.terms if self.stretch else ()))

    def pitch_sections_mm(self) -> Floats:
        """Where a pitch begins. Only the phases of the leadscrew and the train tell one section from another."""
        room_mm = self.length_mm - self.thread.axial_pitch_mm
        from_end_mm = np.linspace(0, min(self.leadscrew_pitch_mm, room_mm), PITCH_SECTIONS)
        return np.append(from_end_mm, self._train_shares() * room_mm) - self.length_mm / 2

    def _train_shares(self) -> Floats:
        """Places from 0 to 1 that keep step with no gear."""
        return np.arange(TRAIN_STATIONS if self.waves or self.stretch else 0) * GOLDEN_SHARE % 1

    def stations_mm(self, span_mm: float, *, per_turn: int, per_screw_turn: int) -> Floats:
        """Travels in a span about mid-length, among which a trend and the two waves have their extremes.

        Where the waves come back to the same pair of phases, only the trend differs. So the first and the last
        visit to each pair are enough, and the number of stations has a bound however long the thread is.
        """
        cells = np.array([per_turn, per_screw_turn])
        cell_mm = np.array([self.thread.lead_mm, self.leadscrew_pitch_mm]) / cells
        steps = math.ceil(span_mm / cell_mm.min())
        from_end_mm = np.arange(min(steps, MOST_STEPS) + 1) * span_mm / steps
        phases = np.round(from_end_mm[:, None] / cell_mm).astype(int) % cells
        _, first_visits = np.unique(phases, axis=0, return_index=True)
        shares = np.union1d(first_visits, steps - first_visits) / steps
        return (np.union1d(shares, self._train_shares()) - 0.5) * span_mm


def _wave(angle: Floats) -> Floats:
    """With the coefficients s cos φ and s sin φ this gives s cos(angle − φ)."""
    return np.column_stack([np.cos(angle), np.sin(angle)])
