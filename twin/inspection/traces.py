"""Profile and helix traces, evaluated as a gear checker does (ISO 1328-1)."""

from typing import NamedTuple

import numpy as np

from twin.base.arrays import Floats


class TraceFigures(NamedTuple):
    total_um: Floats
    form_um: Floats
    slope_um: Floats
    """The rise of the mean line over the full length."""


def evaluate_traces(traces_um: Floats, positions: Floats, weights: Floats | None = None) -> TraceFigures:
    """Figures for each trace. The points run along the first axis, at `positions` given as shares of the full length.

    Unevenly spaced points take `weights`, the length that each stands for in the least-squares mean line.
    """
    weights = np.ones(len(positions)) if weights is None else weights
    from_middle = positions - weights @ positions / weights.sum()
    leverage = weights * from_middle / (weights @ from_middle**2)
    columns_um = traces_um.reshape(len(positions), -1).astype(np.result_type(traces_um, np.float32), copy=False)
    slope_um = leverage.astype(columns_um.dtype) @ columns_um
    about_line_um = from_middle.astype(columns_um.dtype)[:, None] * slope_um
    about_line_um -= columns_um
    shape = traces_um.shape[1:]
    return TraceFigures(
        spread(columns_um).reshape(shape), spread(about_line_um).reshape(shape), slope_um.reshape(shape)
    )


def spread(values: Floats) -> Floats:
    """The highest less the lowest, along the first axis."""
    return values.max(axis=0) - values.min(axis=0)


def trapezoid_weights(positions: Floats) -> Floats:
    steps = np.diff(positions, prepend=positions[0], append=positions[-1])
    return (steps[:-1] + steps[1:]) / 2
