"""The nominal outlines of a hobbed tooth, of the whole gear and of its hob."""

from twin.geometry.curves import DENSE_POINTS, Curve
from twin.machines.hob.outline import hob_sections
from twin.parts.gear.outline import gear_curves, tooth_curves
from twin.processes.hobbing.shape import cut_shape
from twin.processes.hobbing.specs import HobbingJob


def _tooth(job: HobbingJob) -> list[Curve]:
    return tooth_curves(cut_shape(job).cut.flank(DENSE_POINTS), job.part.teeth)


def _gear(job: HobbingJob) -> list[Curve]:
    return gear_curves(cut_shape(job).cut.flank(DENSE_POINTS), job.part.teeth)


def _hob(job: HobbingJob) -> list[Curve]:
    return hob_sections(cut_shape(job).hob.thread)


OUTLINES = {"tooth": _tooth, "gear": _gear, "hob": _hob}
