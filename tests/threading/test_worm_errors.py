"""Each source against a closed form, on the worm of Kelemen and Máté."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from tests.threading.worms import job
from twin import check

BASE_LEAD_ANGLE = math.radians(20.38)
BASE_RADIUS_MM, RADIUS_MM, SCREW_MM = 6.74592, 35.8390, 2.50610
PITCH_MM = math.tau * SCREW_MM
ROLLS_MM = np.sqrt((RADIUS_MM + np.array([-6.25, 0, 5])) ** 2 - BASE_RADIUS_MM**2)


def expected(errors, **changes):
    return {name: figure.expected for name, figure in check(job(errors, **changes)).characteristics.items()}


def extremes(errors):
    flank = check(job(errors)).details["flank"]
    return flank["min_um"], flank["max_um"]


def test_a_faultless_setup_leaves_no_error():
    assert extremes({}) == (0, 0)
    assert max(expected({}).values()) < 1e-6


@pytest.mark.parametrize(("height_um", "tip_um", "root_um"), [(100, -0.0062, 0.0110), (1349, -1.151, 2.036)])
def test_centre_height(height_um, tip_um, root_um):
    # The paper's cases, recomputed from the geometry. It prints 1.631 µm for the second, with the signs swapped.
    flank = check(job({"centre_height_um": height_um})).details["flank"]
    assert (flank["min_um"], flank["max_um"]) == pytest.approx((tip_um, root_um), rel=1e-3, abs=1e-4)
    root, *_, tip = flank["map"]["facing_headstock_um"][0]
    assert (tip, root) == (flank["min_um"], flank["max_um"])


def test_a_scattered_centre_height_counts_though_its_mean_is_zero():
    # The error grows with the square of the height, and the mean square of a uniform error is a third of its largest.
    figures = expected({"centre_height_um": {"min": -1349, "max": 1349}})
    assert figures["profile_total"] == pytest.approx((2.036 + 1.151) / 3, rel=0.02)


def test_an_edge_bow_passes_one_to_one_and_not_by_half_as_the_paper_has_it():
    result = check(job({"edge_form_um": 27}, tolerance={"limits": {"profile_total": 20}}))
    assert result.verdict == "fail"
    assert result.characteristics["profile_total"].expected == pytest.approx(27, abs=0.01)
    assert (result.details["flank"]["min_um"], result.details["flank"]["max_um"]) == (-27, 0)


def test_one_sigma_inside_the_limit():
    result = check(job({"edge_form_um": {"value": 20, "sd": 4}}, tolerance={"limits": {"profile_total": 24}}))
    assert (result.verdict, result.provisional) == ("marginal", False)
    assert result.probability == pytest.approx(NormalDist().cdf(1), abs=0.01)


def test_an_edge_angle_is_pure_slope():
    inner_um, _, outer_um = (ROLLS_MM - ROLLS_MM[1]) / math.cos(BASE_LEAD_ANGLE) * 1000 * math.radians(5 / 60)
    figures = expected({"edge_angle_arcmin": 5})
    assert figures["profile_slope"] == pytest.approx(outer_um - inner_um, rel=1e-3)
    assert figures["profile_form"] < 0.01
    assert extremes({"edge_angle_arcmin": 5}) == pytest.approx((-outer_um, -inner_um), rel=1e-3)


def test_a_feed_out_of_parallel_cuts_a_taper():
    errors = {"feed_parallelism_um_per_m": 100}
    assert extremes(errors) == pytest.approx((-1.741, 1.741), abs=1e-3)
    figures = expected(errors)
    assert figures["lead"] == pytest.approx(10 * math.tan(BASE_LEAD_ANGLE), rel=1e-3)
    assert figures["axial_pitch"] == pytest.approx(0.1 * PITCH_MM * math.tan(BASE_LEAD_ANGLE), rel=1e-3)


def test_a_progressive_leadscrew_error_stretches_the_thread():
    figures = expected({"leadscrew_error_um_per_m": -200})
    assert (figures["lead"], figures["axial_pitch"]) == pytest.approx((20, 0.2 * PITCH_MM), rel=1e-3)
    assert figures["runout"] < 0.01


@pytest.mark.parametrize("leadscrew_mm", [4, 6, 12, PITCH_MM / 2])
def test_a_leadscrew_wave_shows_in_the_pitch_unless_it_repeats_with_it(leadscrew_mm):
    figures = expected({"leadscrew_periodic_um": 10}, machine={"leadscrew_pitch_mm": leadscrew_mm})
    assert figures["lead"] == pytest.approx(10, rel=0.02)
    assert figures["axial_pitch"] == pytest.approx(10 * abs(math.sin(math.pi * PITCH_MM / leadscrew_mm)), abs=0.1)


def test_spindle_float_makes_a_drunken_thread_of_true_pitch():
    figures = expected({"spindle_float_um": 10})
    assert figures["lead"] == pytest.approx(10, rel=0.01)
    assert figures["axial_pitch"] < 0.01


@pytest.mark.parametrize("errors", [{"spindle_runout_um": 20}, {"blank_eccentricity_um": 10}])
def test_an_offset_axis_is_runout(errors):
    figures = expected(errors)
    assert figures["runout"] == pytest.approx(20, rel=0.005)
    assert figures["lead"] == pytest.approx(20 * math.tan(BASE_LEAD_ANGLE), rel=0.01)
    assert figures["axial_pitch"] < 0.01


def test_opposed_offsets_cancel_and_random_ones_add_as_vectors():
    opposed = {
        "spindle_runout_um": {"value": 20, "phase_deg": 30},
        "blank_eccentricity_um": {"value": 10, "phase_deg": 210},
    }
    assert expected(opposed)["runout"] < 0.01
    # The mean length of the sum of two unit vectors at a random angle is 4 / π.
    random = expected({"spindle_runout_um": 20, "blank_eccentricity_um": 10})
    assert random["runout"] == pytest.approx(20 * 4 / math.pi, rel=0.01)


@pytest.mark.parametrize(("starts", "pitch_um"), [(1, 0), (2, 9), (3, 9), (5, 9)])
def test_start_spacing_is_pitch_error_alone(starts, pitch_um):
    figures = expected({"start_spacing_um": 9}, starts=starts)
    assert figures.pop("axial_pitch") == pytest.approx(pitch_um, abs=0.01)
    assert max(figures.values()) < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_hands_mirror_and_doubled_errors_double(seed):
    random = np.random.default_rng(seed)
    names = ("feed_parallelism_um_per_m", "leadscrew_error_um_per_m", "edge_form_um", "edge_angle_arcmin")
    waves = ("spindle_float_um", "spindle_runout_um", "blank_eccentricity_um")
    sizes = dict(zip(names + waves, random.uniform(1, 20, 7), strict=True))
    phases = dict(zip(waves, random.uniform(0, 360, 3), strict=True))

    def figures(scale, hand):
        turn = 1 if hand == "right" else -1
        errors = {name: {"value": scale * size} for name, size in sizes.items()}
        for name, phase in phases.items():
            errors[name]["phase_deg"] = turn * phase
        return expected(errors, starts=2, lead_angle_deg=9, hand=hand)

    right = figures(1, "right")
    assert figures(1, "left") == pytest.approx(right, abs=0.002)
    # Products of an edge's error and a movement keep this from being exact.
    assert figures(2, "right") == pytest.approx({name: 2 * figure for name, figure in right.items()}, rel=0.01)
