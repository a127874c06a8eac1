"""The wheel hob, the worm wheel and their setup, as a job states them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from twin.chains.machine import GearedSetup
from twin.problems import InputError
from twin.processes.hobbing.sources import HOB_SOURCES, SETUP_SOURCES
from twin.processes.hobbing.specs import Hobber, Shift, Teeth
from twin.specs.assets import Part, Tool
from twin.specs.base import Length
from twin.specs.job import Job
from twin.specs.sources import Source
from twin.specs.worms import WormThread

# Each typical size is an estimate.
PLACING_SOURCES = (
    Source(
        "centre_distance_error_um",
        "signed",
        "The distance from the hob's axis to the table's at the end of the infeed, less the nominal one.",
        "Measure over test arbors in the hob spindle and on the table, with the infeed at its stop.",
        30,
    ),
    Source(
        "hob_height_um",
        "signed",
        "The height of the hob's axis above the wheel's mid-plane.",
        "Compare the heights of the hob's arbor and of the blank's datum face with a height gauge.",
        50,
    ),
    Source(
        "hob_swivel_arcmin",
        "signed",
        "The tilt of the hob's axis out of the wheel's mid-plane.",
        "Read the height of both ends of the hob's arbor from the table, and divide by the distance between them.",
        2,
    ),
)


class WheelHob(Tool):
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


class Wheel(Part):
    kind: Literal["worm_wheel"] = "worm_wheel"
    teeth: Teeth
    """Of the wheel."""
    face_width_mm: Length
    """Centred on the worm's axis."""
    profile_shift: Shift | None = None
    """In axial modules. Zero if neither it nor the centre distance is given."""
    centre_distance_mm: Length | None = None
    """In place of the profile shift."""
    throat_diameter_mm: Length | None = None
    """The tip diameter in the mid-plane. By default the wheel's addendum is the worm's."""
    outside_diameter_mm: Length | None = None
    """The blank's largest diameter. By default one axial module more than the throat diameter."""
    worm: WormThread
    """The worm that the wheel runs with, at a shaft angle of 90°."""

    @model_validator(mode="after")
    def _one_distance(self) -> Self:
        if self.profile_shift is not None and self.centre_distance_mm is not None:
            raise InputError("centre_distance_mm", "give only one of profile_shift and centre_distance_mm")
        return self


class WheelSetup(GearedSetup):
    SOURCES = SETUP_SOURCES + PLACING_SOURCES


WheelJob = Job[Hobber, WheelHob, Wheel, WheelSetup]
