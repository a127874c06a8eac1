"""The nominal tooth of a pinion cutter: against closed forms, two handbooks' tables, and a cutter that is rolled."""

from dataclasses import replace
from math import acos, cos, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from scipy.optimize import brentq

import twin
from tests.shaping.jobs import shaping_job
from tests.simulation.shaping import Shaping
from twin.geometry.gear import InvoluteGear
from twin.geometry.pinion_cut import PinionCut
from twin.processes.registry import parse_job
from twin.processes.shaping.tooth.setting import set_cutter

ALPHA = radians(20)


def details(job):
    return twin.check(job | {"advise": False}).details


def cut_of(job):
    job = parse_job(job)
    return set_cutter(job, job.part.gear()).cut


@pytest.mark.parametrize(
    ("job", "centres_mm", "root_mm", "form_mm"),
    [
        (shaping_job(40, 25), 65, 75, 76.832617),
        (shaping_job(-70, 30), 40, 145, 144.471344),
        (shaping_job(-61, 25, module=3, shift=-0.3, cutter_shift=0.2), 54.294068, 192.288136, 191.284924),
    ],
)
def test_sizes_follow_the_closed_forms_of_a_gear_pair(job, centres_mm, root_mm, form_mm):
    """From inv αw = inv α + 2 tan α (x0 + x) / (z0 + z), and the roll length a sin αw ∓ √(ra0² − rb0²)."""
    found = details(job)
    sizes = found["cutting"]["centre_distance_mm"], found["root_diameter_mm"], found["form_diameter_mm"]
    assert sizes == pytest.approx((centres_mm, root_mm, form_mm), abs=1e-5)
    assert not found["undercut"]["present"]


@pytest.mark.parametrize(("teeth", "size_mm"), [(40, 37.5951), (41, 38.5671)])
def test_the_size_between_balls_follows_the_closed_form(teeth, size_mm):
    """dK − D, with inv φ = inv α − [D / (z m cos α) − π / 2z], and dK cos(π / 2z) − D for an odd count."""
    found = details(shaping_job(-teeth, 20, module=1, part={"pin_diameter_mm": 1.7}))
    assert found["over_pins"]["size_mm"] == pytest.approx(size_mm, abs=1e-4)
    assert found["span"] is None


def test_a_larger_size_between_balls_is_a_thinner_tooth():
    """The size changes by cos α / sin φ for each unit of thickness, where cos φ = db / dK."""
    part = {"pin_diameter_mm": 1.7, "thickness": {"over_balls_mm": {"min": 37.5951, "max": 37.6151}}}
    found = details(shaping_job(-40, 24, module=1, part=part))
    per_thickness = cos(ALPHA) / sin(acos(40 * cos(ALPHA) / (37.6051 + 1.7)))
    assert found["thickness"]["allowance_um"] == pytest.approx({"min": -20 / per_thickness, "max": 0}, abs=0.05)
    assert found["thickness"]["over_balls_mm"] == pytest.approx(part["thickness"]["over_balls_mm"], abs=1e-5)


def random_job(seed):
    random = np.random.default_rng(seed)
    cutter_teeth, is_ring = int(random.integers(20, 45)), seed % 2
    teeth = -(cutter_teeth + int(random.integers(25, 60))) if is_ring else int(random.integers(9, 22))
    shifts = {"shift": random.uniform(-0.3, 0.2), "cutter_shift": random.uniform(-0.2, 0.2)}
    corner_mm = random.choice([0, 0.2, 0.35])
    return shaping_job(
        teeth, cutter_teeth, helix_deg=random.choice([0, 15]), tool={"tip_radius_mm": corner_mm}, **shifts
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_outline_is_what_a_rolled_cutter_leaves(seed):
    """No point of the cutter enters the tooth, and some point touches each point of its outline."""
    job = random_job(seed)
    cut, simulation = cut_of(job), Shaping(job)
    outline = simulation.cutter_outline(job["tool"]["tip_radius_mm"], 150)
    radius_mm, in_gap_rad = (each.ravel() for each in simulation.swept(outline, np.linspace(-0.9, 0.9, 1500)))
    swept = radius_mm * np.exp(1j * (pi / cut.gear.teeth - np.abs(in_gap_rad)))
    flank, sense = cut.flank(400), cut.gear.sense
    assert sense * (sense * radius_mm).min() == pytest.approx(cut.root_radius_mm, abs=1e-4)
    generated = sense * flank.radius_mm < sense * cut.generated_top_radius_mm
    points = (flank.radius_mm * np.exp(1j * flank.angle_rad))[generated][::16]
    assert max(np.abs(swept - point).min() for point in points) < 0.02
    beside = (sense * (radius_mm - cut.root_radius_mm) > 0.02) & (sense * (cut.generated_top_radius_mm - radius_mm) > 0)
    edge_rad = np.interp(sense * radius_mm[beside], sense * flank.radius_mm, flank.angle_rad)
    assert (radius_mm[beside] * (edge_rad - np.angle(swept[beside]))).max() < 1e-3


def test_an_undercut_ends_where_the_corners_path_crosses_the_involute():
    job = shaping_job(12, 50)
    simulation = Shaping(job)
    corner = simulation.tip * np.exp(1j * simulation.cutter.half_angle(simulation.tip))

    def inside_rad(turn):
        radius_mm, in_gap_rad = (each.item() for each in simulation.swept(np.array([corner]), turn))
        return abs(in_gap_rad) - pi / 12 + simulation.gear.half_angle(radius_mm), radius_mm

    turns = np.linspace(-0.3, 0.3, 2001)
    inside = [turn for turn in turns if (found := inside_rad(turn))[0] > 0 and 11.277 < found[1] < 12]
    last = max(inside, key=lambda turn: inside_rad(turn)[1])
    step = 3e-4 if inside_rad(last + 3e-4)[0] < 0 else -3e-4
    wanted_mm = 2 * inside_rad(brentq(lambda turn: inside_rad(turn)[0], last, last + step))[1]
    found = details(job)
    assert found["undercut"] == {"present": True, "diameter_mm": pytest.approx(wanted_mm, abs=1e-6)}
    assert (found["cutting"]["centre_distance_mm"], found["root_diameter_mm"]) == pytest.approx((62, 19))


def standard_pair(ring_teeth, teeth, addendum):
    ring = InvoluteGear(ring_teeth, 1, ALPHA, 0, 0, ring_teeth / 2 - 1, 10, internal=True)
    pinion = replace(ring, teeth=teeth, tip_radius_mm=teeth / 2 + addendum, internal=False)
    return PinionCut(ring, pinion, 0, (ring_teeth - teeth) / 2)


def has_involute_interference(cut):
    return cut.generated_top_radius_mm > cut.gear.top_radius_mm


@pytest.mark.parametrize(
    "teeth",
    [*range(15, 23), 24, 25, 27, 28, 30, 31, 32, 33, 34, 35, 38, 40, 42, 44, 48, 50, 56, 60, 64, 66, 80, 96, 100],
)
def test_the_least_ring_that_a_cutter_does_not_trim_is_that_of_the_handbook(teeth):
    """SDP/SI, Elements of Metric Gear Technology: unshifted cutters with an addendum of 1.25 modules."""
    least = max(teeth + 18, 34)
    assert standard_pair(least, teeth, 1.25).trimming_mm == 0
    assert least == 34 or standard_pair(least - 1, teeth, 1.25).trimming_mm > 0
    assert has_involute_interference(standard_pair(least, teeth, 1.25)) == (teeth <= 22)


@pytest.mark.parametrize(
    ("ring", "involute", "trochoid", "trimming"), [(60, 21, 51, 43), (80, 20, 72, 64), (100, 19, 92, 84)]
)
def test_the_pinions_that_run_in_a_ring_are_those_of_the_handbook(ring, involute, trochoid, trimming):
    """KHK, Gear Technical Reference: the fewest teeth free of the first fault, and the most free of the others."""
    pairs = {teeth: standard_pair(ring, teeth, 1) for teeth in range(10, ring - 4)}
    assert min(teeth for teeth, cut in pairs.items() if not has_involute_interference(cut)) == involute
    assert max(teeth for teeth, cut in pairs.items() if not cut.trochoid_overlap_mm) == trochoid
    assert max(teeth for teeth, cut in pairs.items() if not cut.trimming_mm) == trimming


@pytest.mark.parametrize(("teeth", "corner_mm"), [(52, 0), (52, 0.4), (47, 0.3), (64, 0)])
def test_trimming_and_trochoid_interference_are_as_deep_as_a_moved_cutter_cuts(teeth, corner_mm):
    """The cutter's corner is rolled, and then drawn back from every position, across the ring's tip circle."""
    job = shaping_job(-teeth, 40, tool={"tip_radius_mm": corner_mm})
    cut, simulation, tip_mm = cut_of(job), Shaping(job), teeth - 2
    outline = simulation.cutter_outline(corner_mm, 40)
    outline = outline[np.abs(outline) >= 42.5 - corner_mm - 1e-9]
    turns = np.linspace(-2.2, 2.2, 20_001)

    def taken_mm(in_gap_rad):
        return tip_mm * (np.abs(in_gap_rad).max() - pi / teeth + simulation.gear.half_angle(tip_mm))

    radius_mm, in_gap_rad = simulation.swept(outline, turns)
    in_teeth = radius_mm >= tip_mm
    at_tip = in_teeth & ~(np.roll(in_teeth, 1, axis=1) & np.roll(in_teeth, -1, axis=1))
    assert cut.trochoid_overlap_mm == pytest.approx(max(taken_mm(in_gap_rad[at_tip]), 0), abs=2e-3)
    sideways_mm = (outline[:, None] * np.exp(1j * turns)).imag
    drawn_back_rad = np.arcsin(np.clip(sideways_mm / tip_mm, -1, 1)) - turns * 40 / teeth
    assert cut.trimming_mm == pytest.approx(max(taken_mm(drawn_back_rad[in_teeth]), 0), abs=2e-3)
    assert (cut.trimming_mm > 0, cut.trochoid_overlap_mm > 0) == (teeth < 58, teeth < 50)


def test_sharpening_lowers_the_cutters_shift_and_tip_by_its_clearance():
    lowered_mm = 4 * tan(radians(7))
    sharpened = details(shaping_job(40, 25, cutter_shift=0.3, tool={"ground_back_mm": 4, "tip_clearance_deg": 7}))
    smaller = details(shaping_job(40, 25, cutter_shift=0.3 - lowered_mm / 2))
    assert sharpened["cutter"]["tip_diameter_mm"] == pytest.approx(56.2 - 2 * lowered_mm)
    assert sharpened["form_diameter_mm"] == pytest.approx(smaller["form_diameter_mm"])


def test_a_ring_runs_with_its_mate_as_the_closed_forms_say():
    """εα = [√(ra1² − rb1²) − √(ra2² − rb2²) + a sin α] / (π m cos α), and the backlash is the allowances × cos α."""
    mate = {"teeth": 30, "allowance_um": {"min": -90, "max": -50}, "root_diameter_mm": 55, "centre_distance_mm": 40}
    found = twin.check(shaping_job(-70, 35, part={"mate": mate})).characteristics
    path_mm = sqrt(32**2 - (30 * cos(ALPHA)) ** 2) - sqrt(68**2 - (70 * cos(ALPHA)) ** 2) + 40 * sin(ALPHA)
    wanted = {
        "contact_ratio": path_mm / (2 * pi * cos(ALPHA)),
        "backlash": 50 * cos(ALPHA),
        "root_clearance": 0.5,
        "tip_clearance": 0.5,
        "mate_interference": 0,
    }
    assert {name: found[name].expected for name in wanted} == pytest.approx(wanted, abs=1e-3)
    assert found["form_diameter"].verdict == "pass"
