"""A whole job, with its machine, tool and part in hand."""

from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from pydantic import Field

from twin import settings
from twin.specs.assets import Machine, Part, Setup, Tool
from twin.specs.base import Name, Spec, Text

AnyMachine = TypeVar("AnyMachine", bound=Machine | None, covariant=True)
AnyTool = TypeVar("AnyTool", bound=Tool | None, covariant=True)
AnyPart = TypeVar("AnyPart", bound=Part, covariant=True)
AnySetup = TypeVar("AnySetup", bound=Setup, covariant=True)


class JobOptions(Spec):
    name: Name | None = None
    description: Text | None = None
    assume: Literal["typical", "perfect"] = "typical"
    """What an unstated error is taken as: its class's range or an estimate, or zero for a what-if study."""
    pass_probability: float = Field(default_factory=settings.pass_probability, ge=0.5, le=0.999)
    """The least probability that counts as a pass."""
    advise: bool = True
    """Whether to search for advice, which takes longer than the check itself."""
    parts_per_day: float | None = Field(None, ge=0.001, le=1e6)
    """Per calendar day, from now on. Forecasts take it in place of the rate in the tool's and machine's history."""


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
