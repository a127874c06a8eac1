import numpy as np
import pytest

from twin.processes.hobbing.lone_points import LoneCuts, LonePoints


@pytest.mark.parametrize("seed", range(4))
def test_blocks_give_each_point_the_least_of_its_own_cuts(seed):
    chance = np.random.default_rng(seed)
    counts = chance.integers(1, [3, 30, 90, 500][seed], 60)
    firsts = np.cumsum(counts) - counts
    influences, coefficients = chance.normal(size=(counts.sum(), 9)), chance.normal(size=(9, 7))
    influences[:, :3] = influences[:, 3:6] * [1e-3, 0, 50]
    lone, found = LonePoints.of(firsts, counts), np.empty((60, 7))
    cuts = LoneCuts.of(lone, influences[lone.cuts])
    cuts.deepest(coefficients, found)
    assert cuts.influences.shape[1] == (6 if seed > 1 else 9)
    assert found == pytest.approx(np.minimum.reduceat(influences @ coefficients, firsts)[lone.order], abs=1e-3)
