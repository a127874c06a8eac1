"""What the edge's shape and height leave on the flank: the same along every generator of both flanks."""

import math
from dataclasses import dataclass, replace

import numpy as np

from twin.arrays import Floats
from twin.processes.threading.thread import Thread
from twin.verdict.prediction import Draws

EDGE_SOURCES = ("edge_form_um", "edge_angle_arcmin", "centre_height_um")


@dataclass(frozen=True)
class Generator:
    """Points on one of the flank's straight lines, from the lowest evaluated radius to the tip."""

    thread: Thread
    radii_mm: Floats
    from_pitch_mm: Floats
    """Along the line, from the reference cylinder outwards."""

    @property
    def shares(self) -> Floats:
        return (self.from_pitch_mm - self.from_pitch_mm[0]) / np.ptp(self.from_pitch_mm)

    def deviations_um(self, draws: Draws) -> Floats:
        """Along the normal, a row for each point and a column for each part. `draws` is keyed by source name.

        An involute helicoid's normal lies in the edge's plane, so an error of the edge passes one to one.
        """
        along_mm = self.from_pitch_mm[:, None]
        bow = np.square(along_mm / np.where(along_mm < 0, along_mm[0], along_mm[-1]))
        tilt_um_per_arcmin = 1000 * math.radians(1 / 60) * along_mm
        extra_tool_um = bow * draws["edge_form_um"] + tilt_um_per_arcmin * draws["edge_angle_arcmin"]
        return self._height_deviations_um(draws["centre_height_um"]) - extra_tool_um

    def _height_deviations_um(self, centre_height_um: Floats) -> Floats:
        """The displaced edge sweeps another ruled helicoid, which is set to size on the reference cylinder."""
        ideal, lowest_mm = self.thread.flank, self.radii_mm[0]
        # Only the far tail of a normal error is clipped: a height that cannot reach the root is refused.
        offset_mm = np.clip(ideal.edge_offset_mm + centre_height_um.astype(float) / 1000, -lowest_mm, lowest_mm)
        swept = replace(ideal, edge_offset_mm=offset_mm)
        radii_mm = np.append(self.radii_mm, self.thread.reference_radius_mm)[:, None]
        axial_mm = swept.axial_mm(radii_mm) - ideal.axial_mm(radii_mm)
        return 1000 * math.cos(self.thread.base_lead_angle) * (axial_mm[:-1] - axial_mm[-1])


def generator(thread: Thread, points: int) -> Generator:
    """Evenly spaced points, but for the one that is moved onto the pitch point, where a bow turns."""
    lowest_mm, pitch_mm, tip_mm = thread.flank.reach_mm(
        np.array([thread.lowest_radius_mm, thread.reference_radius_mm, thread.tip_radius_mm])
    )
    reach_mm = np.linspace(lowest_mm, tip_mm, points)
    reach_mm[1 + np.abs(reach_mm[1:-1] - pitch_mm).argmin()] = pitch_mm
    from_pitch_mm = (reach_mm - pitch_mm) / math.cos(thread.base_lead_angle)
    return Generator(thread, np.hypot(reach_mm, thread.base_radius_mm), from_pitch_mm)
