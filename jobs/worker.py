"""One process's share of the work: DBOS to run it, and APScheduler, in memory, to enqueue it."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC
from typing import cast
from uuid import uuid4

from apscheduler.schedulers.background import BackgroundScheduler
from dbos import DBOS, DBOSConfig, DBOSPortableJSONSerializer

from jobs import settings, upkeep, workflows
from jobs.dispatch import Dispatcher
from twin.services.operations import workers
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.times import now

log = logging.getLogger(__name__)

# Fixed: DBOS would derive one from the source, and then leave an earlier release's waiting work undone.
WORKFLOWS_VERSION = "1"
POLL_S = {workflows.CHANGES: 0.2, workflows.JOBS: 0.1, workflows.ALERTS: 0.5}
FINISH_WITHIN_S = 10


@contextmanager
def working(shop: Shop) -> Iterator[str]:
    """Work in the background until the block ends. Yields the worker's id. One to a process."""
    settings.require_usable()
    cron, timeout_s = settings.nightly_cron(), settings.worker_timeout_s()
    worker_id = f"{socket.gethostname()}-{os.getpid()}-{uuid4().hex[:8]}"
    config = _dbos_config(shop, worker_id)
    heartbeat = upkeep.Heartbeat(shop, worker_id, timeout_s=timeout_s)
    dispatcher = Dispatcher(shop, cron)
    schedule = _Schedule()
    workflows.work_for(shop)

    with ExitStack() as on_stop:
        heartbeat.beat()
        on_stop.callback(_leave, shop, worker_id)
        on_stop.enter_context(schedule.running())
        schedule.every(heartbeat.interval_s, heartbeat.beat)

        DBOS(config=config)
        on_stop.callback(DBOS.destroy, workflow_completion_timeout_sec=FINISH_WITHIN_S)
        DBOS.launch()
        for queue, concurrency in workflows.QUEUE_CONCURRENCY.items():
            DBOS.register_queue(queue, worker_concurrency=concurrency, polling_interval_sec=POLL_S[queue])

        on_stop.callback(schedule.stopping.set)
        for task in (dispatcher.due_setups, dispatcher.new_jobs, dispatcher.alerts):
            schedule.every(1, task)
        if cron:
            schedule.at(cron, dispatcher.nightly)
            # At start, and for a slot that came while the database was away.
            schedule.every(60, dispatcher.nightly)
        schedule.every(60, dispatcher.all_jobs)
        schedule.every(heartbeat.interval_s, heartbeat.sweep)
        schedule.every(3600, lambda: upkeep.prune(shop))
        yield worker_id


def _dbos_config(shop: Shop, worker_id: str) -> DBOSConfig:
    # With no Conductor key and no OTLP, DBOS talks only to the database. This version has no admin server.
    own: DBOSConfig = {
        "name": "machine-twin",
        "application_version": WORKFLOWS_VERSION,
        "executor_id": worker_id,
        "enable_otlp": False,
        "conductor_key": None,
        "use_listen_notify": False,
        "serializer": DBOSPortableJSONSerializer(),
        "log_level": "INFO" if settings.is_debugging() else "ERROR",
    }
    return cast(DBOSConfig, own | workers.queue_database(shop))


def _leave(shop: Shop, worker_id: str) -> None:
    """Sign the worker off, so that others take over at once. If this fails, they do so after the timeout."""
    with suppress(StoreError):
        workers.leave(shop, worker_id)


class _Schedule:
    """Repeating tasks, each in its own thread, so that one that waits for DBOS does not hold up the heartbeat."""

    def __init__(self) -> None:
        # It would warn each time a task is still busy when its next turn comes.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        defaults = {"coalesce": True, "misfire_grace_time": None}
        self._scheduler = BackgroundScheduler(timezone=UTC, job_defaults=defaults)
        self._troubles: dict[Callable[[], None], str] = {}
        self.stopping = threading.Event()

    @contextmanager
    def running(self) -> Iterator[None]:
        self._scheduler.start()
        try:
            yield
        finally:
            self._scheduler.shutdown()

    def every(self, seconds: float, task: Callable[[], None]) -> None:
        """Run the task now, and then at this interval."""
        self._scheduler.add_job(self._run, "interval", [task], seconds=seconds, next_run_time=now())

    def at(self, cron: settings.Cron, task: Callable[[], None]) -> None:
        self._scheduler.add_job(self._run, cron, [task])

    def _run(self, task: Callable[[], None]) -> None:
        if self.stopping.is_set():
            return
        try:
            task()
        except Exception as error:
            # A lasting trouble is told once, and not by every task each second.
            trouble = str(error).partition("\n")[0]
            if trouble not in self._troubles.values() and not self.stopping.is_set():
                log.warning("%s; trying again", trouble, exc_info=settings.is_debugging())
            self._troubles[task] = trouble
        else:
            self._troubles.pop(task, None)
