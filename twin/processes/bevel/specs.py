"""The bevel generator, the face mill and their setup, as a job states them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Length
from twin.base.problems import InputError
from twin.machines.machine import Tool
from twin.machines.trains.machine import GearedMachine, GearedSetup
from twin.parts.bevel_gear import SpiralBevelGear
from twin.processes.bevel.sources import FACE_MILL_SOURCES, GENERATOR_SOURCES, SETUP_SOURCES
from twin.processes.job import Job

INDEXING = "indexing"
GENERATING = "generating"
GENERATOR_CHAINS = {
    INDEXING: "from the indexing drive to the work spindle",
    GENERATING: "from the cradle to the work spindle",
}


class BevelGenerator(GearedMachine):
    SOURCES = GENERATOR_SOURCES
    CHAINS = GENERATOR_CHAINS
    LAST_MESH_ERRORS = ("table_error_arcsec", "table_cyclic_arcsec")

    kind: Literal["bevel_generator"] = "bevel_generator"
    input_turns_per_index: float | None = Field(None, ge=0.001, le=1000)
    """Turns of the indexing chain's first shaft for one tooth. Required with chains."""
    cradle_swing_deg: float | None = Field(None, ge=1, le=360)
    """As set. It must finish the flanks, and the interval method bounds the generating chain over it."""
    max_diameter_mm: Length | None = None
    """The largest pitch diameter, at the heel, that the machine takes."""
    max_module_mm: float | None = Field(None, ge=0.1, le=100)
    """The largest mean normal module that the machine cuts."""
    max_cutter_diameter_mm: Length | None = None
    """The largest face mill that the machine takes."""

    @model_validator(mode="after")
    def _has_both_chains_or_none(self) -> Self:
        for name in self.CHAINS if self.chains else ():
            if name not in self.chains:
                raise InputError(f"chains.{name}", "is required: a generator has both chains, or none if it is CNC")
        if self.chains and self.input_turns_per_index is None:
            raise InputError("input_turns_per_index", "is required with an indexing chain")
        return self


class FaceMill(Tool):
    SOURCES = FACE_MILL_SOURCES

    kind: Literal["face_mill"] = "face_mill"
    diameter_mm: Length
    """The nominal diameter, midway between inside and outside blades."""
    blades_per_flank: int | None = Field(None, ge=1, le=64)
    """The blades that cut one flank: half of an alternating cutter's. Assumed to be 6 if left out."""
    tip_radius_mm: float | None = Field(None, ge=0, le=100)
    """The rounding of the blades' corners. Assumed to be 0.25 modules, or as much as fits, if left out."""


class BevelSetup(GearedSetup):
    SOURCES = SETUP_SOURCES

    roll_per_cutter_turn_deg: float | None = Field(None, ge=0.001, le=10)
    """The cradle's roll in one turn of the cutter, while finishing. Assumed to be 30 turns for a gap if left out."""


BevelJob = Job[BevelGenerator, FaceMill, SpiralBevelGear, BevelSetup]
