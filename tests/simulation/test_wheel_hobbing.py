"""The worm-wheel process against the brute-force cut in wheel_sweep.py."""

import copy

import numpy as np
import pytest

from tests.simulation.wheel_sweep import Sweep, random_job
from twin.processes.registry import parse_job
from twin.processes.wheel_hobbing.shape import cut_shape, flank_points

PLANES = 25
STEP = 0.003


def undercut_of(job):
    return cut_shape(parse_job(job)).details["undercut"]


def changed(job, *, addendum_factor=None, profile_shift=None):
    job = copy.deepcopy(job)
    part = job["part"]
    if addendum_factor is not None:
        job["tool"]["addendum_factor"] = addendum_factor
    if profile_shift is not None:
        for name in ("throat_diameter_mm", "outside_diameter_mm"):
            part[name] += 2 * (profile_shift - part["profile_shift"]) * part["worm"]["axial_module_mm"]
        part["profile_shift"] = profile_shift
    return job


def is_undercut_in_sweep(job, offset_mm):
    sweep = Sweep(job)
    return sweep.loss(np.append(sweep.planes(PLANES), offset_mm)).present.any()


@pytest.mark.parametrize("seed", range(12))
def test_the_hob_touches_each_flank_point_and_never_passes_it(seed):
    job = random_job(seed)
    entry = Sweep(job).deepest_entry_mm(flank_points(parse_job(job), sections=9, points=7))
    entry /= job["part"]["worm"]["axial_module_mm"]
    assert entry.size > 60
    assert np.quantile(np.abs(entry), 0.7) < 1e-9
    assert entry.min() > -1e-9
    # Only the end of a flank is less exact, where it meets the fillet or the next gap.
    assert entry.max() < 1e-3


@pytest.mark.parametrize("seed", [*range(12), 20, 22, 25, 43, 45, 59, 118])
def test_the_sweep_finds_the_same_undercut(seed):
    job = random_job(seed)
    sweep, undercut = Sweep(job), undercut_of(job)
    across = sweep.loss(sweep.planes(PLANES))
    if not undercut["present"]:
        assert not across.present.any()
        return
    worst = sweep.loss(np.array([undercut["offset_mm"]]), samples=3000)
    assert worst.present[0]
    assert undercut["radius_mm"] == pytest.approx(worst.radius_mm[0], abs=1e-4)
    assert undercut["lost_height_mm"] == pytest.approx(max(*worst.height_mm, *across.height_mm), rel=0.005)
    assert undercut["depth_um"] == pytest.approx(1000 * max(*worst.depth_mm, *across.depth_mm), rel=0.01)


@pytest.mark.parametrize(
    ("seed", "size", "reported", "step"),
    [
        (0, "addendum_factor", "max_hob_addendum_factor", STEP),
        (20, "addendum_factor", "max_hob_addendum_factor", STEP),
        (45, "addendum_factor", "max_hob_addendum_factor", STEP),
        (9, "profile_shift", "min_profile_shift", -STEP),
        (25, "profile_shift", "min_profile_shift", -STEP),
        (43, "profile_shift", "min_profile_shift", -STEP),
    ],
)
def test_undercut_begins_just_past_the_reported_limit(seed, size, reported, step):
    job = random_job(seed)
    limit = undercut_of(job)[reported]
    free, cut = changed(job, **{size: limit}), changed(job, **{size: limit + step})
    undercut = undercut_of(cut)
    assert undercut["present"]
    assert not undercut_of(free)["present"]
    assert is_undercut_in_sweep(cut, undercut["offset_mm"])
    assert not is_undercut_in_sweep(free, undercut["offset_mm"])
