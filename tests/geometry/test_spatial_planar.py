"""At 90° the general method and the planar solver, which share only the thread's section, must agree."""

import numpy as np
import pytest

from tests.simulation.wheel_sweep import random_job
from tests.thorough import quick_and_thorough
from twin.base.models import parse
from twin.geometry.worm_wheel.lines import knot_offsets_mm
from twin.geometry.worm_wheel.undercut import singular_points
from twin.processes.registry import parse_job
from twin.processes.wheel_hobbing.fit import wheel_of
from twin.studies.spatial_mesh.answer import answer
from twin.studies.spatial_mesh.question import SpatialMeshQuestion

BLANK = ("teeth", "face_width_mm", "throat_diameter_mm", "outside_diameter_mm")


def both_ways(seed):
    job = random_job(seed)
    job["tool"]["tip_radius_mm"] = 0
    part, wheel = job["part"], wheel_of(parse_job(job))
    hob = {"addendum_factor": job["tool"]["addendum_factor"], "length_mm": 30 * part["worm"]["axial_module_mm"]}
    question = {
        "hob": part["worm"] | hob,
        "wheel": {name: part[name] for name in BLANK},
        "axes": {"centre_distance_mm": wheel.centre_distance_mm},
    }
    return wheel, answer(parse(SpatialMeshQuestion, question))


@pytest.mark.parametrize("seed", quick_and_thorough([0, 1, 3, 43, 8, 10, 11, 20, 22], quick=4))
def test_both_methods_find_the_same_lines(seed):
    wheel, general = both_ways(seed)
    planar = singular_points(wheel)
    for side, flank in zip((1, -1), general.flanks, strict=True):
        assert flank.undercut == bool(planar.offset_mm.size)

        touching = [point for line in flank.contact_lines for point in line.points]
        offsets_mm, hob_mm, radii_mm = np.array(
            [(side * point.face_mm, point.hob_radius_mm, point.wheel_radius_mm) for point in touching]
        ).T
        assert wheel.contact(offsets_mm, hob_mm).radius_mm == pytest.approx(radii_mm, abs=1e-5)

        knots_mm = [knot.radius_mm for knot in flank.knots]
        expected_mm = np.hypot(knot_offsets_mm(wheel), wheel.pitch_line_mm)
        assert knots_mm == pytest.approx(expected_mm[expected_mm < 3 * wheel.flank.screw.reference_radius_mm], abs=1e-6)

        singular = [point for line in flank.limit_lines for point in line]
        for point in singular:
            contact = wheel.contact(side * point.face_mm, point.hob_radius_mm)
            assert contact.regularity_mm * contact.slope**3 == pytest.approx(0, abs=1e-6)
        if singular:
            faces_mm = [side * point.face_mm for point in singular]
            span_mm = planar.offset_mm.min(), planar.offset_mm.max()
            assert (min(faces_mm), max(faces_mm)) == pytest.approx(span_mm, abs=1e-3 * wheel.face_width_mm)
