"""Machine Twin. The names in `__all__` are the whole public Python interface."""

from typing import TYPE_CHECKING, Any

from twin.problems import InputError

if TYPE_CHECKING:
    from twin.checking import check
    from twin.verdict.result import Result

__all__ = ["InputError", "Result", "check"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command which checks nothing does not wait for numpy.
    if name not in __all__:
        raise AttributeError(f"module 'twin' has no attribute {name!r}")
    from twin import checking

    return getattr(checking, name)
