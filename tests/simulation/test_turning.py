"""The worm model against the brute-force cut in turning.py."""

import numpy as np
import pytest

from tests.simulation.turning import Cut, IdealWorm, flank_um, measure
from tests.thorough import quick_and_thorough
from twin.processes.registry import parse_job
from twin.processes.threading import PROCESS

# Normal module, starts, lead angle, pressure angle, hand, length, leadscrew pitch.
WORMS = {
    "paper": (5, 1, 4, 20, 1, 100, 6),
    "two starts, left": (3, 2, 11, 20, -1, 60, 12),
    "four starts": (4, 4, 17, 25, 1, 70, 6.35),
    "fine and long, left": (1, 1, 3, 14.5, -1, 120, 5),
    "base above root": (2.5, 3, 25, 20, -1, 40, 4),
    "ZA": (4, 1, 6, 20, 1, 70, 6),
    "ZA, left": (3, 3, 15, 20, -1, 60, 12),
    "ZN": (3, 2, 11, 20, 1, 60, 6),
}
SIZES = {
    "machine": {
        "feed_parallelism_um_per_m": 200,
        "leadscrew_error_um_per_m": 200,
        "leadscrew_periodic_um": 12,
        "spindle_float_um": 15,
        "spindle_runout_um": 25,
    },
    "tool": {"edge_form_um": 27, "edge_angle_arcmin": 8},
    "setup": {"centre_height_um": 200, "blank_eccentricity_um": 20, "start_spacing_um": 15},
}
LARGEST = {name: size for sizes in SIZES.values() for name, size in sizes.items()}
PERIODIC = ("leadscrew_periodic_um", "spindle_float_um", "spindle_runout_um", "blank_eccentricity_um")


def cut_and_predict(worm, sizes, random):
    module, starts, lead_deg, pressure_deg, hand, length, leadscrew = WORMS[worm]
    form = worm[:2] if worm.startswith("Z") else "ZI"
    phases = {name: random.uniform(0, 2 * np.pi) for name in PERIODIC}
    offsets = np.append(0, random.uniform(-1, 1, starts - 1)) * sizes.get("start_spacing_um", 0)

    def errors(role):
        return {
            name: {"value": sizes.get(name, 0)} | ({"phase_deg": np.degrees(phases[name])} if name in phases else {})
            for name in SIZES[role]
        }

    job = {
        "assume": "perfect",
        "machine": {"kind": "lathe", "leadscrew_pitch_mm": leadscrew, "errors": errors("machine")},
        "tool": {"kind": "threading_tool", "errors": errors("tool")},
        "setup": {"errors": errors("setup")},
        "part": {
            "kind": "worm",
            "flank": form,
            "normal_module_mm": module,
            "starts": starts,
            "lead_angle_deg": lead_deg,
            "normal_pressure_angle_deg": pressure_deg,
            "hand": "right" if hand > 0 else "left",
            "threaded_length_mm": length,
        },
    }
    prediction = PROCESS.predict(parse_job(job))
    lowest = prediction.details["worm"]["evaluated_from_diameter_mm"] / 2 if prediction.warnings else None
    ideal = IdealWorm(module, starts, np.radians(lead_deg), np.radians(pressure_deg), hand, length, lowest, form)
    return Cut(ideal, leadscrew, sizes, phases, tuple(offsets)), prediction


def predicted(cut, scatter):
    def coefficients(name):
        if name == "start_spacing_um":
            return cut.start_offsets_um
        if name in PERIODIC:
            return cut.size(name) * np.array([np.cos(cut.phases[name]), np.sin(cut.phases[name])])
        return [cut.size(name)]

    draws = {term.name: np.float32(coefficients(term.name.split(".")[-1]))[:, None] for term in scatter.terms}
    return {name: float(values[0]) for name, values in scatter.inspect(scatter.make(draws)).items()}


def mixed_sizes(random):
    sizes = {name: size * random.uniform(0 if name in PERIODIC else -1, 1) for name, size in LARGEST.items()}
    return sizes | {"start_spacing_um": abs(sizes["start_spacing_um"])}


@pytest.mark.parametrize("worm", WORMS)
def test_a_faultless_edge_sweeps_the_ideal_flank(worm):
    cut, _ = cut_and_predict(worm, {}, np.random.default_rng(0))
    assert max(measure(cut).values()) < 1e-3


@pytest.mark.parametrize(
    ("worm", "source"),
    [
        pytest.param(worm, source, marks=[pytest.mark.thorough] if (row + column) % 4 else [])
        for row, worm in enumerate(WORMS)
        for column, source in enumerate(LARGEST)
    ],
)
def test_each_source_alone(worm, source):
    cut, prediction = cut_and_predict(worm, {source: LARGEST[source]}, np.random.default_rng(1))
    assert predicted(cut, prediction.scatter) == pytest.approx(measure(cut), rel=0.05, abs=0.3)


@pytest.mark.parametrize("seed", quick_and_thorough(range(4), quick=1))
@pytest.mark.parametrize("worm", WORMS)
def test_all_sources_together(worm, seed):
    random = np.random.default_rng(seed)
    cut, prediction = cut_and_predict(worm, mixed_sizes(random), random)
    assert predicted(cut, prediction.scatter) == pytest.approx(measure(cut), rel=0.05, abs=0.3)


@pytest.mark.parametrize("worm", WORMS)
def test_the_map_has_the_cut_flanks_size_and_sign(worm):
    random = np.random.default_rng(7)
    cut, prediction = cut_and_predict(worm, mixed_sizes(random), random)
    chart = prediction.details["flank"]["map"]
    for side, name in ((1, "facing_headstock_um"), (-1, "facing_tailstock_um")):
        simulated = flank_um(cut, side, 0, chart["travel_mm"], np.array(chart["diameter_mm"]) / 2)
        assert np.array(chart[name]) == pytest.approx(simulated, rel=0.05, abs=0.3)
