"""Lines on which n − 1 functions of n variables vanish together, found on a grid and refined by Newton's method."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.solving import ConvergenceError

Field = Callable[[Floats], Floats]
"""Of places, whose coordinates lie along the last axis."""

MOST_STEPS = 40
TOLERANCE_CELLS = 1e-9
DIFFERENCE_STEP_CELLS = 1e-6
FARTHEST_CELLS = 6
SUBDIVISIONS = 3
ZOOMS = 3
PROBES = 33


def zero_lines(equations: Field, axes: Sequence[Floats], margin: Field, *, slack: float) -> list[Floats]:
    """The lines on which `equations` vanish, as far as `margin` is not negative.

    `axes` give the grid, and `margin` must change by less than `slack` within one of its cells.
    """
    origin, step = np.array([axis[0] for axis in axes]), np.array([axis[1] - axis[0] for axis in axes])

    def residuals(cells: Floats) -> Floats:
        return equations(origin + cells * step)

    def cell_margin(cells: Floats) -> Floats:
        return margin(origin + cells * step)

    values = equations(np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1))
    if not np.isfinite(values).all():
        raise ConvergenceError("the equations have no finite value in part of the range")
    lines: list[Floats] = []
    for rough in _polylines(*_segments(values, lambda cells: cell_margin(cells) > -slack)):
        between = np.linspace(0, len(rough) - 1, (len(rough) - 1) * SUBDIVISIONS + 1)
        dense = np.stack([np.interp(between, np.arange(len(rough)), column) for column in rough.T], axis=-1)
        lines += _clipped(residuals, cell_margin, _with_peaks(residuals, cell_margin, _refined(residuals, dense)))
    return [origin + line * step for line in lines]


def _segments(values: Floats, wanted: Callable[[Floats], np.ndarray]) -> tuple[list[list[bytes]], dict[bytes, Floats]]:
    """The lines' straight segments, each a pair of faces, and the point on each face.

    Each cell is split into simplices, in which the linear interpolants vanish on a segment between two faces.
    """
    shape, count = values.shape[:-1], values.ndim - 1
    positive = np.stack(
        [
            values[tuple(slice(shift, size - 1 + shift) for shift, size in zip(corner, shape, strict=True))] > 0
            for corner in product((0, 1), repeat=count)
        ]
    )
    cells = np.argwhere((positive.any(axis=0) & ~positive.all(axis=0)).all(axis=-1))
    cells = cells[wanted(cells + 0.5)]
    moves = np.eye(count, dtype=int)
    walks = np.array([np.cumsum([0 * moves[0], *moves[list(order)]], axis=0) for order in permutations(range(count))])
    faces = (cells[:, None, None] + walks).reshape(-1, count + 1, count)[:, list(combinations(range(count + 1), count))]

    # By Cramer's rule, a vertex's weight is the signed minor of the other vertices' values.
    at_vertices = values[tuple(np.moveaxis(faces, -1, 0))]
    minors = np.stack([(-1) ** k * np.linalg.det(np.delete(at_vertices, k, axis=-2)) for k in range(count)], axis=-1)
    crossed = np.asarray((minors > 0).all(axis=-1) | (minors < 0).all(axis=-1))
    places = {
        face.tobytes(): weights @ face / weights.sum()
        for face, weights in zip(faces[crossed], minors[crossed], strict=True)
    }
    entered = crossed.sum(axis=-1) == 2
    pairs = faces[entered][crossed[entered]].reshape(-1, 2, count, count)
    return [[face.tobytes() for face in pair] for pair in pairs], places


def _polylines(segments: list[list[bytes]], places: dict[bytes, Floats]) -> Iterator[Floats]:
    """The segments joined end to end."""
    neighbours = defaultdict(list)
    for first, second in segments:
        neighbours[first].append(second)
        neighbours[second].append(first)
    # Open lines are walked from an end; what then remains is closed.
    for start in sorted(neighbours, key=lambda face: len(neighbours[face])):
        chain = [start]
        while neighbours[chain[-1]]:
            following = neighbours[chain[-1]].pop()
            neighbours[following].remove(chain[-1])
            chain.append(following)
        if len(chain) > 1:
            yield np.array([places[face] for face in chain])


def _refined(residuals: Field, start: Floats) -> Floats:
    """The nearest points on the exact line, by Newton steps of least length."""
    count = start.shape[-1]
    differences = DIFFERENCE_STEP_CELLS * np.vstack([np.zeros(count), np.eye(count)])
    cells = start
    for _ in range(MOST_STEPS):
        values = residuals(cells[:, None] + differences)
        gradients = np.swapaxes(values[:, 1:] - values[:, :1], 1, 2) / DIFFERENCE_STEP_CELLS
        sizes = np.linalg.norm(gradients, axis=-1, keepdims=True)
        if not (np.isfinite(sizes).all() and sizes.all()):
            break
        distances = values[:, 0, :, None] / sizes
        if np.abs(distances).max() < TOLERANCE_CELLS:
            if np.abs(cells - start).max() > FARTHEST_CELLS:
                break
            return cells
        moves = (np.linalg.pinv(gradients / sizes) @ distances)[..., 0]
        cells = cells - moves / np.maximum(1, np.linalg.norm(moves, axis=-1, keepdims=True))
    raise ConvergenceError("Newton's method did not settle on a line that the grid shows")


def _with_peaks(residuals: Field, cell_margin: Field, line: Floats) -> Floats:
    """The line with a point added at each near miss of the region, whose corner it may cross between two points."""
    heights = cell_margin(line)
    padded = np.pad(heights, 1, mode="edge")
    higher, lower = np.maximum(padded[:-2], padded[2:]), np.minimum(padded[:-2], padded[2:])
    near = (heights < 0) & (heights >= higher) & (heights + 4 * (heights - lower) > 0)
    steps = np.flatnonzero(near[:-1] | near[1:])
    peaks = np.empty((len(steps), line.shape[-1]))
    for row, step in enumerate(steps):
        first, last = line[step], line[step + 1]
        for _ in range(ZOOMS):
            probes = _refined(residuals, np.linspace(first, last, PROBES))
            best = int(cell_margin(probes).argmax())
            first, peaks[row], last = probes[np.clip([best - 1, best, best + 1], 0, PROBES - 1)]
    return np.insert(line, steps + 1, peaks, axis=0)


def _clipped(residuals: Field, cell_margin: Field, line: Floats) -> Iterator[Floats]:
    """The parts of a line that lie within the region, each ending on its border."""
    inside = cell_margin(line) >= 0
    changes = np.flatnonzero(np.diff(np.r_[False, inside, False]))
    for first, past in changes.reshape(-1, 2):
        before = [_border(residuals, cell_margin, line[first], line[first - 1])] if first else []
        after = [_border(residuals, cell_margin, line[past - 1], line[past])] if past < len(line) else []
        yield np.array([*before, *line[first:past], *after])


def _border(residuals: Field, cell_margin: Field, inside: Floats, outside: Floats) -> Floats:
    """The line's last point within the region, between a point inside and one outside."""
    for _ in range(ZOOMS):
        probes = _refined(residuals, np.linspace(inside, outside, PROBES))
        first_out = 1 + int(np.argmax(np.r_[cell_margin(probes[1:-1]) < 0, True]))
        inside, outside = probes[first_out - 1], probes[first_out]
    return inside
