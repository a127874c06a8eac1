"""Check a job that is given in full. No database is involved."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

from twin.advice.search import advise
from twin.advice.trials import Others
from twin.formats.job_file import read_job_file
from twin.processes.registry import parse_job, predict, process_for
from twin.specs.job import AnyJob
from twin.verdict.decision import decide
from twin.verdict.prediction import Prediction
from twin.verdict.result import Result

__all__ = ["Result", "check", "check_job", "judge"]


def check(job: Mapping[str, Any] | str | PathLike[str]) -> Result:
    """Will the part hold its tolerance? `job` is a job's fields, or the path of a TOML or JSON job file.

    Raises `InputError` for a job that is malformed or cannot work.
    """
    return check_job(parse_job(read_job_file(job) if isinstance(job, str | PathLike) else job))


def check_job(job: AnyJob, others: Callable[[], Others] = dict) -> Result:
    """With advice, unless the job declines it. `others` is asked for machines and tools to try if the part misses."""
    prediction = predict(job)
    result = judge(job, prediction)
    if not job.options.advise:
        return result
    to_try = others() if result.verdict in ("marginal", "fail") else {}
    return result.model_copy(update={"advice": advise(job, prediction, result, judge, to_try)})


def judge(job: AnyJob, prediction: Prediction | None = None, *, quick: bool = False) -> Result:
    """The result without advice."""
    process = process_for(job.part.kind)
    return decide(
        prediction or predict(job), job, process=process.name, model_version=process.model_version, quick=quick
    )
