"""Every history rises by 1 for each step from 5, so it reaches 25 at step 20."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from twin.base.problems import InputError
from twin.formats.contents import ReadOptions
from twin.formats.wear_table import forecast_table
from twin.studies.wear.forecast import Series, forecast

VALUES = 5 + np.arange(12) + np.random.default_rng(7).normal(0, 0.03, 12)
START = datetime(2026, 3, 25, tzinfo=UTC)


@pytest.fixture(autouse=True)
def utc(_own_settings, monkeypatch):
    monkeypatch.setenv("TWIN_TIMEZONE", "UTC")


def of_table(header, row, *, limit=25.0, more=""):
    text = "\n".join([header, *(row(step, value) for step, value in enumerate(VALUES)), more])
    return forecast_table(text.encode(), label="f", limit=limit, options=ReadOptions())[0]


@pytest.mark.parametrize("place", [0, 1, 98, 99])
def test_an_outlier_near_an_end_of_a_long_series_does_not_steer(place):
    usage = np.arange(100) / 9
    values = 5 + usage + np.random.default_rng(1).normal(0, 0.1, 100) + 100 * (np.arange(100) == place)
    found = forecast(Series(usage, values))
    assert found.outliers == [place]
    assert found.crossing(25).expected == pytest.approx(20, rel=0.03)


def test_a_reading_after_a_long_gap_is_no_outlier():
    usage = np.append(np.arange(60) / 20, 12)
    assert forecast(Series(usage, 5 + usage + np.random.default_rng(1).normal(0, 0.02, 61))).outliers == []


def test_wear_that_began_beyond_its_limit_has_passed_it():
    found = of_table("usage,value", lambda step, value: f"{100 + step},{value}", limit=3)
    assert (found.passed, found.crossing.expected) == (True, 100)


@pytest.mark.parametrize(
    ("header", "row", "limit", "more"),
    [
        ("usage,value_mm,sd_um", lambda step, value: f"{step},{value / 1000},0.1", 0.025, ""),
        ("usage;value", lambda step, value: f"{step};{value:.3f}".replace(".", ","), 25, ""),
        ("usage,tool,edge_form_um", lambda step, value: f"{step},hob-1,{value}", 25, ""),
        ("usage,value,retracted_at", lambda step, value: f"{step},{value},", 25, "12,3,2026-01-01\n13,3,2026-01-01\n"),
    ],
    ids=["sd in another unit", "three decimals after commas", "one quantity", "retracted rows"],
)
def test_other_layouts_give_the_same_crossing(header, row, limit, more):
    assert of_table(header, row, limit=limit, more=more).crossing.expected == pytest.approx(20, rel=0.03)


@pytest.mark.parametrize(
    ("header", "form", "step"),
    [("date,value", "%Y%m%d", timedelta(days=1)), ("date,time,value", "%Y-%m-%d,%H:%M", timedelta(hours=1))],
)
def test_dates_count_as_time(header, form, step):
    found = of_table(header, lambda steps, value: f"{START + steps * step:{form}},{value}")
    assert (found.crossing.expected - START) / step == pytest.approx(20, rel=0.03)


def test_values_in_two_units_are_refused():
    with pytest.raises(InputError, match="row 14: is in 'mm', but row 13 in 'um'"):
        of_table("usage,value,unit", lambda step, value: f"{step},{value},um", more="12,0.017,mm\n")


def test_a_missing_header_is_named():
    with pytest.raises(InputError, match="has no header row"):
        of_table("", lambda step, value: f"{step},{value}")
