import numpy as np
import pytest

from tests.simulation.carrying_over import errors_um


@pytest.mark.thorough
def test_five_reports_halve_the_error_of_the_prediction_for_another_part():
    errors = np.array([errors_um(seed) for seed in range(10)])
    before, after = np.sqrt((errors**2).mean(axis=(0, 1)))
    assert after < before / 2
