"""What is drawn agrees with what is judged."""

from itertools import count

import numpy as np
import pytest

from tests.charts.checked import checked, checked_example, eccentric_gear, example
from twin.errors.draws import draw
from twin.present.charts.specimen import Specimen
from twin.processes.registry import parse_job, predict


def figures_of(printout):
    """By the definitions of ISO 1328-1, from the drawn points alone."""
    flanks = printout.pitch_um.values()
    figures = {
        "single_pitch": max(np.abs(np.diff(places, append=places[0])).max() for places in flanks),
        "total_pitch": max(map(np.ptp, flanks)),
        "runout": np.ptp(printout.balls_um),
    }
    for name, traces in printout.traces.items():
        rows = []
        for trace in traces:
            line = np.polyfit(trace.positions, trace.deviations_um, 1, w=np.sqrt(trace.weights))
            form_um = np.ptp(trace.deviations_um - np.polyval(line, trace.positions))
            rows.append((np.ptp(trace.deviations_um) + trace.marks_um, form_um + trace.marks_um, abs(line[0])))
        figures |= dict(zip((f"{name}_total", f"{name}_form", f"{name}_slope"), np.max(rows, axis=0), strict=True))
    return figures


@pytest.mark.parametrize("name", ["spur-gear", "change-gear-helical", "spiral-bevel", "published-worm-wheel"])
def test_a_virtual_parts_traces_give_the_figures_that_it_is_judged_by(name):
    scatter = predict(parse_job(example(name) | {"assume": "typical"})).scatter
    dimensions = count()
    draws = {term.name: draw(term, 61, dimensions) for term in scatter.terms}
    judged = scatter.inspect(scatter.make(draws))
    for part in (7, 23, 50):
        drawn = figures_of(scatter.printout({term: rows[:, [part]] for term, rows in draws.items()}))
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
    assert figures_of(specimen.printout)[specimen.chosen_by] == pytest.approx(p95_um, rel=0.03)


def test_an_eccentric_blank_is_drawn_as_one_wave_of_its_eccentricity():
    balls_um = Specimen(*checked(eccentric_gear(15, 20))).printout.balls_um
    amplitudes_um = 2 * np.abs(np.fft.rfft(balls_um)) / len(balls_um)
    assert amplitudes_um[1] == pytest.approx(15, rel=0.02)
    assert amplitudes_um[2:].max() < 0.1
