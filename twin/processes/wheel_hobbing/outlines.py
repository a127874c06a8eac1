"""The nominal flank of a worm wheel, and the outline of its hob."""

import numpy as np

from twin.geometry.curves import Curve
from twin.geometry.hob.thread import HobThread
from twin.machines.hob.outline import hob_sections
from twin.processes.wheel_hobbing.fit import wheel_of
from twin.processes.wheel_hobbing.shape import flank_points
from twin.processes.wheel_hobbing.specs import WheelJob

WHEEL_SECTIONS, WHEEL_POINTS = 81, 61


def _wheel_hob(job: WheelJob) -> list[Curve]:
    wheel = wheel_of(job)
    datum_mm = wheel.flank.screw.reference_radius_mm
    addendum_mm, dedendum_mm = wheel.hob_tip_radius_mm - datum_mm, datum_mm - wheel.lowest_hob_radius_mm
    return hob_sections(HobThread(wheel.flank, addendum_mm, dedendum_mm, wheel.corner_radius_mm))


def _flank(job: WheelJob) -> list[Curve]:
    points_mm = flank_points(job, sections=WHEEL_SECTIONS, points=WHEEL_POINTS)
    plus_mm, minus_mm = np.split(points_mm, 2)
    return [Curve("flank_plus_y", plus_mm), Curve("flank_minus_y", minus_mm)]


OUTLINES = {"flank": _flank, "hob": _wheel_hob}
