"""A Klingelnberg gear checker's results (.mew) and traces (.mka)."""

import re
from typing import Any

from twin.base.models import parse
from twin.formats.contents import Contents, Reading, ReadOptions
from twin.formats.instruments.klingelnberg.header import CODED_LINE, DRAWING, NO_VALUE, PIECE, Header
from twin.formats.instruments.klingelnberg.traces import EXTRA_MATERIAL, Probed, read_points
from twin.formats.instruments.klingelnberg.units import um_per_unit
from twin.formats.instruments.values import at_line, number
from twin.formats.units import factor, scaled
from twin.inspection.characteristics import HELIX, HELIX_SLOPE, PITCH, PROFILE, RUNOUT
from twin.inspection.figures import Figure
from twin.inspection.report import Report

FIRST_LINE = re.compile(r"^[ \t]*HEADER[ \t]+KS\.(MW|MK)\.FILE", re.IGNORECASE | re.MULTILINE)
TRACE_CODES = {
    101: "helix_slope",
    104: "helix_total",
    107: "helix_form",
    201: "profile_slope",
    204: "profile_total",
    207: "profile_form",
}
PITCH_CODES = {
    301: "single_pitch",
    304: "adjacent_pitch",
    310: "total_pitch",
    316: "runout",
    319: "thickness_variation",
}
THICKNESS_CODES = {
    32810: "over_balls_mm",
    33110: "over_balls_min_mm",
    33410: "over_balls_max_mm",
    34610: "span_mm",
    34910: "span_min_mm",
    35210: "span_max_mm",
}
BALL, SPAN_TEETH, HELIX_SIGNS = 28, 281, 165
# So set, a printed helix slope is positive for more material at the top of a left flank, and less on a right.
KNOWN_HELIX_SIGNS = "R_FHB:1:L:+:R:-"
# The direction of counting, teeth rather than gaps, the naming of the sides, and the gear not turned over.
KNOWN_LAYOUT = {161: "ZRICH:1", 163: "ZZALU:0", 164: "ZSDEF:0", 244: "ZTURN:0"}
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
    found = read_points(lines, header, options.deviation_unit) if has_traces else Probed()
    printed = [] if has_traces else _printed_figures(lines, header, options.deviation_unit, found.warnings)
    measured_at, part, piece = header.measured_at(options.date_order), header.text(DRAWING), header.text(PIECE)
    fields = {"piece": piece, "measured_at": measured_at, "pitch_um": found.pitch_um, "traces": found.traces}
    gear = {name: value for name, value in header.as_data().items() if name != "piece"}
    figures = [figure for _, figure in printed]
    report = parse(Report, fields | {"gear": gear, "figures": figures, "thickness": _thickness(header)})
    placed = printed or [(_line_of(figure, found), figure) for figure in report.all_figures()]
    origin = "Klingelnberg traces" if has_traces else "Klingelnberg results"
    records = []
    for name in CHARACTERISTICS:
        if sizes := [(abs(each.value_um), line) for line, each in placed if f"{each.characteristic}_um" == name]:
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
        reports=[report],
        summary=summary,
        details={
            "header": header.as_data(),
            "flanks": _by_flank(report.all_figures(), header),
            "traces": [_as_written(trace) for trace in found.traces],
        },
        warnings=found.warnings + _other_layout(header) + (_other_settings(header) if has_traces else []),
    )


def _printed_figures(
    lines: list[str], header: Header, unit: str | None, warnings: list[str]
) -> list[tuple[int, Figure]]:
    for line, text in enumerate(lines, start=1):
        if re.match(r"\d{5}", text) and not CODED_LINE.fullmatch(text):
            raise at_line(line, "is not a code, a label and a value, parted by colons")
    if re.fullmatch(r"\d{5}.*:\s*-?\d+\.?", lines[-1]):
        raise at_line(len(lines), "ends within a number; the file seems to be cut short")
    found, printed = [], []
    for code, coded in header.codes.items():
        group, place = divmod(code, 100)
        side, tooth_number = divmod(place, 10)
        name = (TRACE_CODES if tooth_number else PITCH_CODES).get(group)
        if name is None or side not in (1, 2) or (value := number(coded.text, coded.line)) in NO_VALUE:
            continue
        printed.append((coded, name, side, tooth_number, value))
    bare = [value for coded, *_, value in printed if not coded.unit]
    by = um_per_unit(header, bare, unit, warnings) if bare else 1
    for coded, name, side, tooth_number, value in printed:
        value_um = scaled(value, factor(coded.unit, "µm") if coded.unit else by)
        flank = None if name in (RUNOUT.name, "thickness_variation") else "left" if side == 1 else "right"
        tooth = re.search(r"\d{1,5}(?=\s*(?:\[.*\])?$)", coded.label) if tooth_number else None
        fields = {"characteristic": name, "value_um": value_um, "flank": flank, "tooth": tooth and tooth[0]}
        if name == HELIX_SLOPE.name and _is_set(header, HELIX_SIGNS, KNOWN_HELIX_SIGNS):
            fields["value_um"] = -value_um if flank == "right" else value_um
        elif name == HELIX_SLOPE.name:
            fields["sign_known"] = False
        found.append((coded.line, parse(Figure, fields, at=f"line {coded.line}")))
    return found


def _thickness(header: Header) -> dict[str, float] | None:
    sizes = {name: header.figure(code) for code, name in THICKNESS_CODES.items() if header.text(code)}
    sizes = {name: size_mm for name, size_mm in sizes.items() if size_mm > 0 and size_mm not in NO_VALUE}
    for size, name, code in (("span_mm", "span_teeth", SPAN_TEETH), ("over_balls_mm", "ball_mm", BALL)):
        if size in sizes and header.text(code) and header.figure(code) > 0:
            sizes[name] = header.figure(code)
    return sizes or None


def _line_of(figure: Figure, found: Probed) -> int:
    kind = figure.characteristic.partition("_")[0] if figure.tooth else "pitch"
    return found.lines.get((kind, figure.flank or "left", figure.tooth), max(found.lines.values()))


def _by_flank(figures: list[Figure], header: Header) -> list[dict[str, Any]]:
    """A row for each traced flank, and one with no tooth for each side's pitch. Slopes have the checker's sign."""
    rows: dict[tuple[str, int], dict[str, Any]] = {}
    for each in figures:
        if each.flank:
            row = rows.setdefault((each.flank, each.tooth or 0), {"flank": each.flank, "tooth": each.tooth})
            turned = each.sign_known and (each.characteristic, each.flank) == (HELIX_SLOPE.name, "right")
            name = f"{each.characteristic}_um"
            row[name] = max(row.get(name, 0.0), -each.value_um if turned else each.value_um, key=abs)
    return [rows[key] for key in sorted(rows)]


def _as_written(trace: dict[str, Any]) -> dict[str, Any]:
    """With the file's own sign."""
    return trace | {"deviations_um": [EXTRA_MATERIAL[trace["flank"]] * um + 0.0 for um in trace["deviations_um"]]}


def _is_set(header: Header, code: int, known: str) -> bool:
    return known in (header.text(code) or "").replace(" ", "").upper()


def _other_layout(header: Header) -> list[str]:
    return [
        f"Line {header.codes[code].line}: the instrument counts teeth or names flanks in another way than the one "
        "that is known. Sizes hold, but a cause that is found from signs may be wrong."
        for code, known in KNOWN_LAYOUT.items()
        if code in header.codes and not _is_set(header, code, known)
    ]


def _other_settings(header: Header) -> list[str]:
    return [
        f"Line {header.codes[code].line}: the instrument is set to evaluate in another way, so its figures may differ."
        for code, known in KNOWN_SETTINGS.items()
        if code in header.codes and not _is_set(header, code, known)
    ]
