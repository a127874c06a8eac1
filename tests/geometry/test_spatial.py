"""The general method against the paper's knots, closed forms, and finite differences of the surface it generates."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from twin.base.models import parse
from twin.base.problems import InputError
from twin.geometry.solving import ConvergenceError
from twin.geometry.spatial import tracing
from twin.geometry.spatial.lines import contact_lines, limit_lines
from twin.studies.spatial_mesh import answer
from twin.studies.spatial_mesh.question import SpatialMeshQuestion

ZA = {"flank": "ZA", "axial_module_mm": 4, "reference_diameter_mm": 40, "axial_pressure_angle_deg": 20}
PUBLISHED_WORM = {
    "flank": "arc",
    "axial_module_mm": 12.5,
    "starts": 3,
    "reference_diameter_mm": 97.5,
    "arc_radius_mm": 50,
    "arc_centre_mm": 69.5,
    "addendum_factor": 0.8,
    "dedendum_factor": 0.8,
    "length_mm": 300,
}


def fields(teeth=18, hob=None, wheel=None, **axes):
    return {
        "hob": ZA | {"addendum_factor": 1.2, "length_mm": 80} | (hob or {}),
        "wheel": {"teeth": teeth, "face_width_mm": 32, "outside_diameter_mm": 4 * teeth + 12} | (wheel or {}),
        "axes": {"centre_distance_mm": 20 + 2 * teeth} | axes,
    }


def ask(question):
    return answer.answer(parse(SpatialMeshQuestion, question))


def published(outside_diameter_mm):
    wheel = {"teeth": 35, "face_width_mm": 80, "outside_diameter_mm": outside_diameter_mm}
    return ask({"hob": PUBLISHED_WORM, "wheel": wheel, "axes": {"centre_distance_mm": 280}})


def test_knots_of_the_published_drive():
    """Balajti's drive. Her grid of 1 mm finds x = −20.34 and 49.34 at y = 60.79; the pitch line is at a − p / i."""

    def normal_y(x):
        radius = math.hypot(x, 61.25)
        return 61.25 * radius * (69.5 - radius) / math.sqrt(50**2 - (69.5 - radius) ** 2) - 18.75 * x

    exact = [brentq(normal_y, 0, 40), brentq(normal_y, -70, -30)]
    assert exact == pytest.approx([20.642, -49.877], abs=1e-3)
    facing_up, facing_down = published(470).flanks
    assert [knot.x_mm for knot in facing_down.knots] == pytest.approx([-x for x in exact], abs=1e-6)
    assert [knot.x_mm for knot in facing_up.knots] == pytest.approx(exact, abs=1e-6)
    assert [knot.x_mm for knot in facing_down.knots] == pytest.approx([-20.34, 49.34], abs=0.6)
    assert [(knot.y_mm, knot.in_thread) for knot in facing_up.knots] == [(pytest.approx(61.25), False)] * 2


def test_the_published_drive_is_undercut_only_on_a_large_blank():
    """An independent computation has singular points above a wheel radius of about 242 mm, near x = −23 mm."""
    assert published(480).undercut is False
    (line,) = published(500).flanks[1].limit_lines
    lowest = min(line, key=lambda point: point.wheel_radius_mm)
    assert lowest.wheel_radius_mm == pytest.approx(242, abs=1)
    assert lowest.fixed_mm[0] == pytest.approx(-23, abs=2)


@pytest.mark.parametrize(("depth_mm", "undercut"), [(1e-3, True), (-1e-3, False)])
def test_the_mid_plane_of_a_za_wheel_follows_the_racks_rule(depth_mm, undercut):
    """A straight rack undercuts once it reaches r sin²α below the pitch line."""
    addendum_mm = 36 * math.sin(math.radians(20)) ** 2 + depth_mm
    found = ask(fields(hob={"addendum_factor": addendum_mm / 4}, wheel={"face_width_mm": 0.002}))
    assert [flank.undercut for flank in found.flanks] == [undercut, undercut]
    for line in found.flanks[0].limit_lines:
        assert line[0].wheel_radius_mm == pytest.approx(36 * math.cos(math.radians(20)), abs=1e-3)


@pytest.mark.parametrize("hand", ["right", "left"])
@pytest.mark.parametrize("helix_deg", [-15, 0, 25])
def test_the_shaft_angle_is_the_sum_of_the_helix_angles(hand, helix_deg):
    """Crossed helical gears touch at the pitch point when the wheel's diameter is z mn / cos β."""
    hob = {"normal_module_mm": 4, "normal_pressure_angle_deg": 20, "lead_angle_deg": 8, "hand": hand, "length_mm": 80}
    hob_mm, wheel_mm = 2 / math.sin(math.radians(8)), 2 * 18 / math.cos(math.radians(helix_deg))
    question = fields(centre_distance_mm=hob_mm + wheel_mm, shaft_angle_deg=82 + helix_deg) | {"hob": hob}
    drive = answer.drive_of(parse(SpatialMeshQuestion, question))
    for side in (1, -1):
        assert drive.contact(side, np.array([hob_mm, 0, 0])).meshing == pytest.approx(0, abs=1e-10)


def skew_question(seed):
    draw = np.random.default_rng(seed)
    hob = {
        "flank": ["ZA", "ZI", "ZN", "ZK"][seed % 4],
        "starts": int(draw.integers(1, 5)),
        "hand": ["right", "left"][seed % 3 % 2],
        "taper_deg": draw.uniform(-6, 6) * (seed % 2),
    }
    axes = {"shaft_angle_deg": draw.uniform(65, 110), "offset_mm": draw.uniform(-4, 4), "tilt_deg": draw.uniform(-8, 8)}
    return parse(SpatialMeshQuestion, fields(int(draw.integers(10, 16)), hob, **axes))


def generated_point(question, side):
    """A point of the hob, by its radius, screw angle and turn, as the wheel sees it. Only rigid motions are used."""
    hob, axes, section = question.hob, question.axes, question.hob.surface().section
    hand = 1 if hob.hand == "right" else -1
    lead = hand * hob.starts * hob.axial_module_mm / 2
    swivel = Rotation.from_euler("YX", [-hand * axes.shaft_angle_deg, axes.tilt_deg], degrees=True)

    def point(radius, angle, turn):
        reach = radius + lead * angle * math.tan(math.radians(hob.taper_deg))
        fixed = Rotation.from_euler("z", angle + turn).apply([0, reach, side * section(radius)[0] + lead * angle])
        wheel = swivel * Rotation.from_euler("z", -turn * hob.starts / question.wheel.teeth)
        return wheel.inv().apply(fixed - [axes.offset_mm, axes.centre_distance_mm, 0])

    return point


def derivatives(function, at, step):
    return np.array([(function(*(at + move)) - function(*(at - move))) / (2 * step) for move in step * np.eye(3)])


def area_ratio(point, at):
    """Of the generated surface's area element to the hob's, which is signed and changes its sign at a cusp."""

    def volume(*at):
        return np.linalg.det(derivatives(point, np.array(at), 1e-4))

    by_radius, by_angle, by_turn = derivatives(point, at, 1e-4)
    gradient = derivatives(volume, at, 2e-3)
    assert abs(volume(*at)) / np.linalg.norm(gradient) < 1e-6, "not a point of the envelope"
    gradient /= np.linalg.norm(gradient)
    area = gradient @ [np.cross(by_angle, by_turn), np.cross(by_turn, by_radius), np.cross(by_radius, by_angle)]
    normal = np.cross(by_radius, by_angle)
    return area @ normal / (normal @ normal)


@pytest.mark.parametrize("seed", range(8))
def test_the_generated_surface_has_no_area_at_singular_points(seed):
    question = skew_question(seed)
    drive, extent = answer.drive_of(question), answer.extent_of(question)
    side = 1 if seed < 4 else -1
    point = generated_point(question, side)

    def parameters(place):
        turn = drive.turn_rad(side, place)
        return np.array([place[0], place[1] - turn, turn])

    singular = np.concatenate(limit_lines(drive, side, extent))
    for place in singular[:: len(singular) // 4]:
        assert point(*parameters(place)) == pytest.approx(drive.on_wheel_mm(side, place), abs=1e-9)
        assert abs(area_ratio(point, parameters(place))) < 1e-5
        assert np.linalg.matrix_rank(drive.contact(side, place).matrix, tol=1e-6) == 2

    regular = np.concatenate(contact_lines(drive, side, extent, 0.3))
    regular = regular[:: len(regular) // 8]
    ratios = np.array([area_ratio(point, parameters(place)) for place in regular])
    assert np.median(np.abs(ratios)) > 1e-2
    assert len(set(np.sign(ratios * drive.contact(side, regular).folding))) == 1


def test_a_solver_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(tracing, "MOST_STEPS", 1)
    found = ask(fields(40))
    assert found.undercut is None
    assert all(flank.undercut is None and "not ruled out" in flank.message for flank in found.flanks)


def test_tracing_gives_a_clipped_circle_and_refuses_what_is_not_finite():
    axes = [np.linspace(-2, 2, 12)] * 2

    def circle(places):
        return np.square(places).sum(axis=-1, keepdims=True) - 1

    points = np.concatenate(tracing.zero_lines(circle, axes, lambda at: at[..., 0] - 0.6, slack=1))
    assert np.hypot(*points.T) == pytest.approx(1)
    assert (points[:, 1].min(), points[:, 1].max()) == pytest.approx((-0.8, 0.8), abs=1e-4)
    with pytest.raises(ConvergenceError):
        tracing.zero_lines(lambda at: circle(at) * np.nan, axes, lambda at: at[..., 0], slack=1)


@pytest.mark.parametrize(
    ("question", "field"),
    [
        (fields(shaft_angle_deg=0), "axes.shaft_angle_deg"),
        (fields(shaft_angle=80), "axes.shaft_angle"),
        (fields(centre_distance_mm=20), "axes.centre_distance_mm"),
        (fields(centre_distance_mm=200), "axes.centre_distance_mm"),
        (fields(hob={"taper_deg": 25}), "hob.taper_deg"),
        (fields(hob={"length_mm": 5000}), "hob.length_mm"),
        (fields(wheel={"throat_diameter_mm": 90}), "wheel.throat_diameter_mm"),
    ],
)
def test_bad_input_names_its_field(question, field):
    with pytest.raises(InputError) as error:
        ask(question)
    assert error.value.faults[0].field == field
