"""What is drawn agrees with what is judged."""

from itertools import count

import numpy as np
import pytest

from tests.charts.checked import checked, checked_example, eccentric_gear, example
from twin.errors.draws import draw
from twin.inspection.pitch import Pitch, Runout
from twin.inspection.traces import Trace
from twin.present.charts.specimen import Specimen
from twin.processes.registry import parse_job, predict


def balls_of(flanks):
    return flanks.gauges_of(Runout)[0].balls_um(flanks.deviations_um)[:, 0]


def figures_of(flanks):
    """By the definitions of ISO 1328-1, from the drawn points alone."""
    deviations_um = flanks.deviations_um
    pitches = [pitch.positions_um(deviations_um)[:, 0] for pitch in flanks.gauges_of(Pitch)]
    figures = {
        "single_pitch": max(np.abs(np.diff(places, append=places[0])).max() for places in pitches),
        "total_pitch": max(map(np.ptp, pitches)),
        "runout": np.ptp(balls_of(flanks)),
    }
    for trace in flanks.gauges_of(Trace):
        positions, line_um = trace.line_um(deviations_um)
        marks_um = 0 if trace.marks_row is None else abs(deviations_um[trace.marks_row, 0])
        form_um = np.ptp(line_um - trace.mean_line_um(deviations_um, positions))
        slope_um = np.ptp(trace.mean_line_um(deviations_um, np.array([0, 1])))
        for name, um in (("total", np.ptp(line_um) + marks_um), ("form", form_um + marks_um), ("slope", slope_um)):
            figures[f"{trace.kind}_{name}"] = max(figures.get(f"{trace.kind}_{name}", 0), um)
    return figures


@pytest.mark.parametrize("name", ["spur-gear", "change-gear-helical", "spiral-bevel", "published-worm-wheel"])
def test_a_virtual_parts_traces_give_the_figures_that_it_is_judged_by(name):
    scatter = predict(parse_job(example(name) | {"assume": "typical"})).scatter
    dimensions = count()
    draws = {term.name: draw(term, 61, dimensions) for term in scatter.terms}
    judged = scatter.inspect(scatter.make(draws))
    for part in (7, 23, 50):
        drawn = figures_of(scatter.drawn_flanks({term: rows[:, [part]] for term, rows in draws.items()}))
        assert len(drawn) >= 6
        for characteristic in drawn.keys() & judged.keys():
            # A drawn trace has more points than a judged one.
            close = {"rel": 0.05, "abs": 0.3} if characteristic.startswith(("profile", "helix")) else {"abs": 1e-3}
            assert drawn[characteristic] == pytest.approx(judged[characteristic][part], **close), characteristic


@pytest.mark.parametrize("name", ["spur-gear", "change-gear-helical", "spiral-bevel"])
def test_the_part_that_is_drawn_lies_at_the_results_95th_percentile(name):
    job, result = checked_example(name)
    specimen = Specimen(job, result)
    p95_um = result.characteristics[specimen.chosen_by].p95
    assert figures_of(specimen.flanks)[specimen.chosen_by] == pytest.approx(p95_um, rel=0.03)


def test_an_eccentric_blank_is_drawn_as_one_wave_of_its_eccentricity():
    balls_um = balls_of(Specimen(*checked(eccentric_gear(15, 20))).flanks)
    amplitudes_um = 2 * np.abs(np.fft.rfft(balls_um)) / len(balls_um)
    assert amplitudes_um[1] == pytest.approx(15, rel=0.02)
    assert amplitudes_um[2:].max() < 0.1
