"""Machine Twin. The names in `__all__` are the whole public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.services.checks.standalone import check
    from twin.verdict.result import Result

__all__ = ["InputError", "Result", "check"]

_MODULE_OF = {"check": "twin.services.checks.standalone", "Result": "twin.verdict.result"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command which checks nothing does not wait for numpy.
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'twin' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)
