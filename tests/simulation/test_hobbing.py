"""Expected values come from simulated cutting, which shares no code with the model. All nine figures must agree."""

import numpy as np
import pytest

from tests.simulation.chance import Chance
from tests.simulation.checker import CHARACTERISTICS, measure
from tests.simulation.cutting import Cut
from tests.simulation.hobbing import ALL, FEW, MARKS, allowed_um, applies, compare, draws_of, make_cut, predicted_um
from tests.simulation.jobs import FEEDS_MM, GEARS, SOURCES, make_job
from tests.simulation.placing import first_edge
from twin.processes.registry import parse_job, predict


def assert_agree(model_um, cut_um):
    figures = zip(CHARACTERISTICS, model_um, cut_um, allowed_um(cut_um), strict=True)
    assert not {name: (model, cut) for name, model, cut, allowed in figures if not abs(model - cut) <= allowed}


@pytest.mark.parametrize("row", [MARKS, FEW, ALL])
@pytest.mark.parametrize("feed_mm", FEEDS_MM.values())
@pytest.mark.parametrize("gear", GEARS)
def test_marks_and_mixes(gear, feed_mm, row):
    assert_agree(*compare(gear, feed_mm, row))


@pytest.mark.parametrize("feed", range(len(FEEDS_MM)))
@pytest.mark.parametrize("source", SOURCES)
def test_each_source_alone_on_the_gears_in_turn(source, feed):
    gears = [gear for gear in GEARS if applies(gear, source)]
    gear = gears[(list(SOURCES).index(source) + feed * len(gears) // 2) % len(gears)]
    assert_agree(*compare(gear, list(FEEDS_MM.values())[feed], source))


@pytest.mark.parametrize("teeth", [60, 200])
def test_neighbouring_edges_shave_a_large_table_wave(teeth):
    job = make_job("spur", 0.5, table_cyclic_arcsec=130)
    job["part"]["teeth"] = teeth
    chance = Chance(first_edge(job), phases_rad={"table_cyclic_arcsec": 1})
    cut = Cut(job, chance, reach=(1, teeth // 12), hopeless_um=20)
    assert_agree(predicted_um(job, cut), measure(cut))


@pytest.mark.parametrize(("feed_mm", "order"), [(0.5, 7.25), (0.5, 311.4), (2, 7.02)])
def test_neighbouring_work_turns_shave_a_train_wave_of_broken_order(feed_mm, order):
    index = {"transmission_error": {"harmonics": [{"order": order, "peak_to_peak_arcsec": 40}]}}
    job = make_job("spur", feed_mm) | {"machine": {"template": "change-gear-hobber", "chains": {"index": index}}}
    cut = Cut(job, Chance(first_edge(job), phases_rad={"harmonic": 1}), reach=(3, 4))
    assert_agree(predicted_um(job, cut), measure(cut))


@pytest.mark.parametrize("gear", ["spur", "two starts, helical"])
def test_the_drawn_traces_give_the_simulated_figures(gear):
    job, cut = make_cut(gear, FEEDS_MM["coarse"], ALL)
    scatter = predict(parse_job(job)).scatter
    drawn_um = scatter.drawn_flanks(draws_of(cut, scatter)).characteristics_um()
    cut_um = measure(cut)
    assert_agree(np.array([drawn_um[name][0] for name in CHARACTERISTICS]), cut_um)
