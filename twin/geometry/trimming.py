"""Trimming the loops off a generated curve: at each radius, the branch that cuts deepest into the tooth survives.

The curve is made of pieces, in order from the gear's tip to its root. A `place` on it is the piece's index plus a share
from 0 to 1. Wherever the radius turns back up, at a cusp or a hollow corner of the tool, a loop begins.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from twin.base.arrays import Floats
from twin.geometry import solving
from twin.geometry.generating import PolarCurve

# Loops are born at the joints, so samples crowd there in proportion: a small loop is seen as well as a large one.
SHARES = np.concatenate([[0], 1 / (1 + np.exp(-np.linspace(-13, 13, 181))), [1]])
# As parts of the radius. A loop's width falls faster than its height, and below this it is lost in rounding.
LOWEST_LOOP = 1e-8
CLOSE_ENOUGH = 1e-12
LARGEST_MISMATCH = 1e-8
MOST_NEWTON_STEPS = 12
STENCIL = np.array([-1.0, 0.0, 1.0])


class Stretch(NamedTuple):
    """A surviving part of the curve, between two places."""

    start: float
    end: float


@dataclass(frozen=True)
class GeneratedCurve:
    """The envelope of a tool's profile, with its loops."""

    generate: Callable[[int, Floats], PolarCurve]
    """From a piece's index and shares. The angle counts from the middle of the tooth."""
    pieces: int

    def at(self, place: float, offsets: Any) -> PolarCurve:
        """Points about a place, all on its piece."""
        index = min(max(math.ceil(place) - 1, 0), self.pieces - 1)
        return self.generate(index, place - index + offsets)

    def point(self, place: float) -> tuple[float, float]:
        radius_mm, angle_rad = self.at(place, 0.0)
        return float(radius_mm), float(angle_rad)

    @cached_property
    def samples(self) -> tuple[Floats, Floats, Floats]:
        """Places, radii and angles, with the loops left in."""
        curves = [self.generate(index, SHARES) for index in range(self.pieces)]
        radius_mm, angle_rad = np.concatenate(curves, axis=1)
        if not np.isfinite(radius_mm + angle_rad).all():
            raise solving.ConvergenceError("the generated curve is not finite")
        return np.concatenate([index + SHARES for index in range(self.pieces)]), radius_mm, angle_rad

    @cached_property
    def branches(self) -> list[slice]:
        """The runs of samples in which the radius falls."""
        radius_mm = self.samples[1]
        rising = np.concatenate([[False], radius_mm[1:] > radius_mm[:-1], [False]])
        turns = np.flatnonzero(rising[1:] != rising[:-1]).reshape(-1, 2)
        loops = turns[radius_mm[turns[:, 1]] > radius_mm[turns[:, 0]] * (1 + LOWEST_LOOP)]
        ends = [0, *loops.ravel().tolist(), len(radius_mm) - 1]
        return [slice(first, last + 1) for first, last in zip(ends[::2], ends[1::2], strict=True) if last > first]

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The surviving parts, from the tip to the root. Each ends where the next one crosses it."""
        places, radius_mm, angle_rad = self.samples
        if len(self.branches) == 1:
            return [Stretch(float(places[self.branches[0]][0]), float(self.pieces))]
        levels_mm = np.sort(radius_mm[radius_mm <= radius_mm[self.branches[0]][0]])[::-1]
        reach_rad = np.array(
            [np.interp(-levels_mm, -radius_mm[run], angle_rad[run], np.inf, np.inf) for run in self.branches]
        )
        if not np.isfinite(reach_rad.min(axis=0)).all():
            raise solving.ConvergenceError("the generated curve has a gap")
        deepest = reach_rad.argmin(axis=0)
        ends = [self._near(self.branches[deepest[0]], levels_mm[0])[0]]
        for level in np.flatnonzero(deepest[1:] != deepest[:-1]):
            upper, lower = deepest[level : level + 2]
            ends += self._crossing(self.branches[upper], self.branches[lower], levels_mm[level : level + 2].mean())
        ends.append(float(self.pieces))
        return [Stretch(start, end) for start, end in zip(ends[::2], ends[1::2], strict=True)]

    @cached_property
    def cusp_radius_mm(self) -> float | None:
        """The radius of the first cusp within a piece, or None."""
        places = self.samples[0]
        for last in (run.stop - 1 for run in self.branches[:-1]):
            if places[last] % 1:
                offsets = np.linspace(places[last - 1], places[last + 1], 401) - places[last]
                return float(self.at(places[last], offsets).radius_mm.min())
        return None

    def evenly(self, spans: list[tuple[int, float, float]], points: int) -> PolarCurve:
        """Points about equally far apart along `spans`, one of them on the start of each.

        A span is a piece's index and two places on it, and is followed towards the tip.
        """
        _, radius_mm, angle_rad = self.samples
        steps_mm = np.hypot(np.diff(radius_mm), radius_mm[1:] * np.diff(angle_rad)) + CLOSE_ENOUGH * radius_mm[0]
        arc_length_mm = np.concatenate([[0], steps_mm.cumsum()]).reshape(self.pieces, -1)
        ends_mm = np.array([np.interp([high - i, low - i], SHARES, arc_length_mm[i]) for i, low, high in spans])
        lengths_mm = np.concatenate([[0], np.cumsum(ends_mm[:, 0] - ends_mm[:, 1] + CLOSE_ENOUGH)])
        counts = 1 + np.diff(np.round(lengths_mm / lengths_mm[-1] * max(points - len(spans) - 1, 0))).astype(int)
        curves = []
        for number, ((index, _, _), (first_mm, last_mm), count) in enumerate(zip(spans, ends_mm, counts, strict=True)):
            along_mm = first_mm + (last_mm - first_mm) / count * np.arange(count + (number == len(spans) - 1))
            curves.append(self.generate(index, np.interp(along_mm, arc_length_mm[index], SHARES)))
        return PolarCurve(*np.concatenate(curves, axis=1))

    def _near(self, run: slice, level_mm: float) -> tuple[float, float]:
        """The branch's place at about this radius, and the spacing of its samples there."""
        places, falling_mm = self.samples[0][run], -self.samples[1][run]
        after = min(max(int(np.searchsorted(falling_mm, -level_mm)), 1), len(places) - 1)
        return float(np.interp(-level_mm, falling_mm, places)), max(float(places[after] - places[after - 1]), 1e-7)

    def _crossing(self, upper: slice, lower: slice, level_mm: float) -> list[float]:
        """Where two branches cross, as a place on each, by Newton's method in the plane of log radius and angle."""
        starts, spacings = zip(self._near(upper, level_mm), self._near(lower, level_mm), strict=True)
        places = list(starts)
        bounds = [self.samples[0][[run.start, run.stop - 1]].tolist() for run in (upper, lower)]
        best, least_miss = places, np.inf
        for _ in range(min(MOST_NEWTON_STEPS, solving.MOST_STEPS - 1)):
            (one, one_slope), (other, other_slope) = map(self._tangent, places, spacings)
            miss = other - one
            if abs(miss) < least_miss:
                best, least_miss = places, abs(miss)
            determinant = (one_slope.conjugate() * other_slope).imag
            if abs(miss) < CLOSE_ENOUGH or determinant == 0:
                break
            steps = ((miss.conjugate() * slope).imag / determinant for slope in (other_slope, one_slope))
            places = [
                min(max(place + step, low + 1e-12), high)
                for place, step, (low, high) in zip(places, steps, bounds, strict=True)
            ]
        if least_miss > LARGEST_MISMATCH:
            raise solving.ConvergenceError(f"two branches do not meet near a radius of {level_mm:.4f} mm")
        return best

    def _tangent(self, place: float, spacing: float) -> tuple[complex, complex]:
        """A point as log radius + i angle, and its derivative by place."""
        step = spacing / 50
        radius_mm, angle_rad = self.at(place, step * STENCIL)
        before, here, after = map(complex, np.log(radius_mm).tolist(), angle_rad.tolist())
        return here, (after - before) / (2 * step)
