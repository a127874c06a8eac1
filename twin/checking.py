"""Check a job that is given in full. No database is involved."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from twin.formats.job_file import read_job_file
from twin.processes.registry import parse_job, process_for
from twin.processes.roller_screw.model import with_feed_load
from twin.specs.job import AnyJob
from twin.verdict.decision import decide
from twin.verdict.result import Result

__all__ = ["Result", "check", "check_job"]


def check(job: Mapping[str, Any] | str | PathLike[str]) -> Result:
    """Will the part hold its tolerance? `job` is a job's fields, or the path of a TOML or JSON job file.

    Raises `InputError` for a job that is malformed or cannot work.
    """
    return check_job(parse_job(read_job_file(job) if isinstance(job, str | PathLike) else job))


def check_job(job: AnyJob) -> Result:
    process = process_for(job.part.kind)
    prediction = with_feed_load(process.predict(job), job)
    return decide(prediction, job, process=process.name, model_version=process.model_version)
