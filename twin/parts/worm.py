"""The drawing of a worm, and its thread, which a worm wheel's drawing gives too."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, require_one_of
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.base.units import MM_PER_INCH
from twin.geometry.helicoid import Helicoid, Screw
from twin.geometry.solving import find_root
from twin.geometry.turned_thread import Thread, nearest_edge
from twin.inspection.characteristics import AXIAL_PITCH, LEAD, PROFILE, RUNOUT, Characteristic
from twin.parts.flank_forms import USUAL_DISC_MODULES, FlankForm
from twin.parts.part import Part
from twin.parts.pin_gauge import PinGauge, Seat
from twin.parts.ranges import SizeRange
from twin.parts.thickness import Thickness
from twin.tolerances import gost3675
from twin.tolerances.limits import Limit
from twin.tolerances.standard import GearSize

STEEPEST_LEAD_DEG = 60
USUAL_ADDENDUM_FACTOR = 1.0
USUAL_DEDENDUM_FACTOR = 1.25
AXIAL_SIZES = ("axial_module_mm", "axial_diametral_pitch", "threads_per_inch")
SIZES = ("normal_module_mm", "normal_diametral_pitch", *AXIAL_SIZES)


class WormThread(FlankForm):
    normal_module_mm: float | None = Field(None, ge=0.05, le=100)
    axial_module_mm: float | None = Field(None, ge=0.05, le=100)
    """In place of the normal module."""
    normal_diametral_pitch: float | None = Field(None, ge=0.254, le=508)
    """Teeth per inch of diameter, in place of the module."""
    axial_diametral_pitch: float | None = Field(None, ge=0.254, le=508)
    """The wheel's teeth per inch of its diameter, in place of the module."""
    threads_per_inch: float | None = Field(None, ge=0.081, le=161)
    """Axial pitches in one inch, counting every start, in place of the module."""
    normal_pressure_angle_deg: float | None = Field(None, ge=10, le=45)
    """An arc or points need none."""
    axial_pressure_angle_deg: float | None = Field(None, ge=10, le=45)
    """In place of the normal one."""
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
        require_one_of(self, *SIZES)
        require_one_of(self, "lead_angle_deg", "reference_diameter_mm")
        angles = ("normal_pressure_angle_deg", "axial_pressure_angle_deg")
        if self.flank not in ("arc", "points"):
            require_one_of(self, *angles)
        elif given := [name for name in angles if getattr(self, name) is not None]:
            raise InputError(given[0], f'follows from the profile with flank = "{self.flank}", so leave it out')
        screw = self.screw()
        radius_mm = screw.reference_radius_mm
        if radius_mm <= self.dedendum_mm:
            raise InputError(
                "lead_angle_deg" if self.lead_angle_deg else "reference_diameter_mm",
                f"leaves no core: the reference diameter is {2 * radius_mm:.4g} mm "
                f"and the groove goes {self.dedendum_mm:.4g} mm below it on each side",
            )
        flank = self.surface()
        tip = "tip_diameter_mm" if getattr(self, "tip_diameter_mm", None) else "addendum_factor"
        if radius_mm + self.addendum_mm > flank.greatest_radius_mm:
            raise InputError(tip, f"the flank form ends at a radius of {flank.greatest_radius_mm:g} mm")
        if flank.section(radius_mm + self.addendum_mm).half_thickness_mm <= 0:
            raise InputError(tip, "the thread comes to a point below its tip at this pressure angle")
        lowest_mm = max(radius_mm - self.dedendum_mm, flank.least_radius_mm * (1 + 1e-6) + 1e-6)
        if 2 * flank.section(lowest_mm).half_thickness_mm >= screw.axial_pitch_mm:
            raise InputError("dedendum_factor", "the groove closes above its root at this pressure angle")
        return self

    @property
    def module_mm(self) -> float:
        """The one that is given, normal or axial."""
        per_inch = self.normal_diametral_pitch or self.axial_diametral_pitch or math.pi * (self.threads_per_inch or 1)
        return self.axial_module_mm or self.normal_module_mm or MM_PER_INCH / per_inch

    @property
    def size_field(self) -> str:
        """The one that gives the module."""
        return next(name for name in SIZES if getattr(self, name))

    @property
    def addendum_mm(self) -> float:
        return self.module_mm * (self.addendum_factor or USUAL_ADDENDUM_FACTOR)

    @property
    def dedendum_mm(self) -> float:
        return self.module_mm * (self.dedendum_factor or USUAL_DEDENDUM_FACTOR)

    def screw(self) -> Screw:
        lead_rad = self._lead_angle_rad()
        axial_module_mm = self.module_mm / (1 if self.size_field in AXIAL_SIZES else math.cos(lead_rad))
        diameter_mm = self.reference_diameter_mm or self.starts * axial_module_mm / math.tan(lead_rad)
        return Screw(diameter_mm / 2, axial_module_mm, self.starts)

    def surface(self) -> Helicoid:
        screw = self.screw()
        axial_slope = math.tan(math.radians(self.axial_pressure_angle_deg or 0))
        angle_rad = math.radians(self.normal_pressure_angle_deg or 0) or math.atan(
            axial_slope * math.cos(screw.lead_angle_rad)
        )
        return self.helicoid(screw, angle_rad, groove_depth_mm=self.dedendum_mm, straight_in="groove")

    def assumptions(self, at: str) -> list[Assumption]:
        usual = {"addendum_factor": f"{USUAL_ADDENDUM_FACTOR:g}", "dedendum_factor": f"{USUAL_DEDENDUM_FACTOR:g}"}
        if self.flank == "ZK":
            usual["disc_diameter_mm"] = f"{USUAL_DISC_MODULES} modules"
        return [
            Assumption(field=f"{at}.{name}", text=f"Not given; taken as {value}, a common value.")
            for name, value in usual.items()
            if getattr(self, name) is None
        ]

    def _lead_angle_rad(self) -> float:
        if self.reference_diameter_mm is None:
            return math.radians(self.lead_angle_deg or 0)
        ratio_of, angle_of = (math.tan, math.atan) if self.size_field in AXIAL_SIZES else (math.sin, math.asin)
        least_diameter_mm = self.starts * self.module_mm / ratio_of(math.radians(STEEPEST_LEAD_DEG))
        if self.reference_diameter_mm < least_diameter_mm:
            raise InputError(
                "reference_diameter_mm",
                f"is too small for this module and number of starts: below {least_diameter_mm:.4g} mm "
                f"the lead angle passes {STEEPEST_LEAD_DEG}°",
            )
        return angle_of(self.starts * self.module_mm / self.reference_diameter_mm)


class Worm(WormThread, Part):
    CHARACTERISTICS = (AXIAL_PITCH, LEAD, RUNOUT, *PROFILE)
    STANDARDS = (gost3675.STANDARD,)

    kind: Literal["worm"] = "worm"
    threaded_length_mm: Length
    thickness: Thickness | None = None
    """Over three wires, which are given as pins, or as allowances. The lathe is set to the middle."""
    pin_diameter_mm: Length | None = None
    """Of the three wires. By default about 1.7 modules."""
    root_diameter_mm: SizeRange | None = None
    """Without a dedendum factor, the groove is cut to the middle of this."""
    tip_diameter_mm: Length | None = None
    """In place of the addendum factor."""

    @property
    def addendum_mm(self) -> float:
        if self.tip_diameter_mm is None:
            return super().addendum_mm
        if self.addendum_factor:
            raise InputError("tip_diameter_mm", "give only one of tip_diameter_mm and addendum_factor")
        addendum_mm = self.tip_diameter_mm / 2 - self.screw().reference_radius_mm
        if not 0.1 <= addendum_mm / self.module_mm <= 2.5:
            usual_mm = 2 * (self.screw().reference_radius_mm + super().addendum_mm)
            raise InputError("tip_diameter_mm", f"does not suit this thread, whose usual tip is {usual_mm:.3f} mm")
        return addendum_mm

    @property
    def dedendum_mm(self) -> float:
        if self.root_diameter_mm is None or self.dedendum_factor:
            return super().dedendum_mm
        dedendum_mm = self.screw().reference_radius_mm - self.root_diameter_mm.middle / 2
        if not 0.1 <= dedendum_mm / self.module_mm <= 2.5:
            usual_mm = 2 * (self.screw().reference_radius_mm - super().dedendum_mm)
            raise InputError("root_diameter_mm", f"does not suit this thread, whose usual root is {usual_mm:.3f} mm")
        return dedendum_mm

    def assumptions(self, at: str) -> list[Assumption]:
        settled = {f"{at}.dedendum_factor": self.root_diameter_mm, f"{at}.addendum_factor": self.tip_diameter_mm}
        return [each for each in super().assumptions(at) if not settled.get(each.field)]

    def size(self) -> GearSize:
        screw = self.screw()
        return GearSize(self.starts, screw.axial_module_mm, 2 * screw.reference_radius_mm, self.threaded_length_mm)

    def thread(self) -> Thread:
        screw, flank, hand = self.screw(), self.surface(), 1 if self.hand == "right" else -1
        radius_mm = screw.reference_radius_mm
        edge = flank.edge or nearest_edge(flank, radius_mm - self.dedendum_mm, radius_mm + self.addendum_mm)
        sizes = radius_mm, screw.axial_module_mm, screw.starts
        return Thread(*sizes, self.flank, edge, hand, self.addendum_mm, self.dedendum_mm, None if flank.edge else flank)

    def pin_gauge(self) -> PinGauge:
        screw, flank = self.screw(), self.surface()
        root_mm, tip_mm = screw.reference_radius_mm - self.dedendum_mm, screw.reference_radius_mm + self.addendum_mm
        # The flank is continued past its tip, so that a size can be turned into an allowance on either side of it.
        lowest_mm = max(root_mm, flank.least_radius_mm * (1 + 1e-6))
        highest_mm = min(tip_mm + screw.normal_module_mm, flank.greatest_radius_mm * (1 - 1e-6))

        def seat(wire_mm: float, allowance_mm: float) -> Seat:
            middle_mm = (screw.axial_pitch_mm - allowance_mm / math.cos(screw.lead_angle_rad)) / 2

            def past_middle_mm(contact_mm: float) -> float:
                return flank.wire_centre(contact_mm, wire_mm / 2)[1] - middle_mm

            if past_middle_mm(lowest_mm) <= 0 or past_middle_mm(highest_mm) >= 0:
                contact_mm = lowest_mm if past_middle_mm(lowest_mm) <= 0 else highest_mm
            else:
                contact_mm = find_root(past_middle_mm, lowest_mm, highest_mm)
            top_mm = flank.wire_centre(contact_mm, wire_mm / 2)[0] + wire_mm / 2
            is_seated = lowest_mm < contact_mm < min(tip_mm, highest_mm) and top_mm - wire_mm > root_mm
            return Seat(2 * top_mm, is_seated and top_mm > tip_mm)

        sizes = 2 * screw.reference_radius_mm, screw.normal_module_mm
        return PinGauge("over_pins_mm", "three wires", *sizes, seat, self.thickness, self.pin_diameter_mm)

    def size_limits(self) -> dict[Characteristic, Limit]:
        return self.pin_gauge().size_limits(self.root_diameter_mm)

    @model_validator(mode="after")
    def _thickness_can_be_measured(self) -> Self:
        if self.thickness:
            self.pin_gauge().require_usable()
        return self

    @model_validator(mode="after")
    def _holds_a_pitch(self) -> Self:
        pitch_mm = self.screw().axial_pitch_mm
        if self.threaded_length_mm < pitch_mm:
            raise InputError("threaded_length_mm", f"is less than one axial pitch, {pitch_mm:.4g} mm")
        return self
