import numpy as np
import pytest
from scipy import stats

from twin.learning.diagnosis.groups import merged
from twin.learning.priors import Prior
from twin.learning.traces.amplitudes import Sighting, amplitude_of
from twin.learning.traces.piece import without


def test_integrating_out_agrees_with_the_full_inverse():
    rng = np.random.default_rng(0)
    columns, pull, precisions = rng.normal(size=(20, 5)), rng.normal(size=5), np.array([2.0, 0.5])
    information, kept_pull = without(columns.T @ columns, pull, slice(3, None), precisions)
    covariance = np.linalg.inv(columns.T @ columns + np.diag([0, 0, 0, *precisions]))
    assert np.linalg.inv(information) == pytest.approx(covariance[:3, :3])
    assert np.linalg.solve(information, kept_pull) == pytest.approx((covariance @ pull)[:3])


def test_an_amplitude_agrees_with_scipys_rice_distribution():
    lengths, sizes = [2.0, 3.5, 1.0], np.linspace(0, 10, 2001)
    chances = np.prod([stats.rice.pdf(each, sizes / 1.5, scale=1.5) for each in lengths], axis=0)
    prior = Prior(5, 10 / np.sqrt(12), True, 6, 1e-9)
    found = amplitude_of(prior, [Sighting(each, 1.5, 0, 0, 1) for each in lengths])
    assert found.mean == pytest.approx(np.average(sizes, weights=chances), rel=0.02)


def test_a_prior_yields_only_to_clear_evidence_far_outside_it():
    prior = Prior(0, 1, False, 1, 0.03)
    assert prior.variance_given(0.5, 1) == pytest.approx(1, abs=0.1)
    assert prior.variance_given(40, 1) > 100


def test_sources_are_grouped_only_if_they_can_trade_a_real_part_of_their_effects():
    doubts = np.array([[1, -0.95, 0], [-0.95, 1, 0], [0, 0, 1]])
    assert merged(doubts, 2 * np.eye(3)).tolist() == [[1, 1, 0], [0, 0, 1]]
    assert len(merged(doubts, 400 * np.eye(3))) == 3
