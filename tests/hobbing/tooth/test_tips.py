"""Tip relief, chamfer and topping, against a rolled rack."""

import random
from math import cos, pi, radians, tan

import numpy as np
import pytest

from tests.hobbing.test_shape import ANGLE, failing, shape
from tests.hobbing.tooth.rolling import checked, involute_rad, left_rad, rack

RELIEF = {"tip_relief_um": {"min": 12, "max": 22}, "tip_relief_start_diameter_mm": 123.5}
CHAMFER = {"tip_chamfer_mm": {"min": 0.2, "max": 0.4}}
SEMI_TOPPING = {"semi_topping": {"height_mm": 6.2, "pressure_angle_deg": 45}}


def ramp(height_mm, angle_deg):
    return {"relief_ramp": {"height_mm": height_mm, "pressure_angle_deg": angle_deg}}


def deviation_um(cut):
    return 1000 * np.ptp(cut.profile_error_mm(np.linspace(cut.profile_start_roll_mm, cut.profile_end_roll_mm, 200)))


def advised_hob(cut, name):
    return {field.removeprefix("tool."): value for field, value in cut.fixed[name].advice[0].changes.items()}


@pytest.mark.parametrize("seed", range(6))
def test_relief_and_chamfer_agree_with_a_rolled_rack(seed):
    draw = random.Random(seed)
    teeth, helix, shift = draw.randint(30, 90), draw.choice([0, 20]), draw.uniform(0, 0.3)
    ramps = [(draw.uniform(4.8, 5.2), draw.uniform(20.5, 21.5)), (draw.uniform(5.9, 6.2), draw.uniform(35, 50))]
    hob = ramp(*ramps[0]) | {"semi_topping": {"height_mm": ramps[1][0], "pressure_angle_deg": ramps[1][1]}}
    cut = shape(teeth, hob=hob, helix_angle_deg=helix, hand="left", profile_shift=shift)

    def cut_rad(radius, ramps):
        return left_rad(rack(3, 3.75, ramps=ramps), teeth, 3, cut.cut.root_radius_mm, radius, helix)

    edge = cut.gear.tip_radius_mm - cut.fixed["tip_chamfer"].value
    assert cut_rad(edge - 0.005, ramps) == pytest.approx(cut_rad(edge - 0.005, ramps[:1]), abs=1e-8)
    assert cut_rad(edge + 0.005, ramps) < cut_rad(edge + 0.005, ramps[:1]) - 1e-6
    tip = cut.gear.tip_radius_mm
    across = cos(np.arctan(tan(radians(helix)) * tip / cut.gear.radius_mm))
    assert cut.details["tip_thickness_mm"] == pytest.approx(2 * tip * cut_rad(tip, ramps) * across, abs=0.005)
    relief_rad = involute_rad(teeth, 3, edge, shift, helix) - cut_rad(edge, ramps[:1])
    assert cut.fixed["tip_relief"].value == pytest.approx(1000 * cut.gear.base_radius_mm * relief_rad, abs=0.3)


@pytest.mark.parametrize("stock_mm", [None, 0.1])
def test_a_plain_hob_fails_and_the_advised_one_passes(stock_mm):
    drawn = {"modifications": CHAMFER if stock_mm else RELIEF}
    name, middle = ("tip_chamfer", 0.3) if stock_mm else ("tip_relief", 17)
    assert checked(**drawn, setup={"stock_mm": stock_mm}).characteristics[name].verdict == "fail"
    hob = advised_hob(shape(40, stock_mm=stock_mm, **drawn), name)
    found = checked(hob=hob, **drawn, setup={"stock_mm": stock_mm}).characteristics
    assert (found[name].verdict, found[name].expected) == ("pass", pytest.approx(middle, rel=0.02))
    assert found["profile_total"].expected < 1


def test_any_allowed_amount_is_no_deviation_but_a_wrong_start_is():
    right = advised_hob(shape(40, modifications=RELIEF), "tip_relief")["relief_ramp"]
    height, added = right["height_mm"], right["pressure_angle_deg"] - 20
    assert deviation_um(shape(40, hob=ramp(height, 20 + 1.2 * added), modifications=RELIEF)) < 0.5
    early = shape(40, hob=ramp(height - 1, 20 + added / 2), modifications=RELIEF)
    assert 12 < early.fixed["tip_relief"].value < 22
    assert deviation_um(early) > 6
    free_start = {"tip_relief_um": RELIEF["tip_relief_um"]}
    assert deviation_um(shape(40, hob=ramp(height - 1, 20 + added / 2), modifications=free_start)) < 0.5


def test_what_the_drawing_does_not_ask_for_is_a_deviation_and_shortens_the_contact():
    plain, relieved, chamfered = (shape(40, hob=hob, mate={"teeth": 40}) for hob in ({}, ramp(5.2, 21), SEMI_TOPPING))
    assert deviation_um(relieved) == pytest.approx(relieved.fixed["tip_relief"].value, rel=0.01)
    assert relieved.fixed["contact_ratio"].value < plain.fixed["contact_ratio"].value - 0.3
    lost_roll = np.diff([plain.gear.roll_mm(63 - chamfered.fixed["tip_chamfer"].value), plain.gear.roll_mm(63)])[0]
    lost = plain.fixed["contact_ratio"].value - chamfered.fixed["contact_ratio"].value
    assert lost == pytest.approx(lost_roll / (3 * pi * cos(ANGLE)))
    assert "does not ask" in chamfered.warnings[0]
    assert checked(hob={"semi_topping": {"height_mm": 5.5, "pressure_angle_deg": 45}}).verdict == "fail"


def test_a_flank_of_points_cuts_what_the_same_ramps_do():
    ramps = [(5.2, 21), (6.2, 45)]
    depths = np.round(np.arange(7.6, -0.1, -0.2), 1)
    cos_lead = cos(np.arcsin(3 / 72.5))
    points = np.column_stack([40 - depths, rack(3, 3.75, ramps=ramps)(depths) / cos_lead]).tolist()
    drawn = {"modifications": RELIEF | CHAMFER}
    stated = shape(40, hob={"flank": "ZA"} | ramp(*ramps[0]) | SEMI_TOPPING, **drawn)
    traced = shape(40, hob={"flank": "points", "axial_profile_mm": points}, **drawn)
    assert not traced.cut.is_undercut
    assert traced.fixed["tip_relief"].value == pytest.approx(stated.fixed["tip_relief"].value, abs=0.5)
    assert traced.fixed["tip_chamfer"].value == pytest.approx(stated.fixed["tip_chamfer"].value, abs=0.005)


def test_a_chamfer_can_bring_the_tooth_to_a_point():
    assert "pointed_tip" in failing(shape(40, hob={"semi_topping": {"height_mm": 4, "pressure_angle_deg": 60}}))


def test_a_stub_hob_tops_the_blank():
    stub = {"addendum_factor": 1, "dedendum_factor": 0.8}
    topped = shape(40, hob=stub, tip_diameter_mm=126)
    assert (failing(topped), topped.fixed["topping"].value) == ({"topping"}, pytest.approx(0.6))
    assumed = shape(40, hob=stub, thickness={"allowance_um": {"min": -150, "max": -50}})
    assert assumed.details["tip_diameter_mm"] == pytest.approx(124.8 - 0.1 / tan(radians(20)))
    assert "tops the blank" in assumed.assumptions[0].text
