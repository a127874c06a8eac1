"""Whatever the job, `twin.check` gives a sound result or an `InputError`."""

from collections import Counter

import pytest

from tests.verdict.fuzzing import broken_job, extreme_job, outcome

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_extreme_jobs():
    outcomes = Counter(outcome(extreme_job(seed)) for seed in range(30))
    assert outcomes["refused"] < 24, "too few jobs reach a model"


def test_broken_jobs():
    outcomes = Counter(outcome(broken_job(seed)) for seed in range(100))
    assert outcomes["refused"] > 70
