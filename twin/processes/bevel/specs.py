"""The bevel generator, the face mill, the gear and their setup, as a job states them."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.chains.machine import GearedMachine, GearedSetup
from twin.problems import InputError
from twin.processes.bevel.cone import Cone
from twin.processes.bevel.sources import FACE_MILL_SOURCES, GENERATOR_SOURCES, SETUP_SOURCES
from twin.specs.assets import Part, Tool
from twin.specs.base import Hand, Length
from twin.specs.job import Job

INDEXING = "indexing"
GENERATING = "generating"
USUAL_ADDENDUM_FACTOR = 1.0


class BevelGenerator(GearedMachine):
    SOURCES = GENERATOR_SOURCES
    CHAINS = (INDEXING, GENERATING)

    kind: Literal["bevel_generator"] = "bevel_generator"
    input_turns_per_index: float | None = Field(None, ge=0.001, le=1000)
    """Turns of the indexing chain's first shaft for one tooth. Required with chains."""
    cradle_swing_deg: float | None = Field(None, ge=1, le=360)
    """The stroke over which the interval method bounds the generating chain. If left out, the roll the gear needs."""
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


class SpiralBevelGear(Part):
    kind: Literal["spiral_bevel_gear"] = "spiral_bevel_gear"
    teeth: int = Field(ge=5, le=400)
    """Of the gear that is cut."""
    mate_teeth: int = Field(ge=5, le=400)
    """Of the gear that it runs with."""
    shaft_angle_deg: float = Field(90, ge=5, le=175)
    """Between the pair's axes, which must intersect."""
    mean_normal_module_mm: float = Field(ge=0.1, le=100)
    """At mid-face."""
    spiral_angle_deg: float = Field(ge=0, le=60)
    """At mid-face. 0 for a Zerol gear."""
    normal_pressure_angle_deg: float = Field(ge=10, le=35)
    """At mid-face, the same on both flanks."""
    face_width_mm: Length
    """Along the pitch cone."""
    hand: Hand = "right"
    """Of this gear's spiral."""
    addendum_factor: float | None = Field(None, ge=0.5, le=1.5)
    """Half the working depth at mid-face, in mean normal modules. Assumed to be 1 if left out."""
    profile_shift: float = Field(0, ge=-1, le=1)
    """In mean normal modules: added to this gear's addendum and taken from the mate's."""

    @model_validator(mode="after")
    def _pair_can_exist(self) -> Self:
        cone = self.cone()
        steepest_deg = math.degrees(max(cone.pitch_angle, cone.mate_pitch_angle))
        if round(steepest_deg, 9) > 90:
            raise InputError(
                "shaft_angle_deg",
                f"gives the larger gear a pitch angle of {steepest_deg:.2f}°: it would be an internal gear, "
                "which a crown gear cannot generate",
            )
        if self.face_width_mm >= cone.distance_mm:
            raise InputError(
                "face_width_mm",
                f"must be less than the mean cone distance, {cone.distance_mm:.4g} mm: "
                "the teeth would shrink to a third of their size or less at the toe",
            )
        if min(cone.addendum_mm, cone.mate_addendum_mm) < 0:
            raise InputError("profile_shift", "is more than the addendum, so the teeth would miss the pitch cone")
        return self

    def cone(self) -> Cone:
        addendum_factor = self.addendum_factor or USUAL_ADDENDUM_FACTOR
        return Cone(
            teeth=self.teeth,
            mate_teeth=self.mate_teeth,
            shaft_angle=math.radians(self.shaft_angle_deg),
            normal_module_mm=self.mean_normal_module_mm,
            spiral_angle=math.radians(self.spiral_angle_deg),
            normal_pressure_angle=math.radians(self.normal_pressure_angle_deg),
            face_width_mm=self.face_width_mm,
            addendum_mm=self.mean_normal_module_mm * (addendum_factor + self.profile_shift),
            mate_addendum_mm=self.mean_normal_module_mm * (addendum_factor - self.profile_shift),
            hand=1 if self.hand == "right" else -1,
        )


class BevelSetup(GearedSetup):
    SOURCES = SETUP_SOURCES

    roll_per_cutter_turn_deg: float | None = Field(None, ge=0.001, le=10)
    """The cradle's roll in one turn of the cutter, while finishing. Assumed to be 30 turns for a gap if left out."""


BevelJob = Job[BevelGenerator, FaceMill, SpiralBevelGear, BevelSetup]
