"""The hobber, the hob, the cylindrical gear and their setup, as a job states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from twin.chains.machine import GearedMachine, GearedSetup
from twin.chains.train import lay_out
from twin.problems import InputError
from twin.processes.hobbing.sources import HOB_SOURCES, HOBBER_SOURCES, SETUP_SOURCES
from twin.specs.assets import Part, Tool
from twin.specs.base import Hand, Length, Spec, require_one_of
from twin.specs.flanks import FlankForm
from twin.specs.job import Job
from twin.units import MM_PER_INCH

Teeth = Annotated[int, Field(ge=3, le=1000)]
Shift = Annotated[float, Field(ge=-3, le=3)]
CHAIN_ENDS = {
    "index": "must run from the hob's spindle to the index wheel on the table",
    "feed": "must run from the table to the slide's leadscrew or rack",
    "differential": "must run from the slide's leadscrew or rack to the table",
}


class BasicRack(Spec):
    normal_module_mm: float | None = Field(None, ge=0.05, le=100)
    normal_diametral_pitch: float | None = Field(None, ge=0.254, le=508)
    """Teeth per inch of diameter, in place of the module."""
    normal_pressure_angle_deg: float = Field(ge=10, le=45)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        require_one_of(self, "normal_module_mm", "normal_diametral_pitch")
        return self

    @property
    def module_mm(self) -> float:
        return self.normal_module_mm or MM_PER_INCH / (self.normal_diametral_pitch or 1)


class Hobber(GearedMachine):
    """The index chain runs from hob to table, feed from table to slide, and differential from slide to table."""

    SOURCES = HOBBER_SOURCES
    CHAINS = ("index", "feed", "differential")
    AXES = ("feed",)

    kind: Literal["hobber"] = "hobber"
    generic: bool = False
    """Marks a template that describes no real make, so that results say so. Clear it once the figures are your own."""
    index_wheel_teeth: int | None = Field(None, ge=10, le=2000)
    """The table's cyclic error repeats this often in a turn. An index chain gives it."""
    max_diameter_mm: Length | None = None
    """The largest tip diameter that the machine takes."""
    max_face_width_mm: Length | None = None
    max_module_mm: Length | None = None
    max_helix_angle_deg: float | None = Field(None, ge=0, le=90)
    max_hob_diameter_mm: Length | None = None

    @model_validator(mode="after")
    def _chains_have_their_ends(self) -> Self:
        trains = {name: lay_out(self, name, {}) for name in self.chains}
        for name, train in trains.items():
            if (bool(train.input_mm_per_turn), bool(train.output_mm_per_turn)) != (
                name == "differential",
                name == "feed",
            ):
                raise InputError(f"chains.{name}", CHAIN_ENDS[name])
        if "index" in trains:
            if not self.chains["index"].steps[-1].gears:
                raise InputError("chains.index", CHAIN_ENDS["index"])
            if self.index_wheel_teeth not in (None, self.wheel_teeth):
                message = (
                    f"is {self.index_wheel_teeth}, but the index chain's wheel has {self.wheel_teeth}; leave it out"
                )
                raise InputError("index_wheel_teeth", message)
        return self

    @property
    def wheel_teeth(self) -> int | None:
        last_gears = self.chains["index"].steps[-1].gears if "index" in self.chains else None
        return self.gears[last_gears[-1]].teeth if last_gears else self.index_wheel_teeth


class Protuberance(Spec):
    amount_mm: float = Field(ge=0.001, le=100)
    """How far the tooth's corner stands proud of the main flank, along that flank's normal."""
    pressure_angle_deg: float = Field(ge=1, le=45)
    """Of the straight flank that leads back to the main one. Smaller than the main flank's."""


class AuxiliaryFlank(Spec):
    height_mm: Length
    """From the tip down to where it would meet the main flank without a blend."""
    pressure_angle_deg: float = Field(ge=10, le=80)
    """Larger than the main flank's."""
    blend_radius_mm: float = Field(0, ge=0, le=1000)
    """The rounding into the main flank."""


class Hob(FlankForm, BasicRack, Tool):
    SOURCES = HOB_SOURCES

    kind: Literal["hob"] = "hob"
    tip_diameter_mm: float = Field(ge=0.001, le=1000)
    """Of the new hob."""
    starts: int = Field(1, ge=1, le=12)
    """Threads."""
    gashes: int = Field(ge=3, le=60)
    """Cutting edges in one turn."""
    hand: Hand = "right"
    addendum_factor: float | None = Field(None, ge=0.3, le=2.5)
    """In modules. Assumed to be 1.25 if left out."""
    tip_radius_mm: float | None = Field(None, ge=0, le=100)
    """The rounding of the tooth's corner. Assumed to be 0.2 modules if left out."""
    tip_clearance_deg: float | None = Field(None, ge=1, le=30)
    """Assumed to be 10° if left out."""
    accuracy_class: Literal["AA", "A", "B", "C"] | None = None
    """By DIN 3968. It bounds the errors that are not stated."""
    protuberance: Protuberance | None = None
    """A thickened tip, which undercuts the root on purpose to clear a finishing tool."""
    auxiliary_flank: AuxiliaryFlank | None = None
    """A thinned tip, which avoids undercut on a gear with few teeth."""
    ground_back_mm: float = Field(0, ge=0, le=1000)
    """How far sharpening has ground the cutting faces back in all, at the tip."""

    @model_validator(mode="after")
    def _tip_flank_leans_its_own_way(self) -> Self:
        main_deg = self.normal_pressure_angle_deg
        if self.protuberance and self.auxiliary_flank:
            raise InputError("auxiliary_flank", "give only one of protuberance and auxiliary_flank")
        if self.protuberance and self.protuberance.pressure_angle_deg >= main_deg:
            raise InputError("protuberance.pressure_angle_deg", f"must be less than the main flank's {main_deg:g}°")
        if self.auxiliary_flank and self.auxiliary_flank.pressure_angle_deg <= main_deg:
            raise InputError("auxiliary_flank.pressure_angle_deg", f"must be more than the main flank's {main_deg:g}°")
        return self


class Mate(Spec):
    teeth: int = Field(ge=3, le=100_000)
    profile_shift: Shift = 0
    """In normal modules."""
    tip_diameter_mm: Length | None = None
    """By default one module above the shifted datum."""
    centre_distance_mm: Length | None = None
    """By default the distance that leaves no backlash."""


class CylindricalGear(BasicRack, Part):
    kind: Literal["cylindrical_gear"] = "cylindrical_gear"
    teeth: Teeth
    face_width_mm: Length
    helix_angle_deg: float = Field(0, ge=0, le=60)
    hand: Hand | None = None
    """Required with a helix angle."""
    profile_shift: Shift = 0
    """In normal modules."""
    tip_diameter_mm: Length | None = None
    """By default one module above the shifted datum."""
    form_diameter_mm: Length | None = None
    """The drawing asks for a true involute from here up."""
    mate: Mate | None = None
    """The external gear that this one runs with."""
    span_teeth: int | None = Field(None, ge=1, le=1000)
    """Teeth to measure the span over. By default the anvils touch near mid-height."""
    pin_diameter_mm: Length | None = None
    """Of the pins or balls to measure over. By default they touch near mid-height."""

    @model_validator(mode="after")
    def _helix_has_a_hand(self) -> Self:
        if self.helix_angle_deg and self.hand is None:
            raise InputError("hand", 'is required for a helical gear: "right" or "left"')
        return self


class HobbingSetup(GearedSetup):
    SOURCES = SETUP_SOURCES

    feed_mm_per_rev: float = Field(ge=0.01, le=50)
    """Axial feed for each turn of the work. With a feed chain, the nearest that its gears give is used."""
    feed_direction: Literal["conventional", "climb"] = "conventional"
    """With the hands of hob and gear, it decides whether a helix needs the table to run faster or slower."""
    differential_indexing: bool | None = None
    """Index a count nearby, and let the differential make up the rest. By default only where no exact set exists."""


HobbingJob = Job[Hobber, Hob, CylindricalGear, HobbingSetup]
