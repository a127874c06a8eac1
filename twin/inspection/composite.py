"""Characteristics that right and left flanks give together: the roll test, and the variation of span and thickness."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import (
    RADIAL_COMPOSITE_TOOTH,
    RADIAL_COMPOSITE_TOTAL,
    SPAN_VARIATION,
    THICKNESS_VARIATION,
)
from twin.inspection.flanks import LEFT, RIGHT, Figures, Points
from twin.inspection.pitch import Runout, single_pitch_um
from twin.inspection.traces import Trace, spread

STEPS_PER_PITCH = 24


@dataclass(frozen=True)
class DoubleFlank:
    """An estimate of rolling in tight mesh with a faultless master, from the runout and the profile traces.

    Within one pitch the centre distance swings by w, the range of (right + left) / (2 sin αt). Each side counts with
    its highest point in contact, on the mean profile of the traced teeth. A gap that is indexed out of step with its
    neighbours adds that much to the range, where two pairs of teeth touch at once. Then Fi″ = Fr + w, and fi″ = w + the
    largest step of the runout from gap to gap.
    """

    gear: InvoluteGear
    runout: Runout
    profiles: Sequence[Trace]
    """Of both flanks, all at the same roll lengths, on teeth that are spread evenly round the gear."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        balls_um = self.runout.balls_um(deviations_um)
        narrowing_um = sum(self._highest_in_contact_um(side, deviations_um) for side in (RIGHT, LEFT))
        indexing_um = (deviations_um[self.runout.right.rows] - deviations_um[self.runout.left.rows]) / 2
        handover_um = single_pitch_um(indexing_um - np.roll(indexing_um, 1, axis=0)) / 2
        swing_um = (spread(np.asarray(narrowing_um)) + handover_um) / (
            2 * math.sin(self.gear.transverse_pressure_angle_rad)
        )
        step_um = np.abs(balls_um - np.roll(balls_um, 1, axis=0)).max(axis=0)
        return {RADIAL_COMPOSITE_TOTAL: spread(balls_um) + swing_um, RADIAL_COMPOSITE_TOOTH: swing_um + step_um}

    def _highest_in_contact_um(self, side: int, deviations_um: Floats) -> Floats:
        traces = [trace for trace in self.profiles if trace.points.side == side]
        mean_um = sum(deviations_um[trace.points.rows][trace.crests :] for trace in traces) / len(traces)
        touching = self._touching[side]
        return (touching.reshape(-1, touching.shape[-1]) @ mean_um).reshape(*touching.shape[:2], -1).max(axis=0)

    @cached_property
    def _touching(self) -> dict[int, Floats]:
        """By side: what interpolates a profile at each pair of teeth in contact, at each step through a pitch."""
        gear, trace = self.gear, self.profiles[0]
        rolls_mm = np.asarray(trace.points.roll_mm)[trace.crests :]
        order, lowest_mm, highest_mm = np.argsort(rolls_mm), rolls_mm.min(), rolls_mm.max()
        angle_rad, pitch_mm = gear.transverse_pressure_angle_rad, math.tau * gear.base_radius_mm / gear.teeth
        # With a tooth on the line of centres, both of its flanks touch at this roll length.
        half_tooth_mm = gear.transverse_thickness_mm / 2 * math.cos(angle_rad)
        centred_mm = gear.radius_mm * math.sin(angle_rad) + gear.sense * half_tooth_mm
        pairs = np.arange(math.ceil((highest_mm - lowest_mm) / pitch_mm))[:, None]
        touching = {}
        for side in (RIGHT, LEFT):
            rolled_mm = side * pitch_mm * np.arange(STEPS_PER_PITCH) / STEPS_PER_PITCH
            first_mm = lowest_mm + (centred_mm + rolled_mm - lowest_mm) % pitch_mm
            at_mm = first_mm + pitch_mm * pairs
            # A pair that has left the flank stands in for the first one again.
            places = np.interp(np.where(at_mm > highest_mm, first_mm, at_mm), rolls_mm[order], np.arange(len(order)))
            touching[side] = np.maximum(1 - np.abs(places[..., None] - np.argsort(order)), 0).astype(np.float32)
        return touching


@dataclass(frozen=True)
class SpanVariation:
    """The range of the span round the gear, over as many teeth as bring the anvils nearest to the pitch points."""

    gear: InvoluteGear
    right: Points
    left: Points
    """Both gap by gap, at one roll length."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        teeth, first_harmonic, turned = self._anvils
        left_um = deviations_um[self.left.rows]
        spans_um = np.roll(left_um, -teeth, axis=0) + turned @ (first_harmonic @ left_um)
        spans_um += deviations_um[self.right.rows]
        return {SPAN_VARIATION: spread(spans_um) * math.cos(self.gear.base_helix_angle_rad)}

    @cached_property
    def _anvils(self) -> tuple[int, Floats, Floats]:
        """The teeth spanned, and two factors that turn the left flanks' first harmonic on by a part of a pitch.

        Parallel anvils touch a little off the pitch points. Without that turn, an eccentricity would not cancel. In a
        ring they span gaps, which counts as teeth the other way round.
        """
        gear, pitch_rad = self.gear, math.tau / self.gear.teeth
        roll_rad = gear.sense * float(self.right.roll_mm or 0) / gear.base_radius_mm
        exact = 1 + 2 * (roll_rad - gear.base_half_angle_rad) / pitch_rad
        teeth = round(exact)

        def wave(ahead: float) -> Floats:
            angles_rad = pitch_rad * (np.arange(gear.teeth) + ahead)
            return np.array([np.cos(angles_rad), np.sin(angles_rad)], dtype=np.float32)

        return teeth, wave(0) * (2 / gear.teeth), (wave(exact) - wave(teeth)).T


@dataclass(frozen=True)
class ThicknessVariation:
    """The range of the normal tooth thickness round the gear, at the pitch points."""

    gear: InvoluteGear
    right: Points
    left: Points
    """Both gap by gap, so a tooth has one gap's right flank and the next one's left."""

    def figures_um(self, deviations_um: Floats) -> Figures:
        both_um = deviations_um[self.right.rows] + np.roll(deviations_um[self.left.rows], -1, axis=0)
        return {THICKNESS_VARIATION: self.gear.thickness_per_base_tangent * spread(both_um)}
