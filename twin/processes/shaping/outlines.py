"""The nominal outlines of a shaped tooth and of the whole gear."""

from twin.geometry.curves import DENSE_POINTS, Curve
from twin.geometry.generating import PolarCurve
from twin.parts.gear.outline import gear_curves, tooth_curves
from twin.processes.shaping.specs import ShapingJob
from twin.processes.shaping.tooth.setting import set_cutter


def _flank(job: ShapingJob) -> PolarCurve:
    return set_cutter(job, job.part.finished_gear()).cut.flank(DENSE_POINTS)


def _tooth(job: ShapingJob) -> list[Curve]:
    return tooth_curves(_flank(job), job.part.teeth)


def _gear(job: ShapingJob) -> list[Curve]:
    return gear_curves(_flank(job), job.part.teeth)


OUTLINES = {"tooth": _tooth, "gear": _gear}
