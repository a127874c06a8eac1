"""A table of a linear axis's positioning runs: long, or with one column for each run."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from twin.base.models import parse
from twin.base.units import UM_PER_MM
from twin.formats.contents import Contents
from twin.formats.instruments.columns import figures, is_length, provenance
from twin.formats.tables.grid import Grid
from twin.formats.tables.header import Column
from twin.inspection.axis import Approach, positioning_figures
from twin.machines.axes import MOST_TARGETS, AxisCurve

TARGET = ("target", "target_position", "nominal", "nominal_position", "commanded", "soll", "sollposition")
DIRECTION = ("direction", "dir", "approach", "richtung")
RUN = ("run", "run_no", "run_number", "cycle", "pass", "lauf", "durchlauf")
DEVIATION = ("deviation", "error", "position_error", "positioning_error", "abweichung")
ACTUAL = ("actual", "actual_position", "measured_position", "ist", "istposition")
SIDES = {
    "forward": "+ +1 1 ↑ → forward forwards fwd f up pos positive plus vor vorwärts positiv",
    "reverse": "- − – -1 ↓ ← reverse rev r backward backwards back down neg negative minus zurück rückwärts negativ",
}
SIDE_OF = {word: side for side, words in SIDES.items() for word in words.split()}
TITLE_WORD = re.compile(r"[^\W\d_]+|\d+|[+↑↓→←]|(?<!\w)[-−–]|[-−–](?!\w)")
# No working axis is this far off, so a larger figure shows that positions and deviations were mixed up.
LARGEST_DEVIATION_UM = 10_000
# Nor does its error grow by this share of the travel, however short that is.
STEEPEST_SLOPE = 0.2
FURTHEST_TARGET_MM = 1e6
STANDARD_RUNS = 5

Runs = dict[str, dict[float, list[float]]]
"""Deviations in µm, by direction and then by target."""


def is_axis_runs(grid: Grid) -> bool:
    if grid.has("quantity", "characteristic", "name"):
        return False
    has_runs = grid.has(*DIRECTION) or any(_is_run(each) for each in grid.columns)
    return (grid.has(*TARGET, "position") and has_runs) or (grid.has(*TARGET[:2]) and grid.has(*DEVIATION, *ACTUAL))


def read_axis_runs(grid: Grid) -> Contents:
    """Read positioning runs as an axis's curve, with its figures by ISO 230-2."""
    target = grid.column(*TARGET) or grid.column("position")
    direction, run = grid.column(*DIRECTION), grid.column(*RUN)
    single = grid.column(*DEVIATION) or grid.column(*ACTUAL)
    columns = [single] if single else [each for each in grid.columns if _is_run(each)]
    if target is None or not columns:
        raise grid.header_error("axis runs need a column target_mm, and deviation_um, actual_mm or one for each run")
    if not is_length(target):
        raise grid.header_error(f"{target.title!r:.60} must be a length; only linear axes are read")
    if direction is None and not all(map(_side, columns)):
        raise grid.header_error("axis runs need a column direction, with + or -")
    stated = provenance(grid, [target, direction, run, *columns])
    runs = _runs(grid, target, direction, run, columns)
    targets_mm = sorted({target_mm for side in runs.values() for target_mm in side})
    if not 2 <= len(targets_mm) <= MOST_TARGETS:
        raise grid.header_error(f"axis runs need from 2 to {MOST_TARGETS:,} targets, not {len(targets_mm):,}")
    return _evaluated(runs, targets_mm, stated)


def _words(column: Column) -> list[str]:
    return TITLE_WORD.findall(f"{column.title} {column.unit or ''}".casefold())


def _side(column: Column) -> str | None:
    """The direction that a column's title names, if any."""
    return next((SIDE_OF[word] for word in _words(column) if word in SIDE_OF and not word.isdigit()), None)


def _is_run(column: Column) -> bool:
    """Whether a column holds one run, as `run_1_um`, `Forward 2` and `reverse_um` do."""
    words = _words(column)
    is_numbered = any(word.isdigit() for word in words)
    is_named = any(word in (*RUN, *DEVIATION, *ACTUAL) for word in words)
    has_side = bool(_side(column))
    return (is_numbered and is_named) or (has_side and (is_numbered or is_named or column.stem in SIDES))


def _direction(text: str) -> str:
    if (word := text.casefold()) not in SIDE_OF:
        raise ValueError(f"{text!r:.40} is no direction; write + or -")
    return SIDE_OF[word]


def _runs(grid: Grid, target: Column, direction: Column | None, run: Column | None, columns: list[Column]) -> Runs:
    """The table's deviations. Every target must have runs in the same directions."""
    targets_mm = figures(grid, target, "mm")
    directions = grid.parsed(direction, _direction, required=direction is not None)
    labels = grid.texts(run)
    runs: Runs = defaultdict(lambda: defaultdict(list))
    rows_seen: dict[tuple[str, float, str, int], int] = {}
    for column in columns:
        is_actual, column_side = column.stem in ACTUAL or bool(set(_words(column)) & set(ACTUAL)), _side(column)
        values_um = figures(grid, column, "um", required=len(columns) == 1)
        _require_right_heading(grid, column, targets_mm, values_um, is_actual=is_actual)
        for row, given_mm, row_side, label, um in zip(
            grid.rows, targets_mm, directions, labels, values_um, strict=True
        ):
            if given_mm is None or um is None or not (side := column_side or row_side):
                continue
            target_mm, deviation_um = round(given_mm, 6), um - is_actual * given_mm * UM_PER_MM
            first = rows_seen.setdefault((side, target_mm, label, column.index), row)
            if label and first != row:
                grid.fault(row, f"repeats run {label[:20]} at {target_mm:g} mm, which row {first} holds")
            if abs(target_mm) > FURTHEST_TARGET_MM:
                grid.fault(row, f"{target.title}: {target_mm:g} mm is too far for an axis")
            if abs(deviation_um) > LARGEST_DEVIATION_UM:
                meant = "holds deviations, call it deviation" if is_actual else "holds positions, call it actual"
                off = f"{deviation_um / UM_PER_MM:g} mm off target"
                grid.fault(row, f"{column.title}: is {off}; check the unit, or if the column {meant}")
            runs[side][target_mm].append(deviation_um)
    grid.finish()
    for (side, target_mm, *_), row in rows_seen.items():
        if any(target_mm not in other for other in runs.values()):
            grid.fault(row, f"the target {target_mm:g} mm has only {side} runs, but others have both directions")
    grid.finish()
    return runs


def _require_right_heading(
    grid: Grid, column: Column, targets_mm: list[float | None], values_um: list[float | None], *, is_actual: bool
) -> None:
    """Refuse positions that are headed as deviations, or the reverse. Positions rise with the target, one for one."""
    pairs = [(mm, um) for mm, um in zip(targets_mm, values_um, strict=True) if mm is not None and um is not None]
    if len({round(mm, 6) for mm, _ in pairs}) < 2:
        return
    along_mm, read_um = np.array(pairs).T
    off_um = read_um - is_actual * along_mm * UM_PER_MM
    if np.abs(off_um).max() > LARGEST_DEVIATION_UM:
        return  # Such rows are named one by one.
    # Positions in mm under a heading in µm.
    repeats_targets = len(set(along_mm)) > 2 and np.abs(read_um - along_mm).max() < 0.005 * np.ptp(along_mm)
    if np.ptp(off_um) > STEEPEST_SLOPE * np.ptp(along_mm) * UM_PER_MM or repeats_targets:
        meant = "deviations? Then call it deviation" if is_actual else "positions? Then call it actual"
        raise grid.header_error(f"{column.title!r:.60} does not fit the targets. Does it hold {meant}, with its unit")


def _evaluated(runs: Runs, targets_mm: list[float], stated: dict[str, Any]) -> Contents:
    """The mean curve in each direction and the axis's figures, with warnings about too few runs."""
    sides = {side: Approach.of([by_target[each] for each in targets_mm]) for side, by_target in runs.items()}
    counts = {len(deviations_um) for by_target in runs.values() for deviations_um in by_target.values()}
    either = next(iter(sides.values()))
    curve = {f"{side}_um": sides.get(side, either).mean_um.round(4).tolist() for side in SIDES}
    sds_um = {f"{side}_sd_um": each.sd_um.round(4).tolist() for side, each in sides.items() if each.sd_um is not None}
    sd_um = max(map(max, sds_um.values()), default=0)
    fields = {"targets_mm": targets_mm, **curve, "sd_um": sd_um, "runs": min(counts), **stated}
    warnings = []
    if len(sides) == 1:
        warnings.append("The runs go one way only. The curve is the same both ways, so it holds no backlash.")
    if min(counts) == 1:
        warnings.append("A target has only one run, so accuracy and repeatability are not known.")
    elif min(counts) < STANDARD_RUNS:
        warnings.append(f"ISO 230-2 asks for {STANDARD_RUNS} runs each way; from {min(counts)}, the scatter is rough.")
    if len(counts) > 1:
        warnings.append(f"The targets have from {min(counts)} to {max(counts)} runs. Are some readings missing?")
    summary = positioning_figures(sides.get("forward"), sides.get("reverse"))
    return Contents(
        "axis_runs",
        "axis_runs",
        machine_fields=parse(AxisCurve, fields).as_data(),
        summary={name: round(um, 4) for name, um in summary.items()},
        details=sds_um,
        warnings=warnings,
    )
