"""Expected values are the worked examples of public implementations, and STplus's and KHK's printed sizes."""

import math

import pytest

from twin import InputError
from twin.base.models import parse
from twin.parts.gear.drawing import CylindricalGear
from twin.tolerances import din3967

STPLUS = {"teeth": 25, "helix_angle_deg": 30, "hand": "right", "profile_shift": 0.3, "pin_diameter_mm": 6.5}


def allowances_um(thickness, **sizes):
    rack = {"normal_module_mm": 3, "normal_pressure_angle_deg": 20, "face_width_mm": 40}
    found = parse(CylindricalGear, rack | sizes | {"thickness": thickness}, at="part").allowances_um()
    return found.min, found.max


@pytest.mark.parametrize(
    ("fit", "diameter_mm", "expected"),
    [("27cd", 100, (-170, -70)), ("CD 27", 125, (-170, -70)), ("c25", 86.6, (-125, -85)), ("c25", 138.6, (-165, -115))],
)
def test_series(fit, diameter_mm, expected):
    assert din3967.allowances_um(fit, diameter_mm) == expected


def test_every_series_grows_with_the_diameter_and_from_one_series_to_the_next():
    for table in ([*din3967.TOLERANCE_UM.values()], [*din3967.THINNING_UM.values()][::-1]):
        assert all(list(line) == sorted(line) for line in (*table, *zip(*table, strict=True)))


def test_a_span_allowance_is_the_thickness_allowance_times_cos_alpha():
    found = allowances_um({"span_mm": {"min": 32.71, "max": 32.76}}, teeth=24, profile_shift=0.4, span_teeth=4)
    assert found == pytest.approx(
        [(mm - 32.8266) * 1000 / math.cos(math.radians(20)) for mm in (32.71, 32.76)], abs=0.1
    )


@pytest.mark.parametrize(("way", "size_mm"), [("over_balls_mm", 99.572), ("over_pins_mm", 99.756)])
def test_the_printed_size_of_an_odd_helical_gear_has_no_allowance(way, size_mm):
    assert allowances_um({way: {"min": size_mm - 0.1, "max": size_mm}}, **STPLUS)[1] == pytest.approx(0, abs=0.4)


@pytest.mark.parametrize(
    ("thickness", "sizes", "message"),
    [
        ({"din3967": "k25"}, {}, "thickness.din3967: must be an allowance series"),
        ({"din3967": "c35"}, {}, "from 21 to 30"),
        ({"din3967": "c25", "allowance_um": {"min": -9, "max": 0}}, {}, "give only one"),
        ({"allowance_um": {"min": -80, "max": -120}}, {}, "allowance_um.min: -80 is above max"),
        ({"span_mm": {"min": 32.7, "max": 32.8}}, {}, "span_teeth: is required"),
        ({"span_mm": {"min": 32.7, "max": 32.8}}, {"span_teeth": 6}, "part.thickness.span_mm: .* does not suit"),
    ],
)
def test_a_thickness_that_cannot_be_meant(thickness, sizes, message):
    with pytest.raises(InputError, match=message):
        allowances_um(thickness, teeth=24, **sizes)
