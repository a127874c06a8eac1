"""The setup of a hobbing job, as a job states it."""

from typing import Literal

from pydantic import Field

from twin.machines.hob.specs import Hob
from twin.machines.hobber.sources import SETUP_SOURCES
from twin.machines.hobber.specs import Hobber
from twin.machines.trains.machine import GearedSetup
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.job import Job


class HobbingSetup(GearedSetup):
    SOURCES = SETUP_SOURCES

    feed_mm_per_rev: float = Field(ge=0.01, le=50)
    """Axial feed for each turn of the work. With a feed chain, the nearest that its gears give is used."""
    feed_direction: Literal["conventional", "climb"] = "conventional"
    """With the hands of hob and gear, it decides whether a helix needs the table to run faster or slower."""
    differential_indexing: bool | None = None
    """Index a count nearby, and let the differential make up the rest. By default only where no exact set exists."""


HobbingJob = Job[Hobber, Hob, CylindricalGear, HobbingSetup]
