import math

import numpy as np
import pytest

from twin.inspection.characteristics import BUILT_IN, RUNOUT
from twin.inspection.flanks import LEFT, RIGHT, Flanks, Points
from twin.inspection.pitch import Pitch, Runout, pitch_gauges, pitch_points, single_pitch_um
from twin.inspection.traces import Trace, trapezoid_weights


def trace_at(positions, weights=None, **more):
    return Trace("profile", Points(slice(len(positions)), 1, RIGHT, 10 + 8 * positions), 10, 8, weights, **more)


def evaluate_traces(trace_um, positions):
    return tuple(um[0] for um in trace_at(positions).figures_um(trace_um[:, None]).values())


def runout_um(right_um, left_um, contact_rad):
    ball = Runout(*pitch_points(len(right_um), 0, 0), contact_rad)
    return ball.figures_um(np.append(right_um, left_um))[RUNOUT]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("weighted", [False, True])
def test_traces_agree_with_polyfit(seed, weighted):
    chance = np.random.default_rng(seed)
    positions = np.sort(chance.random(15))
    traces_um = chance.normal(size=(15, 6))
    trace = trace_at(positions, trapezoid_weights(positions) if weighted else None)
    for part, trace_um in enumerate(traces_um.T):
        line = np.polyfit(positions, trace_um, 1, w=np.sqrt(trace.weights) if weighted else None)
        expected = np.ptp(trace_um), np.ptp(trace_um - np.polyval(line, positions)), line[0]
        assert [figure[part] for figure in trace.figures_um(traces_um).values()] == pytest.approx(expected)
        assert trace.mean_line_um(trace_um[:, None], positions) == pytest.approx(np.polyval(line, positions))


def test_a_characteristic_is_the_magnitude_on_the_worst_flank():
    positions = np.linspace(0, 1, 5)
    left = Trace("profile", Points(slice(5, 10), 1, LEFT, positions), 0, 1)
    flanks = Flanks([trace_at(positions), left], np.append(3 * positions, -7 * positions)[:, None])
    assert flanks.characteristics_um()["profile_slope"] == pytest.approx([7])


def test_one_thick_tooth_stands_ahead_on_its_left_flank_and_behind_on_its_right():
    right, left = pitch_points(6, 0, 0)
    flanks = Flanks(pitch_gauges(right, left, 1, 0.4), 2.0 * (np.append(right.tooth, left.tooth) == 3)[:, None])
    positions = {each.points.flank: each.positions_um(flanks.deviations_um)[:, 0] for each in flanks.gauges_of(Pitch)}
    assert positions["left"].tolist() == (-positions["right"]).tolist() == [0, 0, 2, 0, 0, 0]


def test_no_name_or_symbol_is_declared_twice():
    words = [word for each in BUILT_IN for word in (each.name, *each.symbols)]
    assert len(words) == len(set(words))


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
    assert Flanks([Pitch(pitch_points(teeth, 0, 0)[0])], positions_um).characteristics_um()[
        "total_pitch"
    ] == pytest.approx(10)
    assert single_pitch_um(positions_um) == pytest.approx(5 * math.sin(2 * math.pi / teeth))


def test_single_pitch_takes_either_sign_and_the_closing_step():
    positions_um = np.array([[0, 1, 2, 3], [0, 4, -1, 0], [0, -4, 1, 0]], dtype=float).T
    assert single_pitch_um(positions_um).tolist() == [3, 5, 5]


def test_runout_is_twice_the_eccentricity_and_blind_to_indexing():
    angles, contact = np.linspace(0, 2 * np.pi, 40, endpoint=False), math.radians(20)
    assert runout_um(7 * np.sin(contact + angles), 7 * np.sin(contact - angles), contact) == pytest.approx(14)
    assert runout_um(np.sin(angles), -np.sin(angles), contact) == 0
