"""The wheel hob and the setup of hobbing a worm wheel, as a job states them."""

from typing import Literal

from pydantic import Field

from twin.errors.sources import Source
from twin.machines.hob.sources import HOB_SOURCES
from twin.machines.hobber.sources import SETUP_SOURCES
from twin.machines.hobber.specs import Hobber
from twin.machines.tool_condition import WearingTool
from twin.machines.trains.machine import GearedSetup
from twin.parts.worm_wheel import Wheel
from twin.processes.job import Job

# Each typical size is an estimate.
PLACING_SOURCES = (
    Source(
        "centre_distance_error_um",
        "signed",
        "The distance from the hob's axis to the table's at the end of the infeed, less the nominal one.",
        "Measure over test arbors in the hob spindle and on the table, with the infeed at its stop.",
        30,
        varies_per="setup",
    ),
    Source(
        "depth_um",
        "signed",
        "How much deeper the hob stands than the centre distance: its error with the other sign. It counts if stated.",
        "Measure the first wheel over balls, take that from the middle of its tolerance, and halve it.",
        30,
        varies_per="setup",
    ),
    Source(
        "hob_height_um",
        "signed",
        "The height of the hob's axis above the wheel's mid-plane.",
        "Compare the heights of the hob's arbor and of the blank's datum face with a height gauge.",
        50,
        varies_per="setup",
    ),
    Source(
        "hob_swivel_arcmin",
        "signed",
        "The tilt of the hob's axis out of the wheel's mid-plane.",
        "Read the height of both ends of the hob's arbor from the table, and divide by the distance between them.",
        2,
        varies_per="setup",
    ),
)


class WheelHob(WearingTool):
    """A copy of the part's worm, with a taller tooth."""

    SOURCES = HOB_SOURCES

    kind: Literal["wheel_hob"] = "wheel_hob"
    addendum_factor: float | None = Field(None, ge=0.1, le=2.5)
    """In the module that is given for the worm. Assumed to be the worm's addendum and 0.2 more if left out."""
    tip_radius_mm: float | None = Field(None, ge=0, le=100)
    """The rounding of the tooth's corner. Assumed to be 0.2 modules, or as much as fits, if left out."""
    gashes: int | None = Field(None, ge=3, le=60)
    """Cutting edges in one turn. Assumed to be 10, or the next count that suits the starts, if left out."""
    tip_clearance_deg: float | None = Field(None, ge=1, le=30)
    """Assumed to be 10° if left out."""
    accuracy_class: Literal["AA", "A", "B", "C"] | None = None
    """By DIN 3968, as for a gear hob of the same module. It bounds the errors that are not stated."""


class WheelSetup(GearedSetup):
    SOURCES = SETUP_SOURCES + PLACING_SOURCES

    infeed: Literal["radial", "tangential"] | None = None
    """Whether the hob is fed towards the wheel, or along its own axis at full depth. Radial if left out."""
    cutting_speed_m_per_min: float | None = Field(None, ge=1, le=2000)
    """At the hob's tip. It gives the speeds of hob and work."""


WheelJob = Job[Hobber, WheelHob, Wheel, WheelSetup]
