import json
import random
import re
import tomllib
from math import acos, cos, hypot, pi, radians, sin, sqrt, tan

import pytest

from twin.base.models import parse
from twin.base.options import JobOptions
from twin.base.problems import InputError
from twin.base.reuse import reusing
from twin.examples import example_text
from twin.geometry import solving
from twin.machines.hob.specs import Hob
from twin.machines.hobber.specs import Hobber
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.hobbing.shape import cut_shape
from twin.processes.hobbing.specs import HobbingSetup
from twin.processes.job import Job
from twin.processes.registry import parse_job
from twin.studies.advice.changes import changed

RACK = {"normal_module_mm": 3, "normal_pressure_angle_deg": 20}
HOB = RACK | {"tip_diameter_mm": 80, "gashes": 12, "addendum_factor": 1.25, "tip_radius_mm": 0, "tip_clearance_deg": 10}
ANGLE = radians(20)


def shape(teeth=30, *, hob=None, machine=None, stock_mm=None, **part):
    return cut_shape(
        Job(
            JobOptions(),
            parse(Hobber, machine or {}),
            parse(Hob, HOB | (hob or {})),
            parse(CylindricalGear, RACK | {"teeth": teeth, "face_width_mm": 30} | part),
            HobbingSetup(feed_mm_per_rev=1, stock_mm=stock_mm),
        )
    )


def failing(cut):
    limits = {name: fixed.limit for name, fixed in cut.fixed.items() if fixed.limit}
    return {
        name
        for name, limit in limits.items()
        if (limit.upper is not None and cut.fixed[name].value > limit.upper)
        or (limit.lower is not None and cut.fixed[name].value < limit.lower)
    }


def advised(cut, name, field):
    text = next(advice.text for advice in cut.fixed[name].advice if advice.field == field)
    return float(re.search(r"at (?:least|most) (-?[\d.]+)", text)[1])


@pytest.mark.parametrize(
    ("teeth", "more", "base_radius", "undercut_radius", "least_shift", "fails"),
    [
        (10, {}, 14.0953893, 14.2700012, 0.6651111, {"undercut"}),
        (21, {}, 29.6003176, 29.600469, 0.0217333, set()),
        (22, {}, 31.0098565, None, -0.0367556, set()),
        (
            10,
            {"profile_shift": 0.1, "helix_angle_deg": 20, "hand": "right", "hob": {"tip_radius_mm": 0.6}},
            14.8851094,
            14.9315562,
            0.4242794,
            {"undercut"},
        ),
    ],
)
def test_independently_computed_undercuts(teeth, more, base_radius, undercut_radius, least_shift, fails):
    cut = shape(teeth, **more)
    undercut = cut.details["undercut"]
    assert cut.details["base_radius_mm"] == pytest.approx(base_radius, abs=1e-6)
    assert undercut["present"] is (undercut_radius is not None)
    assert undercut["flat_rack_radius_mm"] == pytest.approx(undercut_radius, abs=1e-6)
    assert cut.cut.flat_rack.min_profile_shift == pytest.approx(least_shift, abs=1e-6)
    assert undercut["radius_mm"] == pytest.approx(undercut_radius, abs=1e-3)
    assert undercut["min_profile_shift"] == pytest.approx(least_shift, abs=3e-3)
    assert cut.fixed["undercut"].value == pytest.approx(1000 * ((undercut_radius or base_radius) - base_radius), abs=1)
    assert failing(cut) == fails
    assumed = ["part.tip_diameter_mm", *["part.form_diameter_mm"] * bool(undercut_radius)]
    assert [item.field for item in cut.assumptions] == assumed


def test_following_the_advice_removes_the_undercut():
    cut = shape(18)
    shifted = shape(18, profile_shift=advised(cut, "undercut", "part.profile_shift"))
    shallower = shape(18, hob={"addendum_factor": advised(cut, "undercut", "tool.addendum_factor")})
    assert cut.details["undercut"]["present"]
    assert not shifted.details["undercut"]["present"]
    assert not shallower.details["undercut"]["present"]


def test_the_drawing_can_allow_an_undercut():
    assert failing(shape(10, form_diameter_mm=28.6)) == set()
    assert failing(shape(10, form_diameter_mm=28.5)) == {"undercut", "form_diameter"}
    assert shape(10, tip_diameter_mm=36, tolerance={"limits": {"undercut": 200}}).assumptions == []


def test_a_large_corner_fails_the_form_diameter_without_undercut_and_the_advice_cures_it():
    cut = shape(form_diameter_mm=85.4, hob={"tip_radius_mm": 1.14})
    assert failing(cut) == {"form_diameter"}
    for name in ("tip_radius_mm", "addendum_factor"):
        cured = {"tip_radius_mm": 1.14, name: advised(cut, "form_diameter", f"tool.{name}")}
        assert failing(shape(form_diameter_mm=85.4, hob=cured)) == set()


def test_the_profile_starts_at_the_drawing_else_the_mate_else_a_rack():
    base = 45 * cos(ANGLE)
    mate_roll = 120 * sin(ANGLE) - sqrt(78**2 - (75 * cos(ANGLE)) ** 2)
    assert shape().profile_start_roll_mm == pytest.approx(45 * sin(ANGLE) - 3 / sin(ANGLE))
    assert shape(mate={"teeth": 50}).profile_start_roll_mm == pytest.approx(mate_roll)
    assert shape(mate={"teeth": 50}).fixed["form_diameter"].limit.upper == pytest.approx(2 * hypot(base, mate_roll))
    both = shape(mate={"teeth": 50}, form_diameter_mm=87)
    assert both.profile_start_roll_mm == pytest.approx(sqrt(43.5**2 - base**2))
    assert "below the drawing's form diameter" in both.warnings[0]


def test_a_shifted_pair_meshes_without_backlash():
    """On the working pitch circles, the two teeth together fill one pitch."""
    distance = shape(12, profile_shift=0.6, mate={"teeth": 24, "profile_shift": 0.36}).details["mesh"]
    working = acos(54 * cos(ANGLE) / distance["centre_distance_mm"])
    thinning = tan(working) - working - tan(ANGLE) + ANGLE
    assert sum(pi / 2 + 2 * x * tan(ANGLE) - z * thinning for z, x in [(12, 0.6), (24, 0.36)]) == pytest.approx(pi)


def test_a_mate_that_reaches_past_the_base_circle_fails():
    cut = shape(12, mate={"teeth": 40})
    assert failing(cut) == {"undercut", "form_diameter"}
    assert "reaches past the start" in cut.warnings[0]


def test_a_thin_tip_warns_and_a_pointed_one_fails():
    """Ten teeth at 20° come to a point at a shift of 0.70, by the involute's thickness formula."""
    thin, pointed = shape(10, profile_shift=0.69), shape(10, profile_shift=0.71)
    assert failing(thin) == set()
    assert "tip is only" in thin.warnings[0]
    assert failing(pointed) == {"pointed_tip"}
    assert pointed.details["tip_thickness_mm"] == 0
    assert pointed.fixed["pointed_tip"].advice


def test_the_hob_and_the_hand():
    cut = shape(helix_angle_deg=15, hand="left", hob={"starts": 2, "hand": "left"})
    assert (cut.hob.tip_radius_mm, cut.hob.radius_mm) == (40, 36.25)
    assert sin(cut.hob.lead_angle_rad) == pytest.approx(6 / 72.5)
    assert tan(cut.gear.base_helix_angle_rad) == pytest.approx(
        -tan(radians(15)) * cut.gear.base_radius_mm / cut.gear.radius_mm
    )


def test_a_diametral_pitch_matches_its_rounded_module():
    cut = shape(normal_module_mm=None, normal_diametral_pitch=12, hob={"normal_module_mm": 2.1167})
    assert cut.details["reference_diameter_mm"] == pytest.approx(63.5)


def test_assumed_hob_sizes_are_listed_and_hide_no_undercut():
    unstated = dict.fromkeys(["addendum_factor", "tip_radius_mm", "tip_clearance_deg"])
    cut = shape(20, tip_diameter_mm=66, hob=unstated)
    assert [item.field for item in cut.assumptions] == [f"tool.{name}" for name in unstated]
    assert not cut.details["undercut"]["present"]
    assert "A sharp corner would undercut" in cut.warnings[0]
    assert shape(22, hob=unstated).warnings == []


def test_an_assumed_corner_shrinks_to_fit():
    steep = {"normal_pressure_angle_deg": 30}
    cut = shape(hob=steep | {"tip_radius_mm": None}, **steep)
    assert cut.hob.corner_radius_mm == pytest.approx(3 * (pi / 4 - 1.25 / sqrt(3)) * sqrt(3), abs=0.002)


@pytest.mark.parametrize(
    ("more", "says"),
    [
        ({"hob": {"protuberance": {"amount_mm": 0.1, "pressure_angle_deg": 10}}}, "on purpose"),
        ({"span_teeth": 9}, "anvils miss"),
        ({"pin_diameter_mm": 1}, "would not rest"),
        ({"pin_diameter_mm": 30}, "would not rest"),
        ({"pin_diameter_mm": 4.4}, "below the tips"),
        ({"helix_angle_deg": 30, "hand": "left", "face_width_mm": 10}, "face wider"),
        ({"teeth": 100, "mate": {"teeth": 10}}, "the mate must be undercut"),
        ({"hob": {"addendum_factor": 1}}, "too shallow a root"),
        ({"hob": {"addendum_factor": 0.9}, "tip_diameter_mm": 96}, "may top the blank"),
        ({"hob": {"normal_module_mm": 3.001}}, "base pitch is 0.033 % longer"),
    ],
)
def test_warnings(more, says):
    (warning,) = shape(**more).warnings
    assert says in warning


@pytest.mark.parametrize(
    ("more", "field", "says"),
    [
        ({"hob": {"normal_module_mm": 2.5}}, "tool.normal_module_mm", "must match"),
        ({"hob": {"normal_pressure_angle_deg": 21}}, "tool.normal_pressure_angle_deg", "must match"),
        ({"hob": {"tip_radius_mm": 1.5}}, "tool.tip_radius_mm", "does not fit"),
        ({"hob": {"addendum_factor": 2.3}}, "tool.addendum_factor", "point"),
        ({"hob": {"tip_diameter_mm": 13}}, "tool.tip_diameter_mm", "too small"),
        ({"hob": {"tip_diameter_mm": 40, "starts": 12}}, "tool.starts", "too small"),
        ({"teeth": 3, "profile_shift": -0.3}, "part.profile_shift", "axis"),
        ({"teeth": 4, "profile_shift": -0.5}, "part.profile_shift", "through"),
        ({"teeth": 30, "profile_shift": -2}, "part.profile_shift", "no involute"),
        ({"tip_diameter_mm": 84.7}, "part.tip_diameter_mm", "no involute"),
        ({"tip_diameter_mm": 48}, "part.tip_diameter_mm", "must be above"),
        ({"tip_diameter_mm": 960}, "part.tip_diameter_mm", "too large"),
        ({"form_diameter_mm": 84}, "part.form_diameter_mm", "not on the involute"),
        ({"form_diameter_mm": 96}, "part.form_diameter_mm", "not on the involute"),
        ({"span_teeth": 30}, "part.span_teeth", "fewer"),
        ({"mate": {"teeth": 50, "centre_distance_mm": 115}}, "part.mate.centre_distance_mm", "too close"),
        ({"mate": {"teeth": 50, "centre_distance_mm": 130}}, "part.mate.centre_distance_mm", "not touch"),
        ({"mate": {"teeth": 50, "tip_diameter_mm": 100}}, "part.mate.tip_diameter_mm", "does not suit"),
        ({"mate": {"teeth": 50, "root_diameter_mm": 159}}, "part.mate.root_diameter_mm", "does not suit"),
        ({"hob": {"semi_topping": {"height_mm": 2, "pressure_angle_deg": 45}}}, "tool.semi_topping.height_mm", "tip"),
        ({"mate": {"teeth": 50, "profile_shift": -2}}, "part.mate.profile_shift", "too low"),
        ({"machine": {"max_diameter_mm": 95}}, "part.tip_diameter_mm", "machine"),
        ({"machine": {"max_face_width_mm": 25}}, "part.face_width_mm", "machine"),
        ({"machine": {"max_module_mm": 2}}, "part.normal_module_mm", "machine"),
        ({"machine": {"max_hob_diameter_mm": 70}}, "tool.tip_diameter_mm", "machine"),
        ({"machine": {"max_helix_angle_deg": 0}, "helix_angle_deg": 5, "hand": "left"}, "part.helix_angle_deg", "0°"),
    ],
)
def test_refusals(more, field, says):
    with pytest.raises(InputError, match=says) as refusal:
        shape(**more)
    assert [fault.field for fault in refusal.value.faults] == [field]


def test_a_solver_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr(solving, "MOST_STEPS", 2)
    with pytest.raises(InputError, match="could not be solved"):
        shape(10)


def random_job(seed):
    draw = random.Random(seed)
    teeth, shift = round(3 * (1000 / 3) ** draw.random()), draw.choice([0, draw.uniform(-1, 1.5), draw.uniform(-3, 3)])
    helix = draw.choice([0, draw.uniform(0, 60)])
    datum = 3 * teeth / cos(radians(helix)) + 6 * shift
    angle = {"normal_pressure_angle_deg": draw.choice([20, draw.uniform(10, 45)])}
    hob = {"addendum_factor": draw.choice([None, draw.uniform(0.3, 2)]), "tip_radius_mm": draw.choice([None, 0, 0.9])}
    options = {
        "tip_diameter_mm": abs(datum + draw.uniform(-6, 12)),
        "form_diameter_mm": abs(datum - draw.uniform(0, 6)),
        "pin_diameter_mm": draw.uniform(1, 12),
        "mate": {"teeth": draw.randint(3, 200), "profile_shift": draw.uniform(-1, 1)},
    }
    part = {"teeth": teeth, "profile_shift": shift, "helix_angle_deg": helix, "hand": "left"} | angle
    return part | {"hob": hob | angle} | {name: value for name, value in options.items() if draw.random() < 0.25}


def test_any_job_is_refused_for_a_reason_or_gives_a_sound_shape():
    refusals = []
    for seed in range(1000):
        try:
            cut = shape(**random_job(seed))
        except InputError as refusal:
            refusals.append(refusal.faults[0].field)
            continue
        start_diameter = 2 * hypot(cut.gear.base_radius_mm, cut.profile_start_roll_mm)
        assert cut.details["form_diameter_mm"] <= start_diameter + 1e-9 < cut.details["tip_diameter_mm"], seed
        assert json.loads(json.dumps(cut.details, allow_nan=False)) == cut.details, seed
        assert all(cut.fixed[name].advice for name in failing(cut)), seed
    assert len(refusals) < 500
    assert "part" not in refusals  # every solver converged


def test_a_shape_is_shared_only_within_one_piece_of_work_and_by_jobs_that_cut_the_same_tooth():
    def shape(changes):
        return cut_shape(parse_job(changed(tomllib.loads(example_text("spur-gear")), changes)))

    shoulder = {"part.shoulder": {"diameter_mm": 130, "distance_mm": 30}}
    with reusing():
        first = shape({})
        assert shape({"setup.feed_mm_per_rev": 3, "tool.errors.flank_wear_um": 5}) is first
        assert shape({"setup.stock_mm": 0.1}) is not first
        assert shape({"tool.tip_radius_mm": 0.3}) is not first
        slow, fast = (shape(shoulder | {"setup.feed_mm_per_rev": feed}).fixed["shoulder_clearance"] for feed in (1, 3))
        # The hob runs out by one feed more than it needs to.
        assert slow.value - fast.value == pytest.approx(2)
        with pytest.raises(InputError, match="too large for the machine"):
            shape({"machine.max_diameter_mm": 100})
    assert shape({}) is not first
