"""A job's tooth, gear, hob or wheel flank as a file for CAD. The shapes are nominal: no error source moves them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from twin.base.problems import InputError, suggest
from twin.formats.cad.dxf import write_dxf
from twin.formats.cad.points import Drawing, write_csv
from twin.formats.cad.svg import write_svg
from twin.geometry.hob.tooth import ToothError
from twin.geometry.solving import ConvergenceError
from twin.processes.job import AnyJob
from twin.processes.registry import PROCESSES, kind_of, process_of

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
    if not (subjects := process_of(job).outlines):
        able = dict.fromkeys(kind_of(process.part) for process in PROCESSES if process.outlines)
        raise InputError("part.kind", f"only a {' or a '.join(able)} can be exported, not a {job.part.kind}")
    what = next(iter(subjects)) if what is None else what
    if what not in subjects:
        raise InputError("what", f"a {job.part.kind} has no {what!r:.60} to export; {suggest(what, subjects)}")
    try:
        curves = subjects[what](job)
    except (ConvergenceError, ToothError) as error:
        raise InputError("part", f"the shape could not be solved, so nothing is exported ({error})") from error

    asset = job.tool if what == "hob" and job.tool else job.part
    name = asset.name or job.options.name
    drawing = Drawing(f"{name} ({what})" if name else what, curves)
    if file_format == "svg" and not drawing.is_flat:
        raise InputError("format", f"the {what} is not flat; choose csv or dxf")
    stem = "-".join([*re.findall(r"\w+", (name or "")[:LONGEST_FILE_STEM]), what])
    media_type, write = FORMATS[file_format]
    return Exported(write(drawing), media_type, f"{stem}.{file_format}", drawing.title, len(drawing.points_mm))
