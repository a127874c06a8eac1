"""A table of a chain's transmission error against the angle of its last shaft."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.base.models import parse
from twin.base.problems import InputError
from twin.formats.contents import Contents
from twin.formats.instruments.columns import figures, provenance
from twin.formats.tables.grid import Grid
from twin.machines.trains.specs import MOST_TRACE_POINTS, TransmissionError
from twin.machines.trains.spectrum import harmonics_of

ANGLE = ("angle", "output_angle", "table_angle", "rotation", "position", "winkel", "drehwinkel")
TURNS = ("turns", "turn", "revolutions", "revs", "umdrehungen")
ERROR = ("error", "transmission_error", "te", "kinematic_error", "angle_error", "deviation", "abweichung")
LARGEST_ERROR_ARCSEC = 100_000
LEAST_PER_TURN = 8
# Angles that were rounded for printing still count as even.
EVEN_WITHIN_STEPS = 0.02
WIDE_GAP_STEPS = 4


@dataclass(frozen=True)
class EvenTrace:
    """A trace at even steps over whole turns."""

    errors_arcsec: Floats
    turns: int
    warnings: list[str]


def is_transmission_error(grid: Grid) -> bool:
    return grid.has(*ANGLE, *TURNS) and grid.has(*ERROR) and not grid.has("quantity", "characteristic", "name")


def read_transmission_error(grid: Grid) -> Contents:
    """Read a trace as a chain's transmission error, with its largest harmonics."""
    angle, turns, error = grid.column(*ANGLE), grid.column(*TURNS), grid.column(*ERROR)
    assert error is not None
    stated = provenance(grid, [angle or turns, error])
    places = figures(grid, angle, "deg") if angle else grid.numbers(turns, required=True)
    errors_arcsec = figures(grid, error, "arcsec")
    for row, arcsec in zip(grid.rows, errors_arcsec, strict=True):
        if arcsec and abs(arcsec) > LARGEST_ERROR_ARCSEC:
            grid.fault(row, f"{error.title}: {arcsec:g} arcsec is too large for an error; is the unit right?")
    grid.finish()
    trace = even_trace(np.array(places, dtype=float) / (360 if angle else 1), np.array(errors_arcsec), grid.rows)
    trace_arcsec = trace.errors_arcsec.round(6).tolist()
    harmonics, rest_arcsec = harmonics_of(trace_arcsec, trace.turns)
    summary = {"peak_to_peak_arcsec": round(float(np.ptp(trace_arcsec)), 4), "turns": trace.turns}
    if harmonics:
        summary["largest_order"] = harmonics[0].order
        summary["largest_order_peak_to_peak_arcsec"] = round(harmonics[0].peak_to_peak_arcsec, 4)
    orders = [
        {
            "order": each.order,
            "peak_to_peak_arcsec": round(each.peak_to_peak_arcsec, 4),
            "phase_deg": round(each.phase_deg or 0, 2),
        }
        for each in harmonics
    ]
    fields = {"trace_arcsec": trace_arcsec, "trace_turns": trace.turns, **stated}
    return Contents(
        "transmission_error",
        "transmission_error",
        machine_fields=parse(TransmissionError, fields).as_data(),
        summary=summary,
        details={
            "orders": orders,
            "rest_peak_to_peak_arcsec": round(rest_arcsec, 4),
            "highest_order": len(trace_arcsec) / 2 / trace.turns,
        },
        warnings=trace.warnings,
    )


def even_trace(turns: Floats, errors_arcsec: Floats, rows: Sequence[int]) -> EvenTrace:
    """A recorded trace at even steps over whole turns, resampled if need be.

    It starts at the lowest angle, and leaves out the reading that would close the last turn.
    """
    if len(turns) < LEAST_PER_TURN:
        raise InputError(f"row {rows[-1]}", f"a trace needs {LEAST_PER_TURN} readings or more")
    turns = _unwrapped(turns)
    direction = 1 if np.median(np.diff(turns)) > 0 else -1
    if (wrong := np.flatnonzero(direction * np.diff(turns) < 1e-12)).size:
        message = "the angle stands still or turns back; give one direction of turning in a file"
        raise InputError(f"row {rows[wrong[0] + 1]}", message)
    turns, errors_arcsec, rows = turns[::direction] - turns.min(), errors_arcsec[::direction], rows[::direction]
    steps = np.diff(turns)
    usual_step = float(np.median(steps))
    if steps.max() > (1 + EVEN_WITHIN_STEPS) / LEAST_PER_TURN:
        message = f"lies more than 1/{LEAST_PER_TURN} of a turn from the reading before; is the angle's unit right?"
        raise InputError(f"row {rows[int(steps.argmax()) + 1]}", message)
    whole = math.floor(turns[-1] + (1 + EVEN_WITHIN_STEPS) * min(steps.max(), WIDE_GAP_STEPS * usual_step))
    if whole < 1:
        message = f"the trace covers {360 * turns[-1]:.4g}°, but needs a whole turn of the chain's last shaft"
        raise InputError(f"row {rows[-1]}", message)

    warnings = []
    if turns[-1] > whole + usual_step / 2:
        warnings.append(f"The last {360 * (turns[-1] - whole):.4g}° are left out, so that the trace has whole turns.")
    if steps.max() > WIDE_GAP_STEPS * usual_step:
        warnings.append(f"Row {rows[int(steps.argmax()) + 1]}: a gap of {360 * steps.max():.4g}° is bridged.")
    count = max(int((turns < whole - usual_step / 2).sum()), LEAST_PER_TURN)
    grid = np.arange(count) * whole / count
    if np.abs(turns[:count] - grid).max() <= EVEN_WITHIN_STEPS * usual_step:
        even_arcsec = errors_arcsec[:count]
    else:
        even_arcsec = _resampled(turns, errors_arcsec, grid, whole)
        warnings.append("The steps are uneven, so the trace is resampled. That lowers its fastest orders a little.")
    if abs(jump := even_arcsec[-1] - even_arcsec[0]) > 3 * np.abs(np.diff(even_arcsec)).max():
        warnings.append(f"The trace ends {jump:+.4g} arcsec from its start. Drift or a ratio error adds false orders.")
    if count > MOST_TRACE_POINTS:
        even_arcsec = np.fft.irfft(np.fft.rfft(even_arcsec), MOST_TRACE_POINTS) * MOST_TRACE_POINTS / count
        warnings.append(f"Orders above {MOST_TRACE_POINTS / 2 / whole:g} are left out, to keep the trace short enough.")
    return EvenTrace(even_arcsec, whole, warnings)


def _unwrapped(turns: Floats) -> Floats:
    """The angles counted on, where an encoder starts again at each turn."""
    return np.unwrap(turns, period=1) if np.ptp(turns) <= 1 + 1e-9 else turns


def _resampled(turns: Floats, errors_arcsec: Floats, grid: Floats, whole: int) -> Floats:
    from scipy.interpolate import PchipInterpolator

    if turns[-1] < whole - 1e-12:
        turns, errors_arcsec = np.append(turns, whole), np.append(errors_arcsec, errors_arcsec[0])
    # Unlike a spline, this cannot overshoot between two close and noisy readings.
    return PchipInterpolator(turns, errors_arcsec)(grid)
