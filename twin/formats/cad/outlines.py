"""A job's tooth, gear, hob or wheel flank as a file for CAD. The shapes are nominal: no error source moves them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from math import pi, tau
from typing import NamedTuple, cast

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError, suggest
from twin.formats.cad.dxf import write_dxf
from twin.formats.cad.points import Curve, Drawing, write_csv
from twin.formats.cad.svg import write_svg
from twin.geometry.hob.cut import HobCut
from twin.geometry.hob.thread import HobThread
from twin.geometry.hob.tooth import ToothError
from twin.geometry.solving import ConvergenceError
from twin.processes import wheel_hobbing
from twin.processes.hobbing.shape import cut_shape
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.job import AnyJob
from twin.processes.wheel_hobbing.fit import wheel_of
from twin.processes.wheel_hobbing.specs import WheelJob

# Curves are computed densely, and then thinned as far as this allows.
CHORD_ERROR_MM = 5e-5
DENSE_POINTS = 6000
WHEEL_SECTIONS, WHEEL_POINTS = 81, 61
LONGEST_FILE_STEM = 50


class Format(NamedTuple):
    media_type: str
    write: Callable[[Drawing], bytes]


FORMATS = {
    "dxf": Format("image/vnd.dxf", write_dxf),
    "svg": Format("image/svg+xml", write_svg),
    "csv": Format("text/csv", write_csv),
}


@dataclass(frozen=True)
class Exported:
    content: bytes
    media_type: str
    file_name: str
    title: str
    points: int


def export(job: AnyJob, *, what: str | None, file_format: str) -> Exported:
    """`what` is by default the first that the job's part has."""
    if file_format not in FORMATS:
        raise InputError("format", f"{file_format!r:.60} is no format; {suggest(file_format, FORMATS)}")
    if job.part.kind not in SUBJECTS:
        raise InputError("part.kind", f"only a {' or a '.join(SUBJECTS)} can be exported, not a {job.part.kind}")
    subjects = SUBJECTS[job.part.kind]
    what = next(iter(subjects)) if what is None else what
    if what not in subjects:
        raise InputError("what", f"a {job.part.kind} has no {what!r:.60} to export; {suggest(what, subjects)}")
    if what == "flank" and file_format == "svg":
        raise InputError("format", "a wheel's flank is not flat; choose csv or dxf")
    try:
        curves = subjects[what](job)
    except (ConvergenceError, ToothError) as error:
        raise InputError("part", f"the shape could not be solved, so nothing is exported ({error})") from error

    asset = job.tool if what == "hob" and job.tool else job.part
    name = asset.name or job.options.name
    drawing = Drawing(f"{name} ({what})" if name else what, curves)
    stem = "-".join([*re.findall(r"\w+", (name or "")[:LONGEST_FILE_STEM]), what])
    media_type, write = FORMATS[file_format]
    return Exported(write(drawing), media_type, f"{stem}.{file_format}", drawing.title, len(drawing.points_mm))


def _tooth(job: AnyJob) -> list[Curve]:
    return [Curve("tooth", _tooth_mm(cut_shape(cast(HobbingJob, job)).cut))]


def _gear(job: AnyJob) -> list[Curve]:
    cut = cut_shape(cast(HobbingJob, job)).cut
    tooth = _tooth_mm(cut)[:-1] @ np.array([1, 1j])
    whole = np.outer(np.exp(-1j * tau * np.arange(cut.gear.teeth) / cut.gear.teeth), tooth).ravel()
    return [Curve("gear", np.column_stack([whole.real, whole.imag]), closed=True)]


def _hob(job: AnyJob) -> list[Curve]:
    return _sections(cut_shape(cast(HobbingJob, job)).hob.thread)


def _wheel_hob(job: AnyJob) -> list[Curve]:
    wheel = wheel_of(cast(WheelJob, job))
    datum_mm = wheel.flank.screw.reference_radius_mm
    addendum_mm, dedendum_mm = wheel.hob_tip_radius_mm - datum_mm, datum_mm - wheel.lowest_hob_radius_mm
    return _sections(HobThread(wheel.flank, addendum_mm, dedendum_mm, wheel.corner_radius_mm))


def _sections(thread: HobThread) -> list[Curve]:
    count = DENSE_POINTS // len(thread.pieces)
    axial_mm = thread.axial_profile_mm(count)
    normal_mm = thread.normal_profile_mm(count)
    # In the normal section the tip land is a flat arc of an ellipse, on the tip cylinder.
    across_mm = np.linspace(normal_mm[-1, 0], 0, count)
    sideways_mm = across_mm * np.sin(thread.screw.lead_angle_rad)
    land_mm = np.column_stack([across_mm, np.sqrt(thread.tip_radius_mm**2 - sideways_mm**2)])
    return [
        Curve("normal_section", _mirrored(np.vstack([normal_mm, land_mm]))),
        Curve("axial_section", _mirrored(np.vstack([axial_mm, [0, thread.tip_radius_mm]]))),
    ]


def _flank(job: AnyJob) -> list[Curve]:
    points_mm = wheel_hobbing.flank_points(cast(WheelJob, job), sections=WHEEL_SECTIONS, points=WHEEL_POINTS)
    plus_mm, minus_mm = np.split(points_mm, 2)
    return [Curve("flank_plus_y", plus_mm), Curve("flank_minus_y", minus_mm)]


SUBJECTS: dict[str, dict[str, Callable[[AnyJob], list[Curve]]]] = {
    "cylindrical_gear": {"tooth": _tooth, "gear": _gear, "hob": _hob},
    "worm_wheel": {"flank": _flank, "hob": _wheel_hob},
}


def _tooth_mm(cut: HobCut) -> Floats:
    """From the middle of one gap to that of the next, with the lands as true arcs."""
    radius_mm, angle_rad = cut.flank(DENSE_POINTS)
    count = DENSE_POINTS // 10
    root_rad = np.linspace(max(pi / cut.gear.teeth, angle_rad[0]), angle_rad[0], count)
    angle_rad = np.concatenate([root_rad, angle_rad, np.linspace(angle_rad[-1], 0, count)])
    radius_mm, angle_rad = np.pad(radius_mm, count, mode="edge"), np.minimum(angle_rad, pi / cut.gear.teeth)
    return _mirrored(np.column_stack([radius_mm * np.sin(angle_rad), radius_mm * np.cos(angle_rad)]))


def _mirrored(right_mm: Floats) -> Floats:
    """The whole, from left to right, of a right half that ends on the y axis."""
    right_mm = _thinned(np.maximum(right_mm, [0, -np.inf]))
    return np.vstack([right_mm[:-1] * [-1, 1], right_mm[::-1]])


def _thinned(points_mm: Floats) -> Floats:
    """Ramer, Douglas and Peucker's method, which keeps the edges."""
    points = points_mm @ np.array([1, 1j])
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    for first, last in spans:
        offsets, chord = points[first:last] - points[first], points[last] - points[first]
        astray_mm = np.abs(offsets - chord * np.clip((offsets / chord).real, 0, 1))
        if astray_mm.max() > CHORD_ERROR_MM:
            farthest = first + int(astray_mm.argmax())
            kept.add(farthest)
            spans += [(first, farthest), (farthest, last)]
    return points_mm[sorted(kept)]
