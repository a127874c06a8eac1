"""The declaration of a process."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from twin.geometry.curves import Curve
from twin.machines.change_gears.needs import Need
from twin.machines.machine import Machine, Setup, Tool
from twin.parts.part import Part
from twin.processes.prediction import Prediction


def deferred(module: str, name: str) -> Callable[..., Any]:
    """A module's function, loaded when it is first called, so that a check waits only for its own process."""
    return lambda *arguments: getattr(import_module(module), name)(*arguments)


@dataclass(frozen=True)
class FeedRange:
    """The feeds that advice may offer for one job."""

    field: str
    """Of the setup."""
    unit: str
    least: float
    most: float
    bound: str
    """What sets the most, as the end of a sentence."""
    can_be_cut: Callable[[Mapping[str, Any]], bool]
    """By a result's details, since change gears may give a higher feed than was asked for."""
    marks: str = "feed_marks"
    """The term that grows with the feed."""


@dataclass(frozen=True)
class Feed:
    field: str
    """Of the setup."""
    size: float
    unit: str


@dataclass(frozen=True)
class Process:
    """How one kind of machine and one kind of tool make one kind of part. Each function takes a `Job` of these."""

    name: str
    model_version: str
    """Raised whenever the same job would give other figures."""
    machine: type[Machine] | None
    tool: type[Tool] | None
    part: type[Part]
    setup: type[Setup]
    predict: Callable[[Any], Prediction]
    """Raises `InputError` for a job that cannot work."""
    change_gear_needs: Callable[[Any], Sequence[Need]] = lambda job: ()
    """The ratios that a job asks of its machine's change gears."""
    outlines: Mapping[str, Callable[[Any], list[Curve]]] = field(default_factory=dict)
    """The nominal shapes that can be exported for CAD, by name. The first is the default."""
    feed_range: Callable[[Any, Prediction], FeedRange | None] = lambda job, prediction: None
    """None where the feed cannot be chosen."""
    usual_feed: Feed | None = None
    """Where its setup needs one: what a ranking, or advice to use this process, takes if none is given."""
