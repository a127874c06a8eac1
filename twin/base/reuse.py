"""Reusing a slow intermediate result within one piece of work, such as a check with its advice, and never beyond."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Made = TypeVar("Made")

_kept: ContextVar[dict[Hashable, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def reusing() -> Iterator[None]:
    """Within it, `reused` makes each thing once. It also serves as a decorator."""
    before = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(before)


def reused(key: Hashable, make: Callable[[], Made]) -> Made:
    """The key holds all that `make` depends on."""
    if (kept := _kept.get()) is None:
        return make()
    if key not in kept:
        kept[key] = make()
    return kept[key]
