"""A limit, and a figure of the nominal shape that is held against one."""

from collections.abc import Sequence
from dataclasses import dataclass

from twin.base.remarks import Advice, Basis
from twin.inspection.characteristics import Characteristic


@dataclass(frozen=True)
class Limit:
    """The largest value allowed, and where that figure comes from."""

    value: float
    source: str


@dataclass(frozen=True)
class Fixed:
    """A characteristic that is the same on every part. It holds where `value` is within the limit."""

    characteristic: Characteristic
    value: float
    limit: Limit | None = None
    """Used where the drawing types none."""
    cause: str = "geometry"
    advice: Sequence[Advice] = ()
    """Given where it does not hold."""
    basis: Basis = "computed"
    """Is "assumed" where the value turns on an input that the job left out."""


def by_name(*figures: Fixed) -> dict[str, Fixed]:
    return {each.characteristic.name: each for each in figures}
