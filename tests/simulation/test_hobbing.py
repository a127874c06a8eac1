"""Expected values come from simulated cutting, which shares no code with the model."""

import numpy as np
import pytest

from tests.simulation.hobbing import agrees, applies, compare
from tests.simulation.jobs import FEEDS_MM, GEARS, SOURCES


@pytest.mark.parametrize("gear", ["spur", "right helical", "left helical", "left hob"])
@pytest.mark.parametrize("feed_mm", FEEDS_MM.values())
def test_marks_of_a_perfect_hob(gear, feed_mm):
    model_um, cut_um = compare(gear, feed_mm, None)
    assert agrees(model_um, cut_um).all(), (model_um, cut_um)


@pytest.mark.parametrize("source", SOURCES)
def test_each_source_in_the_characteristic_that_it_harms_most(source):
    gears = [gear for gear in GEARS if applies(gear, source)]
    gear = gears[list(SOURCES).index(source) % len(gears)]
    model_um, cut_um = compare(gear, FEEDS_MM["fine"], source)
    most = np.argmax(cut_um)
    assert model_um[most] == pytest.approx(cut_um[most], rel=0.15)
