"""The worm's dimensions and the map of its flank's error."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Term
from twin.geometry.turned_thread import Thread
from twin.processes.threading.edge import Generator, generator
from twin.processes.threading.motion import SIDES, Motion, Movement

MAP_DIAMETERS = 9
MAP_TRAVELS = 49
FINE_DIAMETERS = 41


def dimensions(thread: Thread) -> dict[str, float]:
    figures = {
        "normal_module_mm": thread.normal_module_mm,
        "axial_module_mm": thread.axial_module_mm,
        "axial_pitch_mm": thread.axial_pitch_mm,
        "lead_mm": thread.lead_mm,
        "lead_angle_deg": math.degrees(thread.lead_angle_rad),
        "edge_angle_deg": math.degrees(thread.edge_angle_rad),
        "edge_offset_mm": float(thread.flank.offset_mm),
        "reference_diameter_mm": 2 * thread.reference_radius_mm,
        "tip_diameter_mm": 2 * thread.tip_radius_mm,
        "root_diameter_mm": 2 * thread.root_radius_mm,
        "evaluated_from_diameter_mm": 2 * thread.lowest_radius_mm,
    }
    if thread.form == "ZI":
        figures |= {"base_lead_angle_deg": figures["edge_angle_deg"], "base_diameter_mm": 2 * thread.base_radius_mm}
    return {name: round(figure, 6) for name, figure in figures.items()}


def flank_errors(motion: Motion, terms: Mapping[str, Term]) -> dict[str, Any]:
    """Both flanks of the first start, along the normal, with every error at its central value."""
    draws = {name: _central(term) for name, term in terms.items()}
    coefficients = np.vstack([draws[name] for name in motion.sources])

    def deviations_um(line: Generator, side: int, travel_mm: Floats) -> Floats:
        movement = Movement(*motion.movement_influence(side, 0, travel_mm) @ coefficients)
        return line.deviations_um(draws, movement, [side])[..., 0].T

    fine_line = generator(motion.thread, FINE_DIAMETERS)
    fine_travel_mm = motion.stations_mm(motion.length_mm, per_turn=36, per_screw_turn=24)
    fine_um = np.array([deviations_um(fine_line, side, fine_travel_mm) for side in SIDES.values()])
    line = generator(motion.thread, MAP_DIAMETERS)
    travel_mm = np.linspace(-0.5, 0.5, MAP_TRAVELS) * motion.length_mm
    charts_um = {f"{name}_um": deviations_um(line, side, travel_mm) for name, side in SIDES.items()}
    everywhere_um = np.concatenate([fine_um, *charts_um.values()], axis=None)
    return {
        "max_um": _rounded(everywhere_um.max()),
        "min_um": _rounded(everywhere_um.min()),
        "map": {
            "travel_mm": _rounded(travel_mm),
            "diameter_mm": _rounded(2 * line.radii_mm),
            **{name: _rounded(chart_um) for name, chart_um in charts_um.items()},
        },
    }


def _central(term: Term) -> Floats:
    """A phase that is not given is taken as zero. The first start is the datum of the others' spacing."""
    if term.nature == "scattered":
        return np.zeros((term.rows, 1))
    phase = math.radians(term.size.phase_deg or 0)
    return term.size.centre * np.array([[math.cos(phase)], [math.sin(phase)]])[: term.rows]


def _rounded(figures: Floats) -> Any:
    # Adding zero turns −0.0 into 0.0.
    return (np.round(figures, 4) + 0.0).tolist()
