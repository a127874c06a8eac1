"""A queue for a process's writers to one SQLite file.

SQLite lets waiting writers poll, ever more rarely, so whoever has waited longest is the least likely to be next.
"""

import os
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache


class QueueTimeoutError(Exception):
    """The writers ahead in the queue took too long."""


class WriteQueue:
    """A lock that is granted in order of arrival, which a plain lock does not promise."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._line: deque[threading.Event] = deque()

    @contextmanager
    def turn(self, within_s: float) -> Iterator[None]:
        called = threading.Event()
        try:
            with self._guard:
                self._line.append(called)
                self._line[0].set()
            if not called.wait(within_s):
                raise QueueTimeoutError
            yield
        finally:
            with self._guard:
                self._line.remove(called)
                if self._line:
                    self._line[0].set()


def write_queue(file: str) -> WriteQueue:
    """The one queue for this file. `twin serve` opens the file for its requests, and again for its worker."""
    return _write_queue(os.path.realpath(file))


@cache
def _write_queue(_: str) -> WriteQueue:
    return WriteQueue()
