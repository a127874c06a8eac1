"""What DBOS runs. Workflows take only ids, and every step may safely run twice.

The database holds the names and arguments of waiting workflows, so a change to either needs a new name.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dbos import DBOS, SetEnqueueOptions, SetWorkflowID

from twin.services.shared.shop import Shop, StoreError
from twin.services.watch import analysis_jobs, statuses
from twin.services.watch.notifying import channels

# Separate queues, so that a change or an alert never waits behind a long job.
CHANGES, JOBS, ALERTS = "changes", "jobs", "alerts"
# Analysis holds the interpreter's lock, so a second thread would gain nothing. Delivery mostly waits.
QUEUE_CONCURRENCY = {CHANGES: 1, JOBS: 1, ALERTS: 4}

# DBOS runs the lower number first. Someone is waiting for a batch of checks.
SHARING_PRIORITY = 1
PRIORITY = {"checks": 2, "reevaluation": 3, "nightly": 3}
PART_SIZE = {"checks": 20, "reevaluation": 100, "nightly": 100}
MOST_RECOVERIES = 10

_shop: Shop

step_retried_on_store_error = DBOS.step(
    retries_allowed=True,
    should_retry=lambda error: isinstance(error, StoreError),
    interval_seconds=2,
    backoff_rate=1,
    max_attempts=1_000_000,
)


def work_for(shop: Shop) -> None:
    """Set the shop that the workflows serve. DBOS is one to a process, so there is only one."""
    global _shop
    _shop = shop


def enqueue(queue: str, workflow: Callable[..., None], *arguments: Any, once_as: str, **options: Any) -> None:
    with SetWorkflowID(once_as), SetEnqueueOptions(**options):
        DBOS.enqueue_workflow(queue, workflow, *arguments)


@DBOS.workflow(name="share_out", max_recovery_attempts=MOST_RECOVERIES)
def share_out(job_id: str, start: int, stop: int, part_size: int, priority: int) -> None:
    """Split a job's items into parts, and queue each part."""
    for first in range(start, stop, part_size):
        last = min(first + part_size, stop)
        enqueue(JOBS, run_part, job_id, first, last, once_as=f"{job_id}:{first}", priority=priority)


@DBOS.workflow(name="run_part", max_recovery_attempts=MOST_RECOVERIES)
def run_part(job_id: str, start: int, stop: int) -> None:
    _work_on(job_id, start, stop)


@DBOS.workflow(name="reevaluate", max_recovery_attempts=MOST_RECOVERIES)
def reevaluate(setup_ids: list[str]) -> None:
    _reevaluate(setup_ids)


@DBOS.workflow(name="deliver")
def deliver(alert_id: int, attempt: int) -> None:
    """Try to send an alert. `attempt` only tells the attempts apart: the dispatcher queues the next when it is due."""
    _delivered(alert_id)


@step_retried_on_store_error
def _work_on(job_id: str, start: int, stop: int) -> None:
    analysis_jobs.work_on(_shop, job_id, range(start, stop))


@step_retried_on_store_error
def _reevaluate(setup_ids: list[str]) -> None:
    statuses.reevaluate(_shop, setup_ids)


@step_retried_on_store_error
def _delivered(alert_id: int) -> bool:
    # The alert keeps the cause of each failed attempt.
    with suppress(channels.DeliveryError):
        channels.deliver(_shop, alert_id, only_due=True)
        return True
    return False
