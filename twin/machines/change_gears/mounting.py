"""Whether a set of change gears a/b × c/d fits on its quadrant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from itertools import permutations
from math import prod
from typing import Any

from twin.machines.trains.specs import Slot


@dataclass(frozen=True)
class Limits:
    """A slot's mounting limits, as `Slot` describes them. None is no limit."""

    most_gears: int = 4
    clearance_teeth: int | None = None
    least_sum_teeth: int | None = None
    most_sum_teeth: int | None = None
    largest_teeth: int | None = None
    six_if_needed: bool = False

    @property
    def widest(self) -> "Limits":
        """With the spare stud in use, if there is one."""
        return replace(self, most_gears=6, six_if_needed=False) if self.six_if_needed else self

    @classmethod
    def of(cls, slot: Slot) -> "Limits":
        return cls(**{field.name: getattr(slot, field.name) for field in fields(cls)})


def ratio_of(gears: Sequence[int]) -> Fraction:
    return Fraction(prod(gears[::2]), prod(gears[1::2]))


def written(gears: Sequence[int]) -> str:
    return " × ".join(f"{driver}/{driven}" for driver, driven in zip(gears[::2], gears[1::2], strict=True))


def arrangements(drivers: Sequence[Any], driven: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """Every order a, b, c, d that keeps the ratio. The gears may be numbers or arrays."""
    for first in permutations(drivers):
        for second in permutations(driven):
            yield tuple(gear for pair in zip(first, second, strict=True) for gear in pair)


def clearances_teeth(gears: Sequence[Any]) -> Iterator[Any]:
    """The clearance of each gear on a stud to the next shaft, in teeth: a + b − c and c + d − b."""
    for start in range(0, len(gears) - 2, 2):
        a, b, c, d = gears[start : start + 4]
        yield a + b - c
        yield c + d - b


def roomiest(drivers: Sequence[int], driven: Sequence[int]) -> tuple[int, ...]:
    """The order of these gears that leaves the most clearance."""
    return max(arrangements(drivers, driven), key=lambda gears: min(clearances_teeth(gears), default=0))


def obstacle(gears: Sequence[int], limits: Limits) -> str | None:
    """Why the gears cannot be mounted in this order, or None if they can."""
    total, room = sum(gears), min(clearances_teeth(gears), default=None)
    if limits.largest_teeth is not None and max(gears) > limits.largest_teeth:
        return f"the largest gear that fits has {limits.largest_teeth} teeth"
    if limits.most_sum_teeth is not None and total > limits.most_sum_teeth:
        return f"their teeth add up to {total}, and at most {limits.most_sum_teeth} fit"
    if limits.least_sum_teeth is not None and len(gears) > 2 and total < limits.least_sum_teeth:
        return f"their teeth add up to {total}, and it takes {limits.least_sum_teeth} to span the shafts"
    if limits.clearance_teeth is not None and room is not None and room < limits.clearance_teeth:
        return f"a gear clears the next shaft by {room} teeth, and it needs {limits.clearance_teeth}"
    return None
