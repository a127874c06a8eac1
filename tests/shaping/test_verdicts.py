"""What a shaped gear is failed for, what cures it, and which jobs are refused."""

from math import cos, pi, radians, sin

import numpy as np
import pytest

import twin
from tests.shaping.jobs import shaping_job
from twin.studies.advice.changes import changed


def failed(result):
    return {name for name, found in result.characteristics.items() if found.verdict == "fail"}


def test_a_cutters_runout_is_copied_to_the_gear():
    """Twice the eccentricity e in runout, and 2 e / cos α in total pitch."""
    found = twin.check(shaping_job(60, 30, setup={"errors": {"cutter_eccentricity_um": 10}})).characteristics
    assert found["runout"].expected == pytest.approx(20, rel=0.02)
    assert found["total_pitch"].expected == pytest.approx(20 / cos(radians(20)), rel=0.02)


def test_the_closing_step_comes_only_where_the_cutter_ends_between_two_turns():
    """At 2.5 turns it is up to the whole wave, 2 e / cos α. At 2, a pitch gets sin(π / z0) of that."""
    errors, wave_um = {"errors": {"cutter_eccentricity_um": 5}}, 10 / cos(radians(20))
    whole, half = (twin.check(shaping_job(z, 24, setup=errors)).characteristics["single_pitch"] for z in (48, 60))
    assert whole.worst_case == pytest.approx(wave_um * sin(pi / 24), rel=0.03)
    assert half.worst_case == pytest.approx(wave_um, rel=0.05)


def test_the_tables_error_is_copied_to_a_ring():
    found = twin.check(shaping_job(-80, 25, machine={"errors": {"table_error_arcsec": 60}})).characteristics
    assert found["total_pitch"].expected == pytest.approx(80_000 * radians(60 / 3600), rel=0.01)


@pytest.mark.parametrize("teeth", [70, -70])
def test_a_span_does_not_see_the_blanks_eccentricity(teeth):
    """Parallel anvils lie on one base tangent, and a shift adds to one flank what it takes from the other."""
    found = twin.check(shaping_job(teeth, 30, setup={"errors": {"blank_eccentricity_um": 20}})).characteristics
    assert found["runout"].expected == pytest.approx(40, rel=0.01)
    assert found["span_variation"].expected < 0.1


FAULTY = {
    "trimming": shaping_job(-52, 40),
    "trochoid_interference": shaping_job(-47, 40),
    "involute_interference": shaping_job(-60, 15),
    "undercut": shaping_job(12, 50),
    "form_diameter": shaping_job(-70, 25, tool={"tip_radius_mm": 0.4}, part={"form_diameter_mm": 144.2}),
    "shoulder_clearance": shaping_job(30, 25, part={"shoulder": {"diameter_mm": 90, "distance_mm": 0.5}}),
}


@pytest.mark.parametrize("fault", FAULTY)
def test_a_useless_part_fails_and_each_remedy_cures_it(fault):
    result = twin.check(FAULTY[fault])
    assert result.verdict == "fail"
    assert fault in failed(result)
    remedies = [each for each in result.advice if each.kind == "remedy"]
    assert remedies
    assert all(twin.check(changed(FAULTY[fault], each.changes)).verdict == "pass" for each in remedies)


def test_the_largest_cutter_that_works_has_18_teeth_fewer_than_the_ring():
    """By SDP/SI's table."""
    result = twin.check(shaping_job(-52, 40))
    assert result.details["trimming"]["present"]
    assert result.advice[0].changes == {"tool.teeth": 34, "tool.tip_diameter_mm": 73}
    roomy = twin.check(shaping_job(-64, 40))
    assert (roomy.verdict, roomy.details["trimming"]["present"]) == ("pass", False)


@pytest.mark.parametrize(
    ("more", "fault"),
    [
        ({"machine": {"max_stroke_mm": 21}}, "stroke"),
        ({"part": {"modifications": {"crowning_um": {"min": 4, "max": 8}}}}, "crowning"),
        ({"part": {"shoulder": {"diameter_mm": 130, "distance_mm": 1}}}, "shoulder_clearance"),
        ({"part": {"root_diameter_mm": {"min": 145.2, "max": 145.6}}}, "root_diameter"),
        ({"part": {"mate": {"teeth": 64}}}, "mate_interference"),
        ({"part": {"mate": {"teeth": 15}}}, "mate_interference"),
        ({"part": {"mate": {"teeth": 30, "centre_distance_mm": 40.2}}}, "backlash"),
        ({"part": {"mate": {"teeth": 30}, "tolerance": {"limits": {"form_diameter": 144.8}}}}, "form_diameter"),
        ({"tool": {"root_diameter_mm": 56.6}}, "topping"),
        ({"tool": {"errors": {"flank_wear_um": 1500}}}, "tool_wear"),
    ],
)
def test_a_ring_fails_for(more, fault):
    assert fault in failed(twin.check(shaping_job(-70, 30, advise=False, **more)))


def test_a_cutter_past_its_usable_width_is_named():
    result = twin.check(shaping_job(40, 25, tool={"ground_back_mm": 6, "max_ground_back_mm": 5}, advise=False))
    assert any("usable width of 5 mm" in warning for warning in result.warnings)


def test_a_shoulder_below_the_root_is_not_in_the_way():
    for teeth, diameter_mm in ((-70, 146), (70, 134)):
        job = shaping_job(teeth, 30, part={"shoulder": {"diameter_mm": diameter_mm, "distance_mm": 0}})
        assert twin.check(job).characteristics["shoulder_clearance"].expected == pytest.approx(0.5)


def test_a_cutter_may_be_ground_back_until_the_part_gains_a_fault():
    job = shaping_job(17, 25, cutter_shift=0.3, advise=False)
    sharpening = twin.check(job).details["sharpening"]
    most_mm = sharpening["may_be_ground_back_to_mm"]
    job["part"]["root_diameter_mm"] = {"min": 28.9, "max": 28.98}
    limited = twin.check(job).details["sharpening"]
    assert limited["limited_by"] == "root diameter"
    assert 0 < limited["may_be_ground_back_to_mm"] < most_mm
    at, past = (changed(job, {"tool.ground_back_mm": limited["may_be_ground_back_to_mm"] + mm}) for mm in (0, 0.1))
    assert (failed(twin.check(at)), failed(twin.check(past))) == (set(), {"root_diameter"})


@pytest.mark.parametrize(
    ("job", "field"),
    [
        (shaping_job(-30, 30), "tool.teeth"),
        (shaping_job(-43, 40), "tool.teeth"),
        (shaping_job(40, 25, tool={"normal_module_mm": 2.5}), "tool.normal_module_mm"),
        (shaping_job(40, 25, tool={"tip_diameter_mm": 75}), "tool.tip_diameter_mm"),
        (shaping_job(40, 25, tool={"tip_radius_mm": 2}), "tool.tip_radius_mm"),
        (shaping_job(40, 25, tool={"ground_back_mm": 60}), "tool.ground_back_mm"),
        (shaping_job(40, 25, helix_deg=15, tool={"helix_angle_deg": 0}), "tool.helix_angle_deg"),
        (shaping_job(40, 25, helix_deg=15, tool={"helix_angle_deg": 15, "hand": "right"}), "tool.hand"),
        (shaping_job(40, 25, helix_deg=15, machine={"guides": []}), "machine.guides"),
        (shaping_job(40, 25, feed=3), "setup.rotary_feed_mm_per_stroke"),
        (shaping_job(-70, 25, part={"mate": {"teeth": 70}}), "part.mate.teeth"),
        (shaping_job(-70, 25, part={"thickness": {"span_mm": {"min": 40, "max": 41}}}), "part.thickness.span_mm"),
    ],
)
def test_a_job_that_cannot_work_is_refused_by_its_field(job, field):
    with pytest.raises(twin.InputError) as refusal:
        twin.check(job)
    assert [fault.field for fault in refusal.value.faults] == [field]


def test_a_hob_cannot_cut_a_ring():
    hob = {"kind": "hob", "normal_module_mm": 2, "normal_pressure_angle_deg": 20, "tip_diameter_mm": 80, "gashes": 12}
    job = shaping_job(-70, 30) | {"machine": {"kind": "hobber"}, "tool": hob, "setup": {"feed_mm_per_rev": 1}}
    with pytest.raises(twin.InputError, match="internal"):
        twin.check(job)


@pytest.mark.parametrize("seed", range(40))
def test_any_job_gives_finite_figures_or_is_refused(seed):
    random = np.random.default_rng(seed)
    teeth = int(random.integers(5, 120)) * int(random.choice([1, -1]))
    part = (
        {"mate": {"teeth": int(random.integers(12, 50)), "profile_shift": random.uniform(-0.3, 0.6)}}
        if seed % 3
        else {}
    )
    job = shaping_job(
        teeth,
        int(random.integers(10, 50)),
        shift=random.uniform(-1, 1),
        cutter_shift=random.uniform(-0.4, 0.4),
        helix_deg=random.choice([0, 20, -35]),
        part=part,
        tool={"tip_radius_mm": None if seed % 2 else 0.15},
        assume="typical",
        advise=False,
    )
    try:
        found = twin.check(job).characteristics.values()
        figures = [each.expected for each in found if each.expected is not None]
    except twin.InputError as refusal:
        figures = [len(fault.field) or np.nan for fault in refusal.faults]
    assert figures
    assert np.isfinite(figures).all()
