"""Queueing in DBOS the work that the records call for. Every process does so, and ids keep the work from doubling."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta

from dbos import DBOS, SetEnqueueOptions
from dbos import error as dbos_errors

from jobs import workflows
from jobs.settings import Cron
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.watch import analysis_jobs, statuses
from twin.services.watch.notifying import channels

MARKS_IN_A_GROUP = 25
MOST_GROUPS_WAITING = 8
RECENT = timedelta(minutes=5)


class Dispatcher:
    """Queues jobs, due setups and alerts. It remembers what it has queued only to save asking DBOS again."""

    def __init__(self, shop: Shop, cron: Cron | None) -> None:
        self.shop, self.cron = shop, cron
        self._slot: datetime | None = None
        self._job_ids: set[str] = set()
        self._deliveries: set[tuple[int, int]] = set()

    def nightly(self) -> None:
        """Submit the nightly run for the last scheduled time, whether that has just come or was missed."""
        if self.cron and (slot := self.cron.last_slot(now())) != self._slot:
            analysis_jobs.submit_reevaluation(self.shop, slot=slot)
            self._slot = slot

    def new_jobs(self) -> None:
        """Queue the jobs of the last few minutes."""
        recent = analysis_jobs.unfinished(self.shop, since=now() - RECENT)
        for job in recent:
            if job.id not in self._job_ids:
                _enqueue_job(job)
        self._job_ids = {job.id for job in recent}

    def all_jobs(self) -> None:
        """Queue every unfinished job, however old. It counts all their items, so it is too slow for each second."""
        for job in analysis_jobs.unfinished(self.shop):
            _enqueue_job(job)

    def due_setups(self) -> None:
        """Queue due setups in groups, newest and smallest first, so that one change never waits behind thousands."""
        groups = defaultdict(list)
        for due in statuses.due(self.shop):
            groups[due.mark // MARKS_IN_A_GROUP].append(due.setup_id)
        if not groups:
            return
        waiting = DBOS.list_workflows(queue_name=workflows.CHANGES, queues_only=True, load_input=False)
        taken = {workflow.deduplication_id for workflow in waiting}
        for number in sorted(groups, reverse=True)[:MOST_GROUPS_WAITING]:
            if str(number) not in taken:
                # The id is free again when the workflow ends, so whatever is still due by then gets another.
                options = SetEnqueueOptions(deduplication_id=str(number), priority=len(groups[number]))
                with suppress(dbos_errors.DBOSQueueDeduplicatedError), options:
                    DBOS.enqueue_workflow(workflows.CHANGES, workflows.reevaluate, groups[number])

    def alerts(self) -> None:
        """Queue each delivery that is due, unless that alert's last one has yet to end."""
        due = set(channels.due(self.shop).items())
        self._deliveries &= due
        for alert_id, attempts in sorted(due - self._deliveries):
            with suppress(dbos_errors.DBOSQueueDeduplicatedError), SetEnqueueOptions(deduplication_id=str(alert_id)):
                DBOS.enqueue_workflow(workflows.ALERTS, workflows.deliver, alert_id, attempts + 1)
                self._deliveries.add((alert_id, attempts))


def _enqueue_job(job: analysis_jobs.AnalysisJob) -> None:
    arguments = (job.id, 0, job.total, workflows.PART_SIZE[job.kind], workflows.PRIORITY[job.kind])
    workflows.enqueue(
        workflows.JOBS, workflows.share_out, *arguments, once_as=job.id, priority=workflows.SHARING_PRIORITY
    )
