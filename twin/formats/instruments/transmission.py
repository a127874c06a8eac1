"""A table of a chain's transmission error against the angle of its last shaft."""

import numpy as np

from twin.base.models import parse
from twin.formats.contents import Contents
from twin.formats.instruments.columns import figures, provenance
from twin.formats.instruments.transmission_steps import even_trace
from twin.formats.tables.grid import Grid
from twin.machines.trains.specs import TransmissionError
from twin.machines.trains.spectrum import harmonics_of

ANGLE = ("angle", "output_angle", "table_angle", "rotation", "position", "winkel", "drehwinkel")
TURNS = ("turns", "turn", "revolutions", "revs", "umdrehungen")
ERROR = ("error", "transmission_error", "te", "kinematic_error", "angle_error", "deviation", "abweichung")
LARGEST_ERROR_ARCSEC = 100_000


def is_transmission_error(grid: Grid) -> bool:
    return grid.has(*ANGLE, *TURNS) and grid.has(*ERROR) and not grid.has("quantity", "characteristic", "name")


def read_transmission_error(grid: Grid) -> Contents:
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
