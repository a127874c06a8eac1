"""A job's verdict together with its advice."""

from collections.abc import Callable

from twin.base.reuse import reusing
from twin.processes.job import AnyJob
from twin.processes.registry import predict
from twin.studies.advice.search import advise
from twin.studies.advice.trials import Others, Records
from twin.verdict.decision import judge
from twin.verdict.result import Result


@reusing()
def check_job(job: AnyJob, others: Callable[[], Others] = dict, records: Records | None = None) -> Result:
    """Check a job, and add advice unless it declines that.

    `others` gives more machines and tools to try, and is called only if the part misses.
    """
    prediction = predict(job)
    result = judge(job, prediction)
    if not job.options.advise:
        return result
    to_try = others() if result.verdict in ("marginal", "fail") else {}
    return result.model_copy(update={"advice": advise(job, prediction, result, to_try, records)})
