import numpy as np
import pytest

from twin.processes.hobbing.lone_points import LonePoints


@pytest.mark.parametrize("seed", range(4))
def test_blocks_give_each_point_the_least_of_its_own_cuts(seed):
    chance = np.random.default_rng(seed)
    counts = chance.integers(1, [3, 30, 90, 500][seed], 60)
    firsts = np.cumsum(counts) - counts
    influences, coefficients = chance.normal(size=(counts.sum(), 9)), chance.normal(size=(9, 7))
    coefficients[: 2 * seed] = 0
    lone, found = LonePoints.of(firsts, counts), np.empty((60, 7))
    lone.deepest(influences[lone.cuts], coefficients, found)
    assert found == pytest.approx(np.minimum.reduceat(influences @ coefficients, firsts)[lone.order])
