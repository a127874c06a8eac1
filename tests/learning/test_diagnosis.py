"""The expected sizes are those that the closed forms of drawn_by_hand.py were given."""

import math
import tomllib
from importlib.resources import files

import pytest

from tests.learning.drawn_by_hand import FACE_MM, PRESSURE_RAD, UM_PER_ARCSEC, drawn, spur_job
from twin.examples import example_text
from twin.inspection.report import Report
from twin.learning.diagnosis.diagnose import diagnose
from twin.learning.pieces import Model, Traced, rivals_in
from twin.processes.registry import parse_job

TABLE, BLANK = "machine.errors.table_error_arcsec", "setup.errors.blank_eccentricity_um"


def plain_hobber():
    return tomllib.loads((files("twin.processes.hobbing") / "templates/plain-hobber.toml").read_text())


def diagnosed(*reports, **job):
    return diagnose(parse_job(spur_job(**job)), reports)


@pytest.mark.parametrize("probed", [{}, {"traced": ()}, {"traced": (7,)}])
@pytest.mark.parametrize("feed_mm", [0.6, 2.5])
def test_both_flanks_tell_the_table_from_the_blank_though_no_marks_show(probed, feed_mm):
    reports = [drawn(seed, waves=[(1, 150)], eccentricity_um=um, **probed) for seed, um in enumerate((9, 3))]
    found = diagnosed(*reports, feed_mm=feed_mm)
    assert [cause.sources for cause in found.causes[:2]] == [[TABLE], [BLANK]]
    assert found.learned.machine["table_error_arcsec"].value == pytest.approx(150, abs=8)
    assert [piece.errors["blank_eccentricity_um"].value for piece in found.pieces] == pytest.approx([9, 3], abs=1.5)
    assert found.causes[0].effect.um == pytest.approx(150 * UM_PER_ARCSEC / math.cos(PRESSURE_RAD), rel=0.06)
    assert (found.corrections, found.pieces[0].blemishes) == ([], [])


def test_one_flank_leaves_them_a_group_and_asks_for_the_other():
    first = diagnosed(drawn(0, eccentricity_um=20, flanks=["left"])).causes[0]
    assert (set(first.sources), first.size) == ({TABLE, BLANK}, None)
    assert first.effect.um == pytest.approx(40 / math.cos(PRESSURE_RAD), rel=0.05)
    assert "both flanks" in first.to_separate


def test_a_profile_slope_is_not_split_between_pressure_angle_and_lead():
    first = diagnosed(drawn(0, slope_um=12)).causes[0]
    assert {"tool.errors.pressure_angle_error_arcmin", "tool.errors.lead_error_um"} <= set(first.sources)
    assert (first.lies_in, first.effect.um) == (["tool"], pytest.approx(12, rel=0.08))


@pytest.mark.parametrize(("lean_um", "taper_um"), [(8, -4), (-30, 0)])
def test_the_corrections_undo_lean_and_taper(lean_um, taper_um):
    found = diagnosed(drawn(0, lean_um=lean_um, taper_um=taper_um))
    lean_rad = lean_um / math.cos(PRESSURE_RAD) / (1000 * FACE_MM)
    expected = {"helix": -60 * math.degrees(lean_rad)} | (
        {"taper": taper_um / math.sin(PRESSURE_RAD)} if taper_um else {}
    )
    assert {each.setting: each.amount for each in found.corrections} == pytest.approx(expected, rel=0.08)
    assert f"towards {'left' if lean_um > 0 else 'right'} hand" in found.corrections[0].text
    assert abs(found.learned.machine["slide_tangential_um_per_m"].value) == pytest.approx(1e6 * abs(lean_rad), rel=0.06)


def test_a_gross_table_error_is_not_taken_for_a_nuisance():
    found = diagnosed(drawn(0, waves=[(1, 600)], traced=()))
    assert found.learned.machine["table_error_arcsec"].value == pytest.approx(600, rel=0.04)


def test_a_thick_tooth_asks_for_more_depth():
    span_mm = 2 * math.cos(PRESSURE_RAD) * (6.5 * math.pi + 60 * (math.tan(PRESSURE_RAD) - PRESSURE_RAD))
    report = Report(thickness={"span_mm": span_mm, "span_teeth": 7})
    thickness = {"span_mm": {"min": span_mm - 0.08, "max": span_mm - 0.04}}
    (depth,) = diagnosed(report, thickness=thickness, span_teeth=7).corrections
    assert depth.amount == pytest.approx(60 / (2 * math.sin(PRESSURE_RAD)), rel=0.01)
    assert "0.088 mm deeper" in depth.text


def test_a_burr_is_pointed_out_and_blames_nothing():
    report = drawn(0, eccentricity_um=10)
    report.pitch_um.left[16] += 12
    found = diagnosed(report)
    assert [(each.flank, each.tooth, each.height_um > 10) for each in found.pieces[0].blemishes] == [("left", 17, True)]
    assert [cause.sources for cause in found.causes] == [[BLANK]]


def test_a_hollow_helix_is_left_unexplained():
    found = diagnosed(drawn(0, bow_um=10))
    assert found.unexplained[-1].effect.um == pytest.approx(10 * 0.9**2, rel=0.1)
    assert found.summary.startswith("What matters most is explained by no source")


def test_a_trains_wave_is_named_at_its_folded_order_and_a_strange_one_is_not():
    machine = plain_hobber()
    found = diagnosed(*(drawn(seed, waves=[(96, 25), (7, 12)], traced=()) for seed in range(2)), machine=machine)
    worm, strange = found.spectrum.peaks
    assert (worm.order, strange.order, strange.sources) == (2 * 60 - 96, 7, [])
    assert "machine.errors.index_worm_per_turn_um" in set(worm.sources) & set(found.causes[0].sources)
    assert worm.peak_to_peak_um == pytest.approx(25 * UM_PER_ARCSEC / math.cos(PRESSURE_RAD), rel=0.05)


def test_total_pitch_without_runout_points_to_the_table_from_figures_alone():
    found = diagnosed(*(Report(figures={"Fp": um, "Fr": 8}) for um in (48, 50, 52)))
    assert found.causes[0].sources[0] == TABLE
    assert BLANK not in found.causes[0].sources


def test_another_process_is_diagnosed_from_figures():
    found = diagnose(parse_job(tomllib.loads(example_text("turned-worm"))), [Report(figures={"lead": 40})])
    assert found.causes[0].effect.characteristic == "lead"
    assert 10 < found.causes[0].effect.um <= 40


def test_a_wave_of_the_index_worm_is_given_whole_to_it_or_to_the_wheels_teeth():
    """A worm of one start turns once for each tooth of its wheel, which has a radius of 240 mm."""
    found = diagnosed(*(drawn(seed, waves=[(96, 25)]) for seed in range(3)), machine=plain_hobber())
    names, needed_um = ("index_worm_per_turn_um", "index_wheel_per_tooth_um"), 240_000 * math.radians(25 / 3600)
    sizes = [found.learned.machine[name] for name in names]
    assert "index worm" in found.causes[0].title
    assert max(each.value for each in sizes) == pytest.approx(needed_um, rel=0.15)
    assert all(each.low < needed_um < each.high for each in sizes)


def test_no_wave_is_put_down_to_a_change_gear_that_a_gear_of_the_machine_could_make():
    model = Model(parse_job(spur_job(plain_hobber())))
    rivals = rivals_in([Traced(model.fit(drawn(0)).evidence, model)], model)
    assert any("change_gear" in each.name for each in rivals)
    assert not [each for each, rival in rivals.items() if "change_gear" in rival.of.name and "change" not in each.name]


def test_a_slope_of_unknown_sign_counts_as_its_magnitude():
    def learned(sign):
        figures = {"fHb_left": [sign * um for um in (20, 22, 21)], "fHb_right": [-19, -21, -20]}
        return diagnosed(Report(figures=figures)).learned

    assert learned(1) == learned(-1)
