"""A whole job, with its machine, tool and part in hand."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from twin.base.options import JobOptions
from twin.machines.machine import Machine, Setup, Tool
from twin.parts.part import Part

AnyMachine = TypeVar("AnyMachine", bound=Machine | None, covariant=True)
AnyTool = TypeVar("AnyTool", bound=Tool | None, covariant=True)
AnyPart = TypeVar("AnyPart", bound=Part, covariant=True)
AnySetup = TypeVar("AnySetup", bound=Setup, covariant=True)


@dataclass(frozen=True)
class Job(Generic[AnyMachine, AnyTool, AnyPart, AnySetup]):
    options: JobOptions
    machine: AnyMachine
    tool: AnyTool
    part: AnyPart
    setup: AnySetup

    def as_data(self) -> dict[str, Any]:
        """The job with every default filled in, so that it checks the same under other settings."""
        pieces = {"machine": self.machine, "tool": self.tool, "part": self.part, "setup": self.setup}
        return self.options.as_data() | {role: spec.as_data() for role, spec in pieces.items() if spec is not None}


AnyJob = Job[Machine | None, Tool | None, Part, Setup]
