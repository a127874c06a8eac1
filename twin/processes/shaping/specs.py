"""The gear shaper, its cutter and the setup, as a job states them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, Spec
from twin.base.problems import InputError
from twin.machines.machine import Machine, Setup
from twin.machines.tool_condition import WearingTool
from twin.parts.gear.drawing import BasicRack, CylindricalGear, Shift
from twin.processes.job import Job
from twin.processes.shaping.sources import CUTTER_SOURCES, SETUP_SOURCES, SHAPER_SOURCES


class Guide(Spec):
    lead_mm: float = Field(ge=10, le=1_000_000)
    """The stroke in which it would turn the cutter once."""
    hand: Hand
    """That of the cutters which it serves."""


class Shaper(Machine):
    SOURCES = SHAPER_SOURCES

    kind: Literal["shaper"] = "shaper"
    generic: bool = False
    """Marks a template that describes no real make, so that results say so. Clear it once the figures are your own."""
    index_wheel_teeth: int | None = Field(None, ge=10, le=2000)
    """Of the table's worm wheel."""
    spindle_wheel_teeth: int | None = Field(None, ge=10, le=2000)
    """Of the cutter spindle's worm wheel."""
    guides: list[Guide] | None = Field(None, max_length=100)
    """Its helical guides, of which the nearest is mounted. If left out, it is taken to give any lead exactly."""
    max_diameter_mm: Length | None = None
    """The largest tip diameter that it takes, or in a ring the largest root diameter."""
    max_module_mm: Length | None = None
    max_stroke_mm: Length | None = None


class ShaperCutter(BasicRack, WearingTool):
    SOURCES = CUTTER_SOURCES

    kind: Literal["shaper_cutter"] = "shaper_cutter"
    teeth: int = Field(ge=5, le=300)
    profile_shift: Shift | None = None
    """Of the new cutter, in normal modules. If left out, it follows from the tip diameter and an addendum of 1.25."""
    tip_diameter_mm: Length
    """Of the new cutter."""
    root_diameter_mm: Length | None = None
    """Of the new cutter. Assumed to lie 1.25 modules below the shifted datum if left out."""
    tip_radius_mm: float | None = Field(None, ge=0, le=100)
    """The rounding of the tooth's corner. Assumed to be sharp if left out."""
    helix_angle_deg: float | None = Field(None, ge=0, le=60)
    """Zero for a spur cutter. If left out, the cutter is taken to suit the gear."""
    hand: Hand | None = None
    """Required with a helix angle. It is a ring's own hand, and the opposite of an external gear's."""
    tip_clearance_deg: float | None = Field(None, ge=1, le=20)
    """Assumed to be 6° if left out."""
    ground_back_mm: float = Field(0, ge=0, le=200)
    """How far sharpening has ground the face back in all. That lowers the cutter's profile shift and its tip."""
    max_ground_back_mm: Length | None = None
    """The cutter's usable width. Estimated as what lowers its profile shift by 0.6 if left out."""

    @model_validator(mode="after")
    def _helix_has_a_hand(self) -> Self:
        if self.helix_angle_deg and self.hand is None:
            raise InputError("hand", 'is required for a helical cutter: "right" or "left"')
        return self


class ShapingSetup(Setup):
    SOURCES = SETUP_SOURCES

    rotary_feed_mm_per_stroke: float = Field(ge=0.005, le=10)
    """Of the finishing turn, along the reference circle, for each double stroke."""
    strokes_per_min: float | None = Field(None, ge=1, le=5000)
    """Double strokes. They give the cutting speed and the time."""
    overrun_mm: float | None = Field(None, ge=0.1, le=100)
    """How far the cutter passes each end of the teeth. Estimated as a fourteenth of the face, and at least 1 mm."""


ShapingJob = Job[Shaper, ShaperCutter, CylindricalGear, ShapingSetup]
