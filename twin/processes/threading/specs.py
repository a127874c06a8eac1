"""The lathe, the threading tool, the worm and their setup, as a job states them."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.chains.machine import GearedMachine, GearedSetup
from twin.chains.train import lay_out
from twin.problems import InputError
from twin.processes.threading.sources import LATHE_SOURCES, SETUP_SOURCES, TOOL_SOURCES
from twin.processes.threading.thread import Thread
from twin.specs.assets import Part, Tool
from twin.specs.base import Hand, Length, Spec, require_one_of
from twin.specs.job import Job
from twin.units import MM_PER_INCH

STEEPEST_LEAD_DEG = 60
USUAL_ADDENDUM_FACTOR = 1.0
USUAL_DEDENDUM_FACTOR = 1.25


class WormThread(Spec):
    flank: Literal["ZI"] = "ZI"
    """ZI is the involute helicoid."""
    normal_module_mm: float | None = Field(None, ge=0.05, le=100)
    axial_module_mm: float | None = Field(None, ge=0.05, le=100)
    """In place of the normal module."""
    normal_diametral_pitch: float | None = Field(None, ge=0.254, le=508)
    """Teeth per inch of diameter, in place of the module."""
    normal_pressure_angle_deg: float = Field(ge=10, le=45)
    starts: int = Field(1, ge=1, le=12)
    hand: Hand = "right"
    lead_angle_deg: float | None = Field(None, ge=0.1, le=STEEPEST_LEAD_DEG)
    reference_diameter_mm: Length | None = None
    """In place of the lead angle."""
    addendum_factor: float | None = Field(None, ge=0.1, le=2.5)
    """In the module that is given, normal or axial. Assumed to be 1 if left out."""
    dedendum_factor: float | None = Field(None, ge=0.1, le=2.5)
    """In the module that is given, normal or axial. Assumed to be 1.25 if left out."""

    @model_validator(mode="after")
    def _thread_can_exist(self) -> Self:
        require_one_of(self, "normal_module_mm", "axial_module_mm", "normal_diametral_pitch")
        require_one_of(self, "lead_angle_deg", "reference_diameter_mm")
        thread = self.thread()
        if thread.root_radius_mm <= 0:
            raise InputError(
                "lead_angle_deg" if self.lead_angle_deg else "reference_diameter_mm",
                f"leaves no core: the reference diameter is {2 * thread.reference_radius_mm:.4g} mm "
                f"and the groove goes {thread.dedendum_mm:.4g} mm below it on each side",
            )
        if thread.axial_thickness_mm(thread.tip_radius_mm) <= 0:
            raise InputError("addendum_factor", "the thread comes to a point below its tip at this pressure angle")
        if thread.axial_thickness_mm(thread.lowest_radius_mm) >= thread.axial_pitch_mm:
            raise InputError("dedendum_factor", "the groove closes above its root at this pressure angle")
        return self

    def thread(self) -> Thread:
        module_mm = self.axial_module_mm or self.normal_module_mm or MM_PER_INCH / (self.normal_diametral_pitch or 1)
        lead_angle = self._lead_angle(module_mm)
        return Thread(
            starts=self.starts,
            hand=1 if self.hand == "right" else -1,
            axial_module_mm=self.axial_module_mm or module_mm / math.cos(lead_angle),
            lead_angle=lead_angle,
            normal_pressure_angle=math.radians(self.normal_pressure_angle_deg),
            addendum_mm=module_mm * (self.addendum_factor or USUAL_ADDENDUM_FACTOR),
            dedendum_mm=module_mm * (self.dedendum_factor or USUAL_DEDENDUM_FACTOR),
        )

    def _lead_angle(self, module_mm: float) -> float:
        if self.reference_diameter_mm is None:
            return math.radians(self.lead_angle_deg or 0)
        ratio_of, angle_of = (math.tan, math.atan) if self.axial_module_mm else (math.sin, math.asin)
        least_diameter_mm = self.starts * module_mm / ratio_of(math.radians(STEEPEST_LEAD_DEG))
        if self.reference_diameter_mm < least_diameter_mm:
            raise InputError(
                "reference_diameter_mm",
                f"is too small for this module and number of starts: below {least_diameter_mm:.4g} mm "
                f"the lead angle passes {STEEPEST_LEAD_DEG}°",
            )
        return angle_of(self.starts * module_mm / self.reference_diameter_mm)


class Lathe(GearedMachine):
    """The thread chain runs from the spindle to the leadscrew."""

    SOURCES = LATHE_SOURCES
    CHAINS = ("thread",)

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
            raise InputError("chains.thread", "must run from the spindle to a leadscrew")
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


class Worm(WormThread, Part):
    kind: Literal["worm"] = "worm"
    threaded_length_mm: Length

    @model_validator(mode="after")
    def _holds_a_pitch(self) -> Self:
        pitch_mm = self.thread().axial_pitch_mm
        if self.threaded_length_mm < pitch_mm:
            raise InputError("threaded_length_mm", f"is less than one axial pitch, {pitch_mm:.4g} mm")
        return self


class ThreadingSetup(GearedSetup):
    SOURCES = SETUP_SOURCES


ThreadingJob = Job[Lathe, ThreadingTool, Worm, ThreadingSetup]
