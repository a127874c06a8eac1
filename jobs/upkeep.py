"""The heartbeat, the sweep that recovers a dead worker's work, and pruning."""

import time
from datetime import timedelta

from dbos import DBOS

from jobs import workflows
from twin.services.operations import workers
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.watch import analysis_jobs

BEATS_IN_A_TIMEOUT = 6
KEEP_WORKFLOWS = timedelta(days=7)
KEEP_JOBS = timedelta(days=30)
PRUNED_AT_ONCE = 500
GIVEN_UP = ["ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]


class Heartbeat:
    def __init__(self, shop: Shop, worker_id: str, *, timeout_s: float) -> None:
        self.shop, self.worker_id, self.timeout_s = shop, worker_id, timeout_s
        self.interval_s = timeout_s / BEATS_IN_A_TIMEOUT
        self._last_beat = self._trust_from = time.monotonic()

    def beat(self) -> None:
        """Record that this worker is alive, and drop those that have been silent for too long."""
        workers.beat(self.shop, self.worker_id)
        moment = time.monotonic()
        if moment - self._last_beat > self.timeout_s / 2:
            # Whatever silenced this worker, such as a restart of the database, may have silenced the others.
            self._trust_from = moment + self.timeout_s
        self._last_beat = moment
        if moment >= self._trust_from:
            workers.forget_silent(self.shop, timeout_s=self.timeout_s)

    def sweep(self) -> None:
        """Take over the work of dead workers, and report the work that DBOS gave up."""
        # In this order: a worker beats before it takes work, so one that has just started is never taken for dead.
        running = DBOS.list_workflows(status="PENDING", load_input=False, load_output=False)
        owners = {workflow.executor_id for workflow in running if workflow.executor_id}
        if dead := owners - workers.known(self.shop) - {self.worker_id}:
            DBOS.recover_workflows(sorted(dead))
        report_failures(self.shop)


def report_failures(shop: Shop) -> None:
    """Mark the items of work that DBOS gave up as failed, so that their job ends and says why."""
    for workflow in DBOS.list_workflows(name=["share_out", "run_part"], status=GIVEN_UP):
        assert workflow.input is not None
        job_id, start, stop, *_ = workflow.input["args"]
        cause = f"its worker stopped more than {workflows.MOST_RECOVERIES} times"
        if workflow.status == "ERROR":
            cause = str(workflow.error)
        analysis_jobs.give_up(shop, job_id, range(start, stop), f"the work failed unexpectedly: {cause}")
        DBOS.delete_workflows([workflow.workflow_id])


def prune(shop: Shop) -> None:
    """Delete old workflows and finished jobs."""
    while old := DBOS.list_workflows(
        status=["SUCCESS", "CANCELLED", *GIVEN_UP],
        end_time=(now() - KEEP_WORKFLOWS).isoformat(),
        limit=PRUNED_AT_ONCE,
        load_input=False,
        load_output=False,
    ):
        DBOS.delete_workflows([workflow.workflow_id for workflow in old])
    analysis_jobs.prune(shop, before=now() - KEEP_JOBS)
