"""A Klingelnberg gear checker's results (.mew) and traces (.mka)."""

import re
from typing import Any

from twin.formats.contents import Contents, Reading, ReadOptions
from twin.formats.instruments.klingelnberg.header import CODED_LINE, DRAWING, PIECE, Header
from twin.formats.instruments.klingelnberg.traces import Evaluation, evaluate
from twin.formats.instruments.values import at_line, number
from twin.inspection.characteristics import HELIX, PITCH, PROFILE

FIRST_LINE = re.compile(r"^[ \t]*HEADER[ \t]+KS\.(MW|MK)\.FILE", re.IGNORECASE | re.MULTILINE)
NO_VALUE = (-9999.0, 8999.0)
TRACE_CODES = {
    101: "helix_slope_um",
    104: "helix_total_um",
    107: "helix_form_um",
    201: "profile_slope_um",
    204: "profile_total_um",
    207: "profile_form_um",
}
PITCH_CODES = {301: "single_pitch_um", 304: "adjacent_pitch_um", 310: "total_pitch_um", 316: "runout_um"}
CHARACTERISTICS = tuple(f"{each.name}_um" for each in (*PITCH, *PROFILE, *HELIX))
# The lengths that the slopes refer to, and the rule for plus material, as they are set where we match the instrument.
KNOWN_SETTINGS = {179: "BZGFL:1", 180: "BZGPR:0", 181: "PLMFL:0:0", 182: "PLMPR:0:0"}


def is_klingelnberg(text: str) -> bool:
    return bool(FIRST_LINE.search(text[:1000]))


def read_klingelnberg(text: str, options: ReadOptions) -> Contents:
    if not (first := FIRST_LINE.search(text)):
        raise at_line(1, "must be HEADER KS.MW.FILE or HEADER KS.MK.FILE")
    lines = [line.strip() for line in text.split("\n")]
    header = Header(lines)
    has_traces = first[1].upper() == "MK"
    found = evaluate(lines, header) if has_traces else _printed_figures(lines, header)
    measured_at, part, piece = header.measured_at(options.date_order), header.text(DRAWING), header.text(PIECE)
    origin = "Klingelnberg traces" if has_traces else "Klingelnberg results"
    records = []
    for name in CHARACTERISTICS:
        if sizes := [(round(abs(flank[name]), 3), flank["line"]) for flank in found.flanks if name in flank]:
            worst_um, line = max(sizes)
            records.append(
                Reading(line, name, worst_um, "µm", measured_at=measured_at, origin=origin, part=part, piece=piece)
            )
    if not records:
        raise at_line(len(lines), "the file ends without a pitch, profile or helix measurement that can be read")
    summary = {record.quantity: record.value for record in records}
    if absent := [name.removesuffix("_um") for name in CHARACTERISTICS if name not in summary]:
        found.warnings.append(f"The file gives no {', '.join(absent)}.")
    return Contents(
        format="klingelnberg_traces" if has_traces else "klingelnberg_results",
        holds="inspection",
        records=records,
        summary=summary,
        details={"header": header.as_data(), "flanks": _by_flank(found.flanks), "traces": found.traces},
        warnings=found.warnings + (_other_settings(header) if has_traces else []),
    )


def _printed_figures(lines: list[str], header: Header) -> Evaluation:
    for line, text in enumerate(lines, start=1):
        if re.match(r"\d{5}", text) and not CODED_LINE.fullmatch(text):
            raise at_line(line, "is not a code, a label and a value, parted by colons")
    if re.fullmatch(r"\d{5}.*:\s*-?\d+\.?", lines[-1]):
        raise at_line(len(lines), "ends within a number; the file seems to be cut short")
    found = Evaluation()
    for code, coded in header.codes.items():
        group, place = divmod(code, 100)
        side, tooth_number = divmod(place, 10)
        name = (TRACE_CODES if tooth_number else PITCH_CODES).get(group)
        if name is None or side not in (1, 2) or (value_um := number(coded.text, coded.line)) in NO_VALUE:
            continue
        flank: dict[str, Any] = {"line": coded.line, "flank": "left" if side == 1 else "right", name: value_um}
        if tooth := tooth_number and re.search(r"\d{1,5}$", coded.label):
            flank["tooth"] = int(tooth[0])
        found.flanks.append(flank)
    return found


def _by_flank(flanks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A row for each traced flank, and one with no tooth for each side's pitch. Slopes keep their sign."""
    rows: dict[tuple[str, int], dict[str, Any]] = {}
    for flank in flanks:
        row = rows.setdefault((flank["flank"], flank.get("tooth", 0)), {"flank": flank["flank"]})
        row["tooth"] = flank.get("tooth")
        for name, um in flank.items():
            if name.endswith("_um") and name != "runout_um":
                row[name] = max(row.get(name, 0.0), round(um, 3), key=abs)
    return [rows[key] for key in sorted(rows) if len(rows[key]) > 2]


def _other_settings(header: Header) -> list[str]:
    return [
        f"Line {header.codes[code].line}: the instrument is set to evaluate in another way, so its figures may differ."
        for code, known in KNOWN_SETTINGS.items()
        if code in header.codes and not header.codes[code].text.replace(" ", "").upper().startswith(known)
    ]
