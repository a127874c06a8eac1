"""The lathe, the threading tool and their setup, as a job states them."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Length
from twin.base.problems import InputError
from twin.machines.machine import Tool
from twin.machines.trains.machine import GearedMachine, GearedSetup
from twin.machines.trains.train import lay_out
from twin.parts.worm import Worm
from twin.processes.job import Job
from twin.processes.threading.sources import LATHE_SOURCES, SETUP_SOURCES, TOOL_SOURCES

LATHE_CHAINS = {"thread": "from the spindle to a leadscrew"}


class Lathe(GearedMachine):
    """The thread chain runs from the spindle to the leadscrew."""

    SOURCES = LATHE_SOURCES
    CHAINS = LATHE_CHAINS
    RIPPLE_ERROR = "feed_ripple_arcsec"
    AXES = ("feed",)

    kind: Literal["lathe"] = "lathe"
    generic: bool = False
    """Marks a template that describes no real make, so that results say so. Clear it once the figures are your own."""
    leadscrew_pitch_mm: float | None = Field(None, ge=0.5, le=100)
    """The carriage's travel in one turn of the leadscrew. A thread chain gives it; else assumed to be 6 mm."""
    max_diameter_mm: Length | None = None
    """The largest tip diameter that the machine takes."""
    max_length_mm: Length | None = None
    """The longest thread that the machine cuts."""

    @model_validator(mode="after")
    def _chain_ends_in_the_leadscrew(self) -> Self:
        if "thread" not in self.chains:
            return self
        train = lay_out(self, "thread", {})
        if train.input_mm_per_turn or not train.output_mm_per_turn or self.chains["thread"].steps[-1].gears:
            raise InputError("chains.thread", f"must run {self.CHAINS['thread']}")
        lead_mm = float(train.output_mm_per_turn)
        if not math.isclose(self.leadscrew_pitch_mm or lead_mm, lead_mm, rel_tol=1e-4):
            message = f"is {self.leadscrew_pitch_mm:g}, but the thread chain's leadscrew has {lead_mm:g}; leave it out"
            raise InputError("leadscrew_pitch_mm", message)
        return self

    @property
    def screw_lead_mm(self) -> float | None:
        if "thread" not in self.chains:
            return self.leadscrew_pitch_mm
        return float(lay_out(self, "thread", {}).output_mm_per_turn or 0)


class ThreadingTool(Tool):
    SOURCES = TOOL_SOURCES

    kind: Literal["threading_tool"] = "threading_tool"


class ThreadingSetup(GearedSetup):
    SOURCES = SETUP_SOURCES


ThreadingJob = Job[Lathe, ThreadingTool, Worm, ThreadingSetup]
