"""The traces and pitch tables of a Klingelnberg .mka file, evaluated by our own inspection code."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from twin.base.arrays import Floats
from twin.formats.instruments.klingelnberg.header import HELIX_ANGLE, MODULE, PRESSURE_ANGLE, TEETH, Header
from twin.formats.instruments.values import at_line, number
from twin.inspection.flanks import BOTH, LEFT, RIGHT, Flanks, Gauge, Points
from twin.inspection.pitch import Balls, Pitch, PitchSteps
from twin.inspection.traces import Trace

FLANKS = {"links": "left", "linke": "left", "rechts": "right", "rechte": "right"}
SIDES = {"left": LEFT, "right": RIGHT}
TraceKind = Literal["profile", "helix"]
SECTIONS: dict[str, TraceKind] = {"flankenlinie:": "helix", "profil:": "profile"}
TRACE_TITLE = re.compile(r"zahn-nr\.?\s*:\s*(\d{1,5})([a-z]?)\s+(links|rechts)\s*/\s*(\d{1,6})\s+werte.*")
TABLE_TITLE = re.compile(r"(linke|rechte)\s+zahnflanke")
STARTS_WITH_NUMBER = re.compile(r"[-+−.,\d]")
# The start of measuring, the start and end of evaluating, and the end of measuring.
RANGE_CODES = {"profile": (41, 42, 43, 44), "helix": (61, 62, 63, 64)}
EVALUATED_ROLL_LENGTH, FACE_WIDTH = 45, 26
UNDEFINED_UM = -2147483.648
LEAST_POINTS = 5
KEPT_POINTS = 120
TABLE_ROUNDING_UM = 0.21


@dataclass
class Evaluation:
    flanks: list[dict[str, Any]] = field(default_factory=list)
    """Each has a `line`, and figures named like `profile_total_um`."""
    traces: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _figures_um(gauges: list[Gauge], deviations_um: Floats) -> dict[str, float]:
    """Those of one flank of the real part, by their names in a report."""
    part = Flanks(gauges, deviations_um.reshape(-1, 1))
    return {f"{each.name}_um": um for gauge in gauges for each, um in part.figures_of_part_um(gauge).items()}


def evaluate(lines: list[str], header: Header) -> Evaluation:
    found, section = Evaluation(), None
    rest = ((line, text.lower()) for line, text in enumerate(lines, start=1) if text)
    after_trace = False
    for line, text in rest:
        if after_trace and STARTS_WITH_NUMBER.match(text):
            raise at_line(line, "holds more values than the title of its trace announces")
        after_trace = False
        if title := TRACE_TITLE.fullmatch(text):
            if section is None:
                raise at_line(line, "this trace stands under neither 'Flankenlinie:' nor 'Profil:'")
            _add_trace(found, header, section, title, _values(rest, int(title[4]), line), line)
            after_trace = True
        elif title := TABLE_TITLE.fullmatch(text):
            _add_pitch_table(found, FLANKS[title[1]], _pitch_table(rest, header, line), line)
        elif text.startswith("zahn-nr") or "werte" in text.split():
            raise at_line(line, "is not a trace's title such as 'Zahn-Nr.: 1 links / 480 Werte', or lacks its heading")
        else:
            section = SECTIONS.get(text.replace(" ", ""))
    return found


def _values(rest: Iterator[tuple[int, str]], count: int, title_line: int) -> Floats:
    values: list[float] = []
    while len(values) < count:
        line, text = next(rest, (0, ""))
        if not STARTS_WITH_NUMBER.match(text):
            break
        # Columns have a fixed width, so a long negative number can touch the one before it.
        values += [number(word, line) for word in re.sub(r"(?<=\d)-", " -", text).split()]
    if len(values) != count:
        raise at_line(title_line, f"announces {count} values, but {len(values)} follow")
    return np.array(values)


def _add_trace(
    found: Evaluation, header: Header, kind: TraceKind, title: re.Match[str], values_um: Floats, line: int
) -> None:
    flank = FLANKS[title[3]]
    first_mm, start_mm, end_mm, last_mm = _range_mm(header, kind, flank)
    places_mm = np.linspace(first_mm, last_mm, len(values_um))
    stated = header.settings.get("UNDEFINED")
    defined = np.abs(values_um - (number(stated.text, stated.line) if stated else UNDEFINED_UM)) > 1
    in_range = (places_mm >= start_mm - 1e-9) & (places_mm <= end_mm + 1e-9)
    used = defined & in_range
    if missing := int((in_range & ~defined).sum()):
        found.warnings.append(f"Line {line}: {missing} of the {in_range.sum()} points to be evaluated are undefined.")
    if used.sum() < LEAST_POINTS:
        found.warnings.append(f"Line {line}: the trace has too few points to be evaluated, and is left out.")
        return
    # The instrument gives the helix slope over the whole face, and the profile slope over the evaluated length.
    length_mm = header.figure(FACE_WIDTH) if kind == "helix" else end_mm - start_mm
    if length_mm < 1e-3:
        raise at_line(header.codes[FACE_WIDTH].line, "the face width must be above zero")
    place = {"flank": flank, "tooth": int(title[1])}
    # A letter after the tooth marks an extra trace for twist. The instrument leaves those out of its worst flank.
    if not title[2]:
        roll_mm, height_mm = (places_mm[used], None) if kind == "profile" else (None, places_mm[used])
        points = Points(slice(None), int(title[1]), SIDES[flank], roll_mm, height_mm)
        figures_um = _figures_um([Trace(kind, points, 0, length_mm)], values_um[used])
        figures_um[f"{kind}_slope_um"] *= 1 if (kind, flank) == ("profile", "right") else -1
        found.flanks.append({"line": line} | place | figures_um)
    kept = _thinned(values_um[defined])
    found.traces.append(
        {"kind": kind, **place, "twist_mark": title[2] or None}
        | {
            "evaluated_mm": [round(start_mm, 4), round(end_mm, 4)],
            "positions_mm": places_mm[defined][kept].round(4).tolist(),
            "deviations_um": values_um[defined][kept].tolist(),
        }
    )


def _thinned(values_um: Floats) -> list[int]:
    """The lowest and highest point of each stretch, so that no peak is lost."""
    stretches = np.array_split(np.arange(len(values_um)), min(KEPT_POINTS // 2, len(values_um)))
    return sorted({int(each[pick(values_um[each])]) for each in stretches for pick in (np.argmin, np.argmax)})


def _range_mm(header: Header, kind: str, flank: str) -> list[float]:
    """Along the face, or in roll length."""
    marks_mm = [header.figure(code, flank) for code in RANGE_CODES[kind]]
    line = header.codes[RANGE_CODES[kind][0]].line
    if kind == "profile":
        base_mm = _base_diameter_mm(header)
        if min(map(abs, marks_mm)) < base_mm - 0.01:
            raise at_line(line, f"the profile's range starts below the base diameter, {base_mm:.3f} mm")
        marks_mm = [math.sqrt(max(diameter_mm**2 - base_mm**2, 0)) / 2 for diameter_mm in marks_mm]
    first_mm, start_mm, end_mm, last_mm = marks_mm
    if not first_mm <= start_mm <= end_mm - 1e-3 or end_mm > last_mm:
        raise at_line(line, f"the {kind}'s evaluated range must rise, and lie within the measured one")
    if kind == "profile" and header.text(EVALUATED_ROLL_LENGTH):
        stated_mm = header.figure(EVALUATED_ROLL_LENGTH, flank)
        if not math.isclose(stated_mm, end_mm - start_mm, rel_tol=0.01):
            message = f"gives a roll length of {stated_mm:g} mm, but the gear's data give {end_mm - start_mm:.3f} mm"
            raise at_line(header.codes[EVALUATED_ROLL_LENGTH].line, message)
    return marks_mm


def _base_diameter_mm(header: Header) -> float:
    header.require("PROFILE", "diameter")
    header.require("ANGLE", "decimal")
    helix_rad, pressure_rad = (math.radians(header.figure(code)) for code in (HELIX_ANGLE, PRESSURE_ANGLE))
    return abs(header.figure(MODULE) * header.figure(TEETH)) / math.hypot(math.cos(helix_rad), math.tan(pressure_rad))


def _pitch_table(rest: Iterator[tuple[int, str]], header: Header, title_line: int) -> Floats:
    """The columns fp, Fp and, if it is there, Fr."""
    teeth = abs(int(header.figure(TEETH)))
    line, text = next(rest, (title_line, ""))
    columns = text.split()[1:]
    if columns not in (["fp", "fp"], ["fp", "fp", "fr"]):
        raise at_line(line, "must name the pitch table's columns: Zahn-Nr., fp, Fp and Fr")
    rows, row_lines = [], []
    for tooth in range(1, max(teeth, 2) + 1):
        line, text = next(rest, (line, ""))
        words = text.split()
        if len(words) != len(columns) + 1 or words[0] != str(tooth):
            raise at_line(line, f"the pitch table lacks tooth {tooth} of {teeth}, with {len(columns)} figures")
        rows.append([number(word, line) for word in words[1:]])
        row_lines.append(line)
    steps_um, positions_um, *_ = table_um = np.array(rows).T
    misfit_um = np.abs(positions_um - np.roll(positions_um, 1) - steps_um)
    if misfit_um.max() > TABLE_ROUNDING_UM:
        raise at_line(row_lines[int(misfit_um.argmax())], "fp is not the step in Fp from the tooth before")
    return table_um


def _add_pitch_table(found: Evaluation, flank: str, table_um: Floats, line: int) -> None:
    (steps_um, positions_um, *gaps_um), side = table_um, SIDES[flank]
    teeth = np.arange(1, len(steps_um) + 1)
    steps, positions, balls = (slice(column * len(teeth), (column + 1) * len(teeth)) for column in range(3))
    gauges: list[Gauge] = [Pitch(Points(positions, teeth, side)), PitchSteps(Points(steps, teeth, side))]
    if gaps_um:
        gauges.append(Balls(Points(balls, teeth, BOTH)))
    # A right flank that stands ahead in the direction of counting lacks material.
    deviations_um = np.array([-side * steps_um, -side * positions_um, *gaps_um])
    found.flanks.append({"line": line, "flank": flank} | _figures_um(gauges, deviations_um))
