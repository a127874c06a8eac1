"""A table of each kind to start from, with example rows that read back."""

import csv
import io
import math
from collections.abc import Sequence

from twin.base.problems import InputError, suggest

Table = Sequence[Sequence[str | float]]

MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
TABLES: dict[str, Table] = {
    "measurements": [
        ["measured_at", "tool", "machine", "quantity", "value", "unit", "sd", "usage_parts", "origin"],
        ["2026-03-01 08:00", "insert-1", "", "edge_form_um", 12.5, "um", 1, 400, "projector"],
        ["2026-03-02 09:30", "", "hobber-1", "table_error_arcsec", 40, "arcsec", 3, "", "autocollimator"],
    ],
    "measurements-wide": [
        ["measured_at", "tool", "usage_parts", "flank_wear_um", "edge_form_um", "edge_form_sd"],
        ["2026-03-01", "hob-1", 0, 0, 6, 1],
        ["2026-03-08", "hob-1", 250, 45, 7, 1],
    ],
    "inspection": [
        [
            "measured_at", "piece", "single_pitch_um", "total_pitch_um", "runout_um", "profile_total_um",
            "helix_total_um",
        ],
        ["2026-03-01 10:00", "A-001", 6.5, 24, 18, 9.5, 11],
        ["2026-03-01 10:20", "A-002", 7, 27, 21, 10, 10.5],
    ],
    "machines": [
        ["name", "kind", "template", "leadscrew_pitch_mm", "errors.table_error_arcsec"],
        ["hobber-1", "hobber", "cnc-hobber", "", 40],
        ["lathe-1", "lathe", "", 6, ""],
    ],
    "tools": [
        ["name", "kind", "normal_module_mm", "normal_pressure_angle_deg", "tip_diameter_mm", "starts", "gashes"],
        ["hob-1", "hob", 2, 20, 70, 1, 12],
        ["insert-1", "threading_tool", "", "", "", "", ""],
    ],
    "parts": [
        [
            "name", "kind", "teeth", "normal_module_mm", "normal_pressure_angle_deg", "face_width_mm",
            "tolerance.standard", "tolerance.class", "tolerance.limits.runout",
        ],
        ["gear-60", "cylindrical_gear", 60, 2, 20, 40, "ISO 1328-1:2013", 8, 25],
    ],
    "stock": [["teeth", "count", "module_mm"], [24, 2, 2], [30, 1, 2], [45, 1, 2], [60, 2, 2], [127, 1, 2]],
    "axis-runs": [
        ["target_mm", "direction", "run", "deviation_um"],
        *(
            [target_mm, direction, run, round(target_mm / 50 - 3 * (direction == "reverse") + run % 3 / 5, 1)]
            for run in range(1, 6)
            for direction in ("forward", "reverse")
            for target_mm in range(0, 500, 100)
        ),
    ],
    "transmission-error": [
        ["angle_deg", "error_arcsec"],
        *([angle_deg, round(10 * math.cos(math.radians(angle_deg)), 2)] for angle_deg in range(0, 360, 5)),
    ],
}  # fmt: skip


def blank_table(kind: str, file_format: str) -> bytes:
    """A template with example rows, as a csv or xlsx file."""
    if kind not in TABLES:
        raise InputError("kind", f"there is no template {kind!r:.60}; {suggest(kind, TABLES)}")
    if file_format not in MEDIA_TYPES:
        raise InputError("format", f"must be csv or xlsx, not {file_format!r:.60}")
    return _workbook(kind) if file_format == "xlsx" else _text(kind)


def _text(kind: str) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(TABLES[kind])
    return text.getvalue().encode()


def _workbook(kind: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = kind, "A2"
    for row in TABLES[kind]:
        sheet.append([None if cell == "" else cell for cell in row])
    for heading in sheet[1]:
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = max(18, len(heading.value) + 3)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
