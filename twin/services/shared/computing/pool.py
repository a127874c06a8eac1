"""A server's computing processes, with a bounded queue before them."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from twin.base.authors import current_act
from twin.services.shared.computing.calls import BusyError, Lane
from twin.services.shared.computing.process import ComputingProcess, ProcessLostError

log = logging.getLogger(__name__)

MOST_WAITING = 64
LONGEST_WAIT_S = 120
BUSY = "the service is busy with other work, and nothing was stored; try again in a moment"
OUT_OF_MEMORY = "the calculation was stopped, most likely for lack of memory, and nothing was stored; try again later"


class Queue:
    """Lets `places` callers in at a time, in their order of arrival, and refuses those for whom it has no room."""

    def __init__(self, places: int, *, most_waiting: int = MOST_WAITING, longest_wait_s: float = LONGEST_WAIT_S):
        self._free, self._most_waiting, self._longest_wait_s = places, most_waiting, longest_wait_s
        self._waiting: list[threading.Event] = []
        self._lock = threading.Lock()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @contextmanager
    def place(self, *, may_refuse: bool = True) -> Iterator[None]:
        turn = threading.Event()
        with self._lock:
            if self._free:
                self._free -= 1
                turn.set()
            elif may_refuse and self.waiting >= self._most_waiting:
                raise BusyError("", BUSY)
            else:
                self._waiting.append(turn)
        turn.wait(self._longest_wait_s if may_refuse else None)
        with self._lock:
            if not turn.is_set():
                self._waiting.remove(turn)
                raise BusyError("", BUSY)
        try:
            yield
        finally:
            with self._lock:
                if self._waiting:
                    self._waiting.pop(0).set()
                else:
                    self._free += 1


class Pool:
    """Up to `check_processes` for checks and one for drawing. Each lane's processes load its `modules` first."""

    def __init__(self, check_processes: int, modules: Mapping[Lane, Sequence[str]]) -> None:
        self.queues: dict[Lane, Queue] = {"checks": Queue(check_processes), "drawing": Queue(1)}
        self.most_callers = check_processes + 1 + len(self.queues) * MOST_WAITING
        self._modules = modules
        self._idle: dict[Lane, list[ComputingProcess]] = {lane: [] for lane in self.queues}
        self._started: set[ComputingProcess] = set()
        self._lock = threading.Lock()
        self._is_closed = False

    def warm_up(self) -> None:
        """Start one process in each lane. The others start when checks first overlap."""
        for lane, idle in self._idle.items():
            idle.append(self._process_for(lane))

    def run(self, lane: Lane, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Call the function in a process of the lane, once one is free. Raises `BusyError` if there is no room."""
        # A refusal says that nothing was stored, so a request that has stored something is seen through.
        has_stored = bool((act := current_act()) and act.is_in_journal)
        with self.queues[lane].place(may_refuse=not has_stored):
            process = self._process_for(lane)
            try:
                return process.call(function, *arguments, **options)
            except (ProcessLostError, MemoryError) as error:
                process.kill()
                if has_stored:
                    raise
                log.warning("A computing process was lost or ran out of memory, in %s", function.__name__)
                raise BusyError("", OUT_OF_MEMORY) from error
            finally:
                self._idle[lane].append(process)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            while self._started:
                self._started.pop().kill()

    def _process_for(self, lane: Lane) -> ComputingProcess:
        with self._lock:
            if self._is_closed:
                raise BusyError("", "the service is stopping, and nothing was stored; try again once it is back")
            while self._idle[lane]:
                if (process := self._idle[lane].pop()).is_alive():
                    return process
                self._started.discard(process)
            try:
                self._started.add(process := ComputingProcess(self._modules.get(lane, ())))
            except OSError as error:
                log.warning("A computing process could not start: %s", error)
                raise BusyError("", BUSY) from error
            return process
