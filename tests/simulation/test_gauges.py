"""Expected values come from gauging a simulated gear, which shares no code with the model."""

import pytest

from tests.simulation.gauges import compare
from tests.simulation.hobbing import ALL, allowed_um
from tests.simulation.jobs import FEEDS_MM


@pytest.mark.parametrize("feed_mm", FEEDS_MM.values())
@pytest.mark.parametrize("gear", ["spur", "two starts, odd", "right helical"])
@pytest.mark.parametrize("row", ["table_cyclic_arcsec", "flank_wear_um", ALL])
def test_thickness_and_adjacent_pitch_agree(gear, feed_mm, row):
    model, cut = compare(gear, feed_mm, row)
    for name in ("thickness", "adjacent_pitch"):
        assert model[name] == pytest.approx(cut[name], abs=allowed_um(abs(cut[name]))), name


@pytest.mark.parametrize("gear", ["spur", "right helical"])
@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("span_variation", "table_error_arcsec"),
        ("radial_composite_total", "blank_eccentricity_um"),
        ("radial_composite_total", "flank_wear_um"),
        ("radial_composite_tooth", "hob_eccentricity_um"),
        ("radial_composite_tooth", "pressure_angle_error_arcmin"),
        ("radial_composite_tooth", "lead_error_um"),
    ],
)
def test_the_estimates_of_span_and_roll_test_follow_their_main_causes(gear, name, source):
    model, cut = compare(gear, FEEDS_MM["fine"], source)
    assert cut[name] > 5
    assert model[name] == pytest.approx(cut[name], rel=0.1)
