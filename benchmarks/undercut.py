"""A 200-point undercut flank, side by side with py_gearworks where that is installed.

It is no dependency, and brings a CAD kernel, so it stays in the environment that performance.md describes.
"""

import math
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from benchmarks.timing import example, median_ms, report  # isort: skip  # sets the threads before numpy loads

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve
from twin.geometry.helicoid import Screw, involute
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.thread import HobThread
from twin.geometry.rack_cut import RackCut

POINTS = 200
MODULE_MM = 3
ADDENDUM_FACTOR = 1.25
PRESSURE_ANGLE_RAD = math.radians(20)
HOB_RADIUS_MM = 36.25


def gear(teeth: int) -> InvoluteGear:
    # py_gearworks draws a flank on to where the tooth would come to a point, so no tip cuts it short here either.
    return InvoluteGear(teeth, MODULE_MM, PRESSURE_ANGLE_RAD, 0, 0, MODULE_MM * (teeth / 2 + 3), 20)


def by_flat_rack(teeth: int, points: int = POINTS) -> PolarCurve:
    return RackCut(gear(teeth), ADDENDUM_FACTOR * MODULE_MM, 0).flank(points)


def by_real_hob(teeth: int) -> PolarCurve:
    screw = Screw(HOB_RADIUS_MM, MODULE_MM / math.cos(math.asin(MODULE_MM / (2 * HOB_RADIUS_MM))), 1)
    hob = HobThread(involute(screw, PRESSURE_ANGLE_RAD), ADDENDUM_FACTOR * MODULE_MM, 2 * MODULE_MM, 0)
    return HobCut(gear(teeth), hob).flank(POINTS)


def by_gearworks(teeth: int) -> Floats:
    """Rows of x, y and z in mm, with the tooth on the x axis."""
    library = import_module("py_gearworks.gearteeth")
    tooth = library.InvoluteUndercutTooth(
        pitch_intersect_angle=math.pi / (2 * teeth),
        pitch_radius=teeth / 2,
        pressure_angle=PRESSURE_ANGLE_RAD,
        ref_limits=library.ToothLimitParam(h_a=1, h_d=ADDENDUM_FACTOR),
        pitch_angle=2 * math.pi / teeth,
    )
    return MODULE_MM * np.asarray(tooth.generate_tooth_curve()(np.linspace(0, 1, POINTS)))


def disagreement_mm(teeth: int) -> float:
    """The greatest distance from one of py_gearworks's points to our flank, drawn finely."""
    radius_mm, angle_rad = by_flat_rack(teeth, 100_000)
    ours = radius_mm * np.exp(1j * angle_rad)
    starts, chords = ours[:-1], np.diff(ours)
    distances_mm = []
    theirs = by_gearworks(teeth)
    # Its curve starts on the far side of the corner's path, which it trims off later at the root circle.
    for x_mm, y_mm, _ in theirs[np.linalg.norm(theirs, axis=1).argmin() + 1 :]:
        offsets = complex(x_mm, abs(y_mm)) - starts
        distances_mm.append(np.abs(offsets - np.clip((offsets / chords).real, 0, 1) * chords).min())
    return float(max(distances_mm))


def whole_shape_ms() -> float:
    from twin.base.options import JobOptions
    from twin.machines.hob.specs import Hob
    from twin.machines.hobber.specs import Hobber
    from twin.parts.gear.drawing import CylindricalGear
    from twin.processes.hobbing.shape import cut_shape
    from twin.processes.hobbing.specs import HobbingSetup
    from twin.processes.job import Job

    data = example("undercut-pinion")
    tool, part = Hob.model_validate(data["tool"]), CylindricalGear.model_validate(data["part"])
    return median_ms(partial(cut_shape, Job(JobOptions(), Hobber(), tool, part, HobbingSetup(feed_mm_per_rev=1))), 101)


def main() -> None:
    has_gearworks = find_spec("py_gearworks") is not None
    for teeth in (8, 10, 14):
        rack_ms, hob_ms = (median_ms(partial(flank, teeth), 101) for flank in (by_flat_rack, by_real_hob))
        report(f"{teeth} teeth: flank by a sharp flat rack", rack_ms, "ms")
        report(f"{teeth} teeth: flank by the real hob", hob_ms, "ms")
        if has_gearworks:
            theirs_ms = median_ms(partial(by_gearworks, teeth))
            report(f"{teeth} teeth: flank by py_gearworks, a sharp flat rack", theirs_ms, "ms")
            report(f"{teeth} teeth: our flat rack is faster by", theirs_ms / rack_ms, "times")
            report(f"{teeth} teeth: our real hob is faster by", theirs_ms / hob_ms, "times")
            report(f"{teeth} teeth: the two flat racks' flanks differ by", disagreement_mm(teeth), "mm")
    if not has_gearworks:
        print("py_gearworks is not installed, so nothing is compared.")
    report("The whole shape of the undercut pinion, with gauges and advice", whole_shape_ms(), "ms")


if __name__ == "__main__":
    main()
