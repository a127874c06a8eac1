"""What a process declares about itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from twin.machines.change_gears.needs import Need
from twin.machines.machine import Machine, Setup, Tool
from twin.parts.part import Part
from twin.processes.prediction import Prediction


@dataclass(frozen=True)
class Process:
    name: str
    model_version: str
    """Raised whenever the same job would give other figures."""
    machine: type[Machine] | None
    tool: type[Tool] | None
    part: type[Part]
    setup: type[Setup]
    predict: Callable[[Any], Prediction]
    """Takes a `Job` of the four models above. Raises `InputError` for one that cannot work."""
    change_gear_needs: Callable[[Any], Sequence[Need]] = lambda job: ()
    """The ratios that a job asks of its machine's change gears."""
