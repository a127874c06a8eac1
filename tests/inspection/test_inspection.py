import math

import numpy as np
import pytest

from twin.inspection.pitch import runout_um, single_pitch_um, total_pitch_um
from twin.inspection.traces import evaluate_traces, trapezoid_weights


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("weighted", [False, True])
def test_traces_agree_with_polyfit(seed, weighted):
    chance = np.random.default_rng(seed)
    positions = np.sort(chance.random(15))
    traces_um = chance.normal(size=(15, 3, 2))
    weights = trapezoid_weights(positions) if weighted else None
    figures = evaluate_traces(traces_um, positions, weights)
    for index in np.ndindex(3, 2):
        trace_um = traces_um[:, *index]
        line = np.polyfit(positions, trace_um, 1, w=np.sqrt(weights) if weighted else None)
        expected = np.ptp(trace_um), np.ptp(trace_um - np.polyval(line, positions)), line[0]
        assert [figure[index] for figure in figures] == pytest.approx(expected)


def test_the_slope_is_extended_to_the_full_length():
    positions = np.linspace(0.05, 0.95, 11)
    assert evaluate_traces(-10 * positions, positions) == pytest.approx((9, 0, -10))


def test_a_bow_is_all_form():
    positions = np.linspace(0, 1, 11)
    assert evaluate_traces(6 * (2 * positions - 1) ** 2, positions) == pytest.approx((6, 6, 0))


def test_a_trace_in_whole_micrometres_keeps_its_slope():
    assert evaluate_traces(np.arange(5), np.linspace(0, 1, 5)) == pytest.approx((4, 0, 4))


def test_trapezoid_weights_integrate_as_numpy_does():
    positions = np.array([0, 0.1, 0.5, 0.6, 1])
    assert trapezoid_weights(positions) @ positions**2 == pytest.approx(np.trapezoid(positions**2, positions))


def test_a_wave_once_per_turn():
    teeth = 40
    positions_um = 5 * np.sin(2 * np.pi * np.arange(teeth) / teeth)
    assert total_pitch_um(positions_um) == pytest.approx(10)
    assert single_pitch_um(positions_um) == pytest.approx(5 * math.sin(2 * math.pi / teeth))


def test_single_pitch_takes_either_sign_and_the_closing_step():
    positions_um = np.array([[0, 1, 2, 3], [0, 4, -1, 0], [0, -4, 1, 0]], dtype=float).T
    assert single_pitch_um(positions_um).tolist() == [3, 5, 5]


def test_runout_is_twice_the_eccentricity_and_blind_to_indexing():
    angles, contact = np.linspace(0, 2 * np.pi, 40, endpoint=False), math.radians(20)
    assert runout_um(7 * np.sin(contact + angles), 7 * np.sin(contact - angles), contact) == pytest.approx(14)
    assert runout_um(np.sin(angles), -np.sin(angles), contact) == 0
