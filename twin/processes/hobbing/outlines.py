"""The nominal outlines of a hobbed tooth, of the whole gear and of its hob."""

from math import pi, tau

import numpy as np

from twin.base.arrays import Floats
from twin.geometry.curves import DENSE_POINTS, Curve, mirrored
from twin.geometry.hob.cut import HobCut
from twin.machines.hob.outline import hob_sections
from twin.processes.hobbing.shape import cut_shape
from twin.processes.hobbing.specs import HobbingJob


def _tooth(job: HobbingJob) -> list[Curve]:
    return [Curve("tooth", _tooth_mm(cut_shape(job).cut))]


def _gear(job: HobbingJob) -> list[Curve]:
    cut = cut_shape(job).cut
    tooth = _tooth_mm(cut)[:-1] @ np.array([1, 1j])
    whole = np.outer(np.exp(-1j * tau * np.arange(cut.gear.teeth) / cut.gear.teeth), tooth).ravel()
    return [Curve("gear", np.column_stack([whole.real, whole.imag]), closed=True)]


def _hob(job: HobbingJob) -> list[Curve]:
    return hob_sections(cut_shape(job).hob.thread)


def _tooth_mm(cut: HobCut) -> Floats:
    """From the middle of one gap to that of the next, with the lands as true arcs."""
    radius_mm, angle_rad = cut.flank(DENSE_POINTS)
    count = DENSE_POINTS // 10
    root_rad = np.linspace(max(pi / cut.gear.teeth, angle_rad[0]), angle_rad[0], count)
    angle_rad = np.concatenate([root_rad, angle_rad, np.linspace(angle_rad[-1], 0, count)])
    radius_mm, angle_rad = np.pad(radius_mm, count, mode="edge"), np.minimum(angle_rad, pi / cut.gear.teeth)
    return mirrored(np.column_stack([radius_mm * np.sin(angle_rad), radius_mm * np.cos(angle_rad)]))


OUTLINES = {"tooth": _tooth, "gear": _gear, "hob": _hob}
