"""Work that a release left in the queue still runs: DBOS finds it by these names, and gives it these arguments."""

from inspect import signature

from jobs import worker, workflows

RELEASED_ARGUMENTS = {
    "share_out": ("job_id", "start", "stop", "part_size", "priority"),
    "run_part": ("job_id", "start", "stop"),
    "reevaluate": ("setup_ids",),
    "deliver": ("alert_id", "attempt"),
}
# A workflow that was under way is resumed by the names of the steps that it had finished.
RELEASED_STEPS = {"_work_on", "_reevaluate", "_delivered"}


def test_the_released_workflows_steps_and_queues_keep_their_names():
    known = {each.dbos_function_name: each for each in vars(workflows).values() if hasattr(each, "dbos_function_name")}
    assert {name: tuple(signature(known[name]).parameters) for name in RELEASED_ARGUMENTS} == RELEASED_ARGUMENTS
    assert known.keys() >= RELEASED_STEPS
    assert workflows.QUEUE_CONCURRENCY.keys() >= {"changes", "jobs", "alerts"}
    assert worker.WORKFLOWS_VERSION == "1"
