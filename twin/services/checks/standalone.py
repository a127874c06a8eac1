"""Checking a job that is given in full, as fields or as a file. No database is involved."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from twin.base.inches import faults_as_typed
from twin.formats.job_file import read_job_file
from twin.processes.registry import parse_job
from twin.studies.checking import check_job
from twin.verdict.result import Result


def check(job: Mapping[str, Any] | str | PathLike[str]) -> Result:
    """Will the part hold its tolerance? `job` is a job's fields, or the path of a TOML or JSON job file.

    Raises `InputError` for a job that is malformed or cannot work.
    """
    fields = read_job_file(job) if isinstance(job, str | PathLike) else job
    with faults_as_typed(fields):
        return check_job(parse_job(fields))
