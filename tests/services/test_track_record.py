"""The alarm in simulated shops, and for sizes with two limits."""

import pytest

from tests.simulation.batches import alarm_rate, job
from twin.services.checks.track_record import chance_of_at_least, compare, hits_of

THICKNESS = {"expected": -100, "p05": -108.2, "p95": -91.8, "lower_limit": -120, "limit": -80, "steady_share": 0.5}


def test_shared_errors_make_a_run_of_misses_likely():
    assert chance_of_at_least(30, 30, steady_share=1) == pytest.approx(0.05, abs=0.002)
    # With a correlation of a half, n normal variables are all positive with a chance of 1 / (n + 1).
    assert chance_of_at_least(9, 9, 0, 0.5) == pytest.approx(0.1)


def test_the_alarm_is_rare_where_the_model_is_right_and_sure_where_it_is_wrong():
    assert alarm_rate(job(), job(), 150, 10) <= 0.02
    assert alarm_rate(job(), job(machine={"table_error_arcsec": 200}), 10, 10) == 1


@pytest.mark.parametrize(
    ("value", "inside", "holds"), [(-100, True, True), (-115, False, True), (-130, False, False), (-70, False, False)]
)
def test_a_size_can_miss_on_either_side(value, inside, holds):
    found = compare({"thickness_um": value}, {"thickness": THICKNESS})["thickness"]
    assert (found.inside, found.within_limit) == (inside, holds)
    assert hits_of([({"thickness_um": value}, {"thickness": THICKNESS})] * 6)["thickness"].too_often_outside != inside
