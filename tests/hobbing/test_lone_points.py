import numpy as np
import pytest

from twin.processes.hobbing.lone_points import LoneCuts, LonePoints


@pytest.mark.parametrize("seed", range(4))
def test_blocks_give_each_point_the_least_of_its_own_cuts(seed):
    chance = np.random.default_rng(seed)
    counts = chance.integers(1, [3, 30, 90, 500][seed], 60)
    firsts = np.cumsum(counts) - counts
    influences, coefficients = chance.normal(size=(counts.sum(), 9)), chance.normal(size=(9, 7))
    gash = chance.integers(0, 8 * seed + 1, counts.sum())
    influences[:, :3] = influences[:, 3:6] * [1e-3, 0, 50]
    influences[:, 6] = gash == 1
    lone, found = LonePoints.of(firsts, counts), np.empty((60, 7))
    LoneCuts(lone, influences[lone.cuts], gash[lone.cuts]).deepest(coefficients, found)
    assert found == pytest.approx(np.minimum.reduceat(influences @ coefficients, firsts)[lone.order], abs=1e-3)
