"""Expected values are the catalogue's."""

from dataclasses import astuple

import numpy as np
import pytest

from twin.tolerances.din3968 import MODULE_BANDS_MM, HobLimits, hob_limits


@pytest.mark.parametrize(
    ("accuracy_class", "module", "row"),
    [
        ("AA", 0.63, (5, 3, 10, 6, 4)),
        ("A", 2.5, (5, 3, 20, 12, 8)),
        ("A", 2.51, (6, 5, 25, 14, 9)),
        ("B", 8, (12, 10, 80, 40, 25)),
        ("C", 40, (40, 20, 315, 160, 100)),
    ],
)
def test_a_band_includes_its_upper_limit(accuracy_class, module, row):
    assert hob_limits(accuracy_class, module) == HobLimits(*row)


@pytest.mark.parametrize(("accuracy_class", "module"), [("A", 0.5), ("A", 41), ("D", 2), (None, 2)])
def test_nothing_is_extrapolated(accuracy_class, module):
    assert hob_limits(accuracy_class, module) is None


def test_limits_never_tighten_with_a_coarser_class_or_a_larger_module():
    table = [[astuple(hob_limits(name, module)) for module in MODULE_BANDS_MM] for name in ("AA", "A", "B", "C")]
    assert np.diff(table, axis=0).min() >= 0
    assert np.diff(table, axis=1).min() >= 0
