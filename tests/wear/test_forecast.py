"""Expected values come from the law that made each history, or from least squares by numpy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.wear.backtest import SHAPES, SPEEDING_UP, backtest, halves, milling, simulated, warnings, with_truth
from twin.studies.wear.forecast import Series, forecast

USAGE = np.arange(12) * 100.0
NOISE = np.random.default_rng(7).normal(0, 0.06, 12)
STEADY = 5 + USAGE / 100 + NOISE


@pytest.mark.parametrize("sign", [1, -1])
def test_steady_wear_crosses_where_its_line_does(sign):
    crossing = forecast(Series(USAGE, sign * STEADY)).crossing(sign * 25)
    assert crossing.expected == pytest.approx(2000, rel=0.03)
    assert 1300 < crossing.earliest < crossing.expected < crossing.latest


def test_accelerating_wear_crosses_before_a_line_would_and_running_in_after():
    for exponent, shape, is_sooner in ((2, "accelerating", True), (0.5, "running_in", False)):
        values = 5 + 11 * (USAGE / 1100) ** exponent + NOISE
        slope, offset = np.polyfit(USAGE, values, 1)
        found = forecast(Series(USAGE, values))
        assert (found.crossing(25).expected < (25 - offset) / slope) == is_sooner
        assert max(found.course.shape_weights, key=found.course.shape_weights.get) == shape


@pytest.mark.parametrize("place", [0, 5, 11])
def test_one_outlier_is_flagged_and_does_not_steer(place):
    values = STEADY + 9 * (np.arange(12) == place)
    found = forecast(Series(USAGE[::-1], values[::-1]))
    assert found.outliers == [11 - place]
    assert found.crossing(25).expected == pytest.approx(2000, rel=0.03)


def test_an_outlier_in_a_long_series_is_flagged():
    usage = np.arange(500.0)
    values = usage / 50 + np.random.default_rng(1).normal(0, 0.1, 500) + 8 * (usage == 321)
    found = forecast(Series(usage, values))
    assert found.outliers == [321]
    assert found.crossing(20).expected == pytest.approx(1000, rel=0.03)


def test_a_newest_reading_that_jumps_ahead_may_be_a_breakdown():
    jumped = forecast(Series(USAGE, STEADY + 7 * (USAGE == 1100)))
    # It stands 2 short of the limit, and the usual rate alone closes that gap by 1,300.
    assert jumped.outliers == [11]
    assert jumped.crossing(25).earliest < 1300


@pytest.mark.parametrize("values", [[30, 41, 45, 49], [30, 40, 40, 50], [30, 31, 33, 60]])
def test_four_rising_readings_give_a_trend_unless_the_gauge_explains_them(values):
    usage = [20, 50, 100, 200]
    assert forecast(Series(usage, values)).direction == "rising"
    assert forecast(Series(usage, values, [20] * 4)).direction is None


def test_scatter_alone_seldom_gives_a_trend():
    random = np.random.default_rng(5)
    assert sum(bool(forecast(Series(USAGE[:7], random.normal(9, 1, 7))).direction) for _ in range(40)) <= 3


def test_ten_thousand_readings_are_pooled_over_their_whole_length():
    usage = np.arange(10_000.0)
    found = forecast(Series(usage, 20 + 0.006 * usage + np.random.default_rng(2).normal(0, 3, len(usage))))
    assert found.last_usage == 9999
    assert found.crossing(110).expected == pytest.approx(15_000, rel=0.03)


@pytest.mark.thorough
@pytest.mark.parametrize("shape", SPEEDING_UP)
def test_wear_that_speeds_up_is_seen_in_time(shape):
    forecasts, too_late, _ = warnings([with_truth(shape, seed) for seed in range(100, 130)], 2)
    assert forecasts > 100
    assert too_late <= 0.1


def test_an_exponential_runaway_is_seen_in_time():
    # 60 + 30 e^(parts / 600) reaches 240 at 600 ln 6.
    crossing = forecast(Series(USAGE[:6], 60 + 30 * np.exp(USAGE[:6] / 600))).crossing(240)
    assert 700 < crossing.earliest < 600 * np.log(6) < crossing.latest


def test_an_uncertain_reading_counts_for_little():
    values, sds = STEADY[:4] + np.array([0, 0, 0, 3]), [0.06, 0.06, 0.06, 5]
    assert forecast(Series(USAGE[:4], values, sds)).band([600]).expected[0] == pytest.approx(11, abs=0.6)


@pytest.mark.parametrize(
    ("values", "why"),
    [(STEADY[:2], "Too few"), (5 + NOISE, "No trend"), (np.full(12, 5.0), "No trend"), (10 - STEADY, "move away")],
)
def test_no_date_says_why(values, why):
    crossing = forecast(Series(USAGE[: len(values)], values)).crossing(25)
    assert (crossing.expected, why in crossing.why_none) == (None, True)


def test_earlier_lives_inform_a_new_one():
    found = forecast(Series([5000, 5100], [4.0, 5.05]), [Series(USAGE, STEADY), Series(2000 + USAGE, STEADY[::-1] * 0)])
    crossing = found.crossing(15)
    assert found.earlier_lives == 1
    assert crossing.earliest < 6100 < crossing.latest
    assert crossing.expected == pytest.approx(6100, abs=100)


def test_a_change_starts_from_nothing_and_its_doubt_grows():
    change, below, above = forecast(Series(USAGE, STEADY)).change(1100, [1100, 1600, 2100])
    assert change == pytest.approx([0, 5, 10], abs=0.2)
    assert all(sd[0] < 1e-6 < sd[1] < sd[2] for sd in (below, above))


def test_backtest_on_simulated_histories():
    _, inside, error = backtest([simulated(shape, seed) for shape in SHAPES for seed in range(100, 114)], halves)
    assert 0.85 <= inside <= 0.95
    assert error <= 1


@pytest.mark.skipif(not milling(), reason="TWIN_SAMPLE_FILES names no folder with the NASA milling data")
def test_backtest_on_nasa_milling():
    _, inside, error = backtest(milling())
    assert 0.85 <= inside <= 0.95
    assert error <= 1


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 10**9), st.floats(-1e6, 1e6), st.floats(0, 1e3)), min_size=4, max_size=50))
def test_any_readings_give_an_ordered_band(readings):
    found = forecast(Series(*zip(*readings, strict=True)))
    if found.course is not None:
        band = found.band([found.last_usage, found.last_usage + found.span])
        assert np.isfinite(band).all()
        assert (band.low <= band.expected).all()
        assert (band.expected <= band.high).all()
