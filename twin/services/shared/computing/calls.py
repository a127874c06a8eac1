"""Marking the functions that a server hands to its computing processes. Anywhere else they are plain calls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, Literal, ParamSpec, Protocol, TypeVar

from twin.services.shared.shop import StoreError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Lane = Literal["checks", "drawing"]
"""Each has processes and a queue of its own, so that a sheet or a chart never waits behind checks."""


class BusyError(StoreError):
    """There is no room for the work now. As with any `StoreError`, the request itself may be sound."""


class Runner(Protocol):
    def run(self, lane: Lane, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any: ...


_runner: ContextVar[Runner | None] = ContextVar("runner", default=None)


@contextmanager
def computing_in(runner: Runner) -> Iterator[None]:
    """Hand the marked functions that are called within the block to this runner."""
    token = _runner.set(runner)
    try:
        yield
    finally:
        _runner.reset(token)


def computed(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Mark a module's function that takes long or needs much memory.

    Its arguments and its answer must be picklable; a `Shop` arrives as that process's own. Call it outside any
    transaction, and store what the request creates after it returns, since the other process keeps no journal.
    """
    return _in_lane("checks", function)


def drawn(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """As `computed`, for a function that draws a sheet or a chart."""
    return _in_lane("drawing", function)


def _in_lane(lane: Lane, function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Answer:
        runner = _runner.get()
        return runner.run(lane, call, *arguments, **options) if runner else function(*arguments, **options)

    return call
