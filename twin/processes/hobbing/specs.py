"""The setup of a hobbing job, as a job states it."""

from typing import Literal

from pydantic import Field

from twin.errors.sources import Source
from twin.machines.hob.specs import Hob
from twin.machines.hobber.sources import SETUP_SOURCES
from twin.machines.hobber.specs import Hobber
from twin.machines.trains.machine import GearedSetup
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.job import Job

DEPTH = Source(
    "depth_um",
    "signed",
    "How much deeper the hob stands than the middle of the thickness tolerance calls for.",
    "Measure the span of the first part, take it from the middle of its tolerance, and divide by 2 sin α.",
    10,
    varies_per="setup",
)


class HobbingSetup(GearedSetup):
    SOURCES = (*SETUP_SOURCES, DEPTH)

    feed_mm_per_rev: float = Field(ge=0.01, le=50)
    """Axial feed for each turn of the work. With a feed chain, the nearest that its gears give is used."""
    feed_direction: Literal["conventional", "climb"] = "conventional"
    """With the hands of hob and gear, it decides whether a helix needs the table to run faster or slower."""
    cutting_speed_m_per_min: float | None = Field(None, ge=1, le=2000)
    """At the hob's tip. It gives the speeds and the cycle time."""
    stock_mm: float | None = Field(None, ge=0, le=10)
    """Left on each flank for grinding, along its normal. The drawing's flank tolerances then apply after grinding."""
    pre_grind_class: int | None = Field(None, ge=0, le=20)
    """With stock: the class of the drawing's standard that the hobbed flanks must hold."""
    differential_indexing: bool | None = None
    """Index a count nearby, and let the differential make up the rest. By default only where no exact set exists."""


HobbingJob = Job[Hobber, Hob, CylindricalGear, HobbingSetup]
