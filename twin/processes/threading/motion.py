"""What the lathe's motions leave on the flank.

The work's axis is z, positive towards the headstock. The edge cuts a whole generator at one instant, so a generator
is named by its start and by the tool's travel from mid-length.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twin.arrays import Floats
from twin.processes.threading.thread import Thread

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

    def axial_influence(self, side: int, start: int, travel_mm: Floats) -> Floats:
        """Extra material in µm, measured axially, on the flank that faces `side` × z.

        It has a row for each travel and a column for each coefficient of `MOTION_SOURCES`.
        """
        outwards, _, onwards = self._displacement(side, start, travel_mm)
        return math.tan(self.thread.base_lead_angle) * outwards + onwards

    def movement_influence(self, side: int, start: int, travel_mm: Floats) -> Floats:
        """The fields of `Movement`, each laid out as `axial_influence` is."""
        step_mm = min(self.thread.lead_mm, self.leadscrew_pitch_mm) / 1000
        before, now, after = (self.axial_influence(side, start, travel_mm + side * n * step_mm) for n in (-1, 0, 1))
        rate, bend = (after - before) / (2 * step_mm), (after - 2 * now + before) / step_mm**2
        return np.stack([*self._displacement(side, start, travel_mm), rate, bend])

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
        return np.concatenate([columns[name] for name in self.sources], axis=-1)

    @property
    def sources(self) -> tuple[str, ...]:
        return tuple(name for name in MOTION_SOURCES if name != "start_spacing_um" or self.thread.starts > 1)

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
        return (np.union1d(first_visits, steps - first_visits) / steps - 0.5) * span_mm


def _wave(angle: Floats) -> Floats:
    """With the coefficients s cos φ and s sin φ this gives s cos(angle − φ)."""
    return np.column_stack([np.cos(angle), np.sin(angle)])
