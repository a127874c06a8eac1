"""The traces and pitch tables of a Klingelnberg .mka file, with extra material positive."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from twin.base.arrays import Floats
from twin.formats.instruments.klingelnberg.header import HELIX_ANGLE, MODULE, PRESSURE_ANGLE, TEETH, Header
from twin.formats.instruments.klingelnberg.units import probed_values, um_per_unit
from twin.formats.instruments.values import at_line, number

FLANKS = {"links": "left", "linke": "left", "rechts": "right", "rechte": "right"}
# Profile and helix values share one zero and one sign. Past the tip they rise on the left and fall on the right.
EXTRA_MATERIAL = {"left": -1, "right": 1}
TraceKind = Literal["profile", "helix"]
SECTIONS: dict[str, TraceKind] = {"flankenlinie:": "helix", "profil:": "profile"}
TRACE_TITLE = re.compile(r"zahn-nr\.?\s*:\s*(\d{1,5})([a-z]?)\s+(links|rechts)\s*/\s*(\d{1,6})\s+werte.*")
TABLE_TITLE = re.compile(r"(linke|rechte)\s+zahnflanke")
ACROSS = re.compile(r"werte\s+([xz])\s*=\s*(-?\d*\.?\d+)\s*$")
STARTS_WITH_NUMBER = re.compile(r"[-+−.,\d]")
# The start of measuring, the start and end of evaluating, and the end of measuring.
RANGE_CODES = {"profile": (41, 42, 43, 44), "helix": (61, 62, 63, 64)}
EVALUATED_ROLL_LENGTH, FACE_WIDTH = 45, 26
UNDEFINED_UM = -2147483.648
LEAST_POINTS = 5
TABLE_ROUNDING_UM = 0.21


@dataclass
class Probed:
    """Fields of a `Report`."""

    pitch_um: dict[str, list[float]] = field(default_factory=dict)
    traces: list[dict[str, Any]] = field(default_factory=list)
    lines: dict[tuple[str, str, int | None], int] = field(default_factory=dict)
    """Where each trace or table starts, by kind, flank and tooth."""
    warnings: list[str] = field(default_factory=list)
    um_per_unit: float = 1


def read_points(lines: list[str], header: Header, unit: str | None) -> Probed:
    found, section = Probed(), None
    if header.is_in_inches:
        found.um_per_unit = um_per_unit(header, probed_values(lines, _undefined(header)), unit, found.warnings)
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
            _add_pitch_table(found, FLANKS[title[1]], _pitch_table(rest, header, line, found.um_per_unit), line)
        elif text.startswith("zahn-nr") or "werte" in text.split():
            raise at_line(line, "is not a trace's title such as 'Zahn-Nr.: 1 links / 480 Werte', or lacks its heading")
        else:
            section = SECTIONS.get(text.replace(" ", ""))
    return found


def _undefined(header: Header) -> float:
    stated = header.settings.get("UNDEFINED")
    return number(stated.text, stated.line) if stated else UNDEFINED_UM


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
    found: Probed, header: Header, kind: TraceKind, title: re.Match[str], written: Floats, line: int
) -> None:
    flank = FLANKS[title[3]]
    first_mm, start_mm, end_mm, last_mm = _range_mm(header, kind, flank)
    places_mm = np.linspace(first_mm, last_mm, len(written))
    defined = np.abs(written - _undefined(header)) > 1
    values_um = (written * found.um_per_unit).round(6)
    in_range = (places_mm >= start_mm - 1e-9) & (places_mm <= end_mm + 1e-9)
    used = defined & in_range
    if missing := int((in_range & ~defined).sum()):
        found.warnings.append(f"Line {line}: {missing} of the {in_range.sum()} points to be evaluated are undefined.")
    if used.sum() < LEAST_POINTS:
        found.warnings.append(f"Line {line}: the trace has too few points to be evaluated, and is left out.")
        return
    if kind == "helix" and header.figure(FACE_WIDTH) < 1e-3:
        raise at_line(header.codes[FACE_WIDTH].line, "the face width must be above zero")
    across = ACROSS.search(title[0])
    found.lines.setdefault((kind, flank, int(title[1])), line)
    found.traces.append(
        {
            "kind": kind,
            "flank": flank,
            "tooth": int(title[1]),
            "twist_mark": title[2] or None,
            "across_mm": float(across[2]) * header.mm_per_unit()
            if across and across[1] == ("z" if kind == "profile" else "x")
            else None,
            "evaluated_mm": [round(start_mm, 5), round(end_mm, 5)],
            "positions_mm": places_mm[defined].round(5).tolist(),
            "deviations_um": (EXTRA_MATERIAL[flank] * values_um[defined] + 0.0).tolist(),
        }
    )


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


def _pitch_table(rest: Iterator[tuple[int, str]], header: Header, title_line: int, by: float) -> Floats:
    """The columns fp, Fp and, if it is there, Fr."""
    teeth = abs(int(header.figure(TEETH)))
    line, text = next(rest, (title_line, ""))
    columns = text.split()[1:]
    if columns not in (["fp", "fp"], ["fp", "fp", "fr"]):
        raise at_line(line, "must name the pitch table's columns: Zahn-Nr., fp, Fp and Fr")
    rows, row_lines, decimals = [], [], 0
    for tooth in range(1, max(teeth, 2) + 1):
        line, text = next(rest, (line, ""))
        words = text.split()
        if len(words) != len(columns) + 1 or words[0] != str(tooth):
            raise at_line(line, f"the pitch table lacks tooth {tooth} of {teeth}, with {len(columns)} figures")
        rows.append([number(word, line) for word in words[1:]])
        row_lines.append(line)
        decimals = max(decimals, len(words[1].replace(",", ".").partition(".")[2]))
    steps_um, positions_um, *_ = table_um = (np.array(rows).T * by).round(6)
    misfit_um = np.abs(positions_um - np.roll(positions_um, 1) - steps_um)
    if misfit_um.max() > max(TABLE_ROUNDING_UM, 0 if by == 1 else 2.1 * by * 0.1**decimals):
        raise at_line(row_lines[int(misfit_um.argmax())], "fp is not the step in Fp from the tooth before")
    return table_um


def _add_pitch_table(found: Probed, flank: str, table_um: Floats, line: int) -> None:
    _, found.pitch_um[flank], *gaps_um = table_um.tolist()
    found.lines["pitch", flank, None] = line
    if gaps_um:
        # Both tables repeat the one runout. Should they differ, the wider holds.
        found.pitch_um["runout"] = max(found.pitch_um.get("runout", [0.0]), gaps_um[0], key=np.ptp)
