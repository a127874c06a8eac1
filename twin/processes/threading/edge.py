"""The deviations that the real edge, with its shape and its height, leaves along a generator of the flank."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws
from twin.geometry.helicoid import StraightEdge
from twin.geometry.turned_thread import Thread
from twin.processes.threading.motion import Movement

EDGE_SOURCES = ("edge_form_um", "edge_angle_arcmin", "centre_height_um")
STRAIGHT_EDGE = "straight_edge"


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

    def deviations_um(self, draws: Draws, movement: Movement, sides: Sequence[int]) -> Floats:
        """Along the normal, indexed by point, generator and part. `draws` is keyed by source name.

        `sides` holds each generator's side, or one for all.

        The edge is swept exactly. The tool's movement acts along the normal of what the edge really sweeps, at the
        instant when it really passes each point.
        """
        signs = [self.thread.height_sign(side) for side in sides]
        height_signs = np.array(signs if len(set(signs)) > 1 else signs[:1])[:, None]
        ideal, swept = self.thread.flank, self._swept(height_signs * draws["centre_height_um"])
        cos_edge, sin_edge = math.cos(self.thread.edge_angle_rad), math.sin(self.thread.edge_angle_rad)
        radii_mm, pitch_radius_mm = self.radii_mm[:, None, None], self.thread.reference_radius_mm

        # The tool is set to size on the reference cylinder.
        setting_mm = swept.axial_mm(pitch_radius_mm) - ideal.axial_mm(pitch_radius_mm)
        height_um: Floats = 1000 * (swept.axial_mm(radii_mm) - ideal.axial_mm(radii_mm) - setting_mm)
        if self.thread.design:
            height_um = height_um + 1000 * self.thread.beyond_design_mm(radii_mm) * draws[STRAIGHT_EDGE]
        delay_mm: Floats = ideal.lead_parameter_mm * (ideal.angle_ahead_rad(radii_mm) - swept.angle_ahead_rad(radii_mm))
        reach_mm = swept.reach_mm(radii_mm)
        along_mm: Floats = (reach_mm - swept.reach_mm(pitch_radius_mm)) / cos_edge
        # Only the differences above need double precision.
        height_um, delay_mm, reach_mm, along_mm, offset_mm = (
            np.asarray(exact, np.float32) for exact in (height_um, delay_mm, reach_mm, along_mm, swept.offset_mm)
        )

        extra_tool_um, edge_tilt = self._edge_errors(draws, along_mm)
        # The swept surface's normal is (outwards, sideways, 1): square to the edge and to its screw motion.
        outwards = ideal.slope + edge_tilt / cos_edge**2
        sideways = (outwards * offset_mm - ideal.lead_parameter_mm) / reach_mm
        axial_um = (
            height_um
            + movement.onwards
            + outwards * movement.outwards
            + sideways * movement.sideways
            + delay_mm * (movement.rate + delay_mm / 2 * movement.bend)
        )
        in_plane = (1 / np.hypot(1, cos_edge * self.thread.sideways_slope(radii_mm))).astype(np.float32)
        # An error of the edge passes one to one where the flank's normal lies in the tool's face, as for ZI and ZN.
        in_face = in_plane if self.thread.form == "ZA" else 1
        return in_plane * axial_um / (cos_edge + sin_edge * np.abs(outwards)) - in_face * extra_tool_um

    def _edge_errors(self, draws: Draws, along_mm: Floats) -> tuple[Floats, Floats]:
        """Extra tool material in µm, and its slope in radians."""
        inner_mm, outer_mm = self.from_pitch_mm[[0, -1]].astype(np.float32)
        bow_um_per_mm = draws["edge_form_um"] * along_mm / np.where(along_mm < 0, inner_mm**2, outer_mm**2)
        tilt_um_per_mm = 1000 * math.radians(1 / 60) * draws["edge_angle_arcmin"]
        return (bow_um_per_mm + tilt_um_per_mm) * along_mm, (2 * bow_um_per_mm + tilt_um_per_mm) / 1000

    def _swept(self, centre_height_um: Floats) -> StraightEdge:
        ideal = self.thread.flank
        # Only the far tail of a normal error is clipped: a height that cannot reach the root is refused.
        farthest_mm = self.thread.highest_edge_mm
        offset_mm = np.clip(ideal.offset_mm + centre_height_um.astype(float) / 1000, -farthest_mm, farthest_mm)
        return replace(ideal, offset_mm=offset_mm)


def generator(thread: Thread, points: int) -> Generator:
    """Evenly spaced points, but for the one that is moved onto the pitch point, where a bow turns."""
    lowest_mm, pitch_mm, tip_mm = thread.flank.reach_mm(
        np.array([thread.lowest_radius_mm, thread.reference_radius_mm, thread.tip_radius_mm])
    )
    reach_mm = np.linspace(lowest_mm, tip_mm, points)
    reach_mm[1 + np.abs(reach_mm[1:-1] - pitch_mm).argmin()] = pitch_mm
    from_pitch_mm = (reach_mm - pitch_mm) / math.cos(thread.edge_angle_rad)
    return Generator(thread, np.hypot(reach_mm, thread.base_radius_mm), from_pitch_mm)
