"""A limit, and a figure of the nominal shape that is held against one."""

from collections.abc import Sequence
from dataclasses import dataclass

from twin.base.remarks import Advice, Basis


@dataclass(frozen=True)
class Limit:
    value: float
    source: str


@dataclass(frozen=True)
class Fixed:
    """A characteristic that is the same on every part. It holds where `value` is within the limit."""

    value: float
    unit: str
    limit: Limit | None = None
    """Used where the drawing types none."""
    cause: str = "geometry"
    advice: Sequence[Advice] = ()
    """Given where it does not hold."""
    basis: Basis = "computed"
    """Is "assumed" where the value turns on an input that the job left out."""
