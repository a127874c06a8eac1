"""A few of the shops of diagnosing.py. The truth is the cutting simulation's."""

import numpy as np
import pytest

from tests.simulation.diagnosing import MARKS, Trial, badly_centred
from tests.simulation.shops import Shop
from tests.thorough import quick_and_thorough


def test_the_intervals_hold_most_true_sizes():
    held = [holds for seed in range(100, 106) for _, holds in Trial.of(Shop.random(seed)).intervals()]
    assert 0.82 < np.mean(held) < 0.98


@pytest.mark.parametrize("seed", quick_and_thorough(range(100, 108), quick=1))
def test_the_largest_cause_is_named_first(seed):
    trial = Trial.of(Shop.random(seed))
    shares = trial.true_shares()
    assert trial.named()[0] == max(shares, key=shares.get)


@pytest.mark.parametrize("seed", quick_and_thorough(range(102, 106), quick=2))
def test_a_sound_machine_under_badly_centred_blanks_is_not_blamed(seed):
    assert Trial.of(badly_centred(seed)).diagnosis.causes[0].lies_in != ["machine"]


def test_feed_marks_are_not_charged_with_what_the_hobs_errors_do_to_them():
    trial = Trial.of(Shop.random(214))
    marks = trial.diagnosis.causes[trial.named().index((MARKS,))]
    assert marks.effect.share == pytest.approx(trial.true_share((MARKS,)), rel=0.15)
