"""The drawing of a spur or helical gear."""

from math import atan, cos, isclose, radians, tan
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, Spec, require_one_of
from twin.base.problems import InputError, faults_within
from twin.base.units import MM_PER_INCH, UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.geometry.thickness import over_pins, span
from twin.inspection.characteristics import (
    ADJACENT_PITCH,
    BACKLASH,
    COMPOSITE,
    CONTACT_RATIO,
    CROWNING,
    FORM_DIAMETER,
    HELIX,
    MATE_INTERFERENCE,
    PITCH,
    PROFILE,
    ROOT_CLEARANCE,
    ROOT_DIAMETER,
    SHOULDER_CLEARANCE,
    THICKNESS,
    TIP_CHAMFER,
    TIP_CLEARANCE,
    TIP_RELIEF,
    UNDERCUT,
    Characteristic,
)
from twin.parts.part import Part
from twin.parts.ranges import Range, SizeRange
from twin.parts.thickness import Thickness
from twin.tolerances import agma2000, din3962, iso1328, iso1328_2
from twin.tolerances.limits import Limit
from twin.tolerances.standard import GearSize

Teeth = Annotated[int, Field(ge=3, le=1000)]
Shift = Annotated[float, Field(ge=-3, le=3)]


TALLEST_ADDENDUM_FACTOR = 3
LEAST_CLEARANCE_FACTOR = 0.05
# The mate's path is followed in chords, which stray by less than this share of a module.
OVERLAP_IGNORED_FACTOR = 3e-5
# How far a drawing's rounded diameter may be from the one that its rounded module and angles give.
ROUNDING_SHARE, ROUNDING_MM = 3e-4, 0.015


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


class Mate(Spec):
    teeth: int = Field(ge=3, le=100_000)
    profile_shift: Shift = 0
    """In normal modules."""
    tip_diameter_mm: Length | None = None
    """By default one module above the shifted datum, or as short as this gear's if it has stub teeth."""
    centre_distance_mm: Length | None = None
    """By default the distance that leaves no backlash between teeth with no allowance."""
    allowance_um: Range | None = None
    """Of its tooth thickness, in the normal section. Negative is thinner."""
    root_diameter_mm: Length | None = None
    """By default it is taken as cut 1.25 modules deep, or as deep as this gear if that is more."""


class Modifications(Spec):
    crowning_um: SizeRange | None = None
    """How far mid-face stands proud of the two faces."""
    tip_relief_um: SizeRange | None = None
    """How far the tip lies behind the involute."""
    tip_relief_start_diameter_mm: Length | None = None
    tip_chamfer_mm: SizeRange | None = None
    """The radial height of the chamfer."""


class Shoulder(Spec):
    diameter_mm: Length
    """In a ring, that of the narrower bore."""
    distance_mm: float = Field(ge=0, le=50_000)
    """From the end of the teeth."""


class CylindricalGear(BasicRack, Part):
    CHARACTERISTICS = (*PITCH, ADJACENT_PITCH, *PROFILE, *HELIX, *COMPOSITE, UNDERCUT)
    STANDARDS = (
        iso1328.EDITION_2013,
        iso1328.EDITION_1995,
        din3962.STANDARD,
        agma2000.STANDARD,
        iso1328_2.EDITION_1997,
    )

    kind: Literal["cylindrical_gear"] = "cylindrical_gear"
    teeth: Teeth
    internal: bool | None = None
    """A ring. Its teeth and diameters count positive, and a positive profile shift thickens its teeth."""
    face_width_mm: Length
    helix_angle_deg: float = Field(0, ge=0, le=60)
    hand: Hand | None = None
    """Required with a helix angle."""
    profile_shift: Shift = 0
    """In normal modules."""
    tip_diameter_mm: Length | None = None
    """By default one module above the shifted datum."""
    reference_diameter_mm: Length | None = None
    """It follows from the other sizes. If given, it is held against them, which catches a slip in typing."""
    base_diameter_mm: Length | None = None
    """Likewise."""
    form_diameter_mm: Length | None = None
    """The drawing asks for a true involute from here up."""
    mate: Mate | None = None
    """The external gear that this one runs with."""
    thickness: Thickness | None = None
    """The machine is set to the middle of this tolerance."""
    root_diameter_mm: SizeRange | None = None
    modifications: Modifications | None = None
    """Deviations are taken from the flank with these."""
    shoulder: Shoulder | None = None
    """A collar or a larger gear beside the teeth, which the tool must clear."""
    span_teeth: int | None = Field(None, ge=1, le=1000)
    """Teeth to measure the span over. By default the anvils touch near mid-height."""
    pin_diameter_mm: Length | None = None
    """Of the pins or balls to measure over. By default they touch near mid-height."""

    @model_validator(mode="after")
    def _helix_has_a_hand(self) -> Self:
        if self.helix_angle_deg and self.hand is None:
            raise InputError("hand", 'is required for a helical gear: "right" or "left"')
        return self

    @model_validator(mode="after")
    def _thickness_says_how_it_is_measured(self) -> Self:
        way = self.thickness.way if self.thickness else None
        if way == "span_mm" and self.internal:
            raise InputError(
                "thickness.span_mm", "is not read for an internal gear; give its size between pins or balls"
            )
        if way == "span_mm" and self.span_teeth is None:
            raise InputError("span_teeth", "is required with a span: the number of teeth that it is measured over")
        if way in ("over_pins_mm", "over_balls_mm") and self.pin_diameter_mm is None:
            raise InputError("pin_diameter_mm", "is required with a size over pins or balls")
        return self

    @model_validator(mode="after")
    def _repeated_sizes_agree(self) -> Self:
        helix_rad = radians(self.helix_angle_deg)
        reference_mm = self.teeth * self.module_mm / cos(helix_rad)
        base_mm = reference_mm * cos(atan(tan(radians(self.normal_pressure_angle_deg)) / cos(helix_rad)))
        for name, follows_mm in (("reference_diameter_mm", reference_mm), ("base_diameter_mm", base_mm)):
            given_mm = getattr(self, name)
            if given_mm and not isclose(given_mm, follows_mm, rel_tol=ROUNDING_SHARE, abs_tol=ROUNDING_MM):
                raise InputError(
                    name, f"is {given_mm:g} mm, but teeth, module and angles give {follows_mm:.3f} mm; check them all"
                )
        return self

    def gear(self) -> InvoluteGear:
        """The gear as drawn, with no allowance on its teeth."""
        helix_angle = radians(self.helix_angle_deg) * (-1 if self.hand == "left" else 1)
        sense = -1 if self.internal else 1
        datum_radius_mm = self.module_mm * (self.teeth / (2 * cos(helix_angle)) + sense * self.profile_shift)
        usual_tip_mm = datum_radius_mm + sense * self.module_mm
        tip_radius_mm = self.tip_diameter_mm / 2 if self.tip_diameter_mm else usual_tip_mm
        if sense * (tip_radius_mm - datum_radius_mm) > TALLEST_ADDENDUM_FACTOR * self.module_mm:
            raise InputError(
                "part.tip_diameter_mm",
                f"{2 * tip_radius_mm:g} mm is too {'small' if self.internal else 'large'} for these teeth: "
                f"the usual tip diameter is {2 * usual_tip_mm:.3f} mm",
            )
        return InvoluteGear(
            teeth=self.teeth,
            module_mm=self.module_mm,
            normal_pressure_angle_rad=radians(self.normal_pressure_angle_deg),
            helix_angle_rad=helix_angle,
            profile_shift=self.profile_shift,
            tip_radius_mm=tip_radius_mm,
            face_width_mm=self.face_width_mm,
            internal=bool(self.internal),
        )

    def size(self) -> GearSize:
        diameter_mm = 2 * self.gear().radius_mm
        return GearSize(self.teeth, self.module_mm, diameter_mm, self.face_width_mm, self.helix_angle_deg)

    def allowances_um(self) -> Range | None:
        """The limits of the tooth thickness in the normal section, however the drawing gives them."""
        if self.thickness is None:
            return None
        gear = self.gear()

        def size_mm(way: str, allowance_um: float) -> float:
            thinned = gear.with_allowance(allowance_um / UM_PER_MM)
            if way == "span_mm":
                return span(thinned, self.span_teeth or 1).size_mm
            seated = over_pins(thinned, self.pin_diameter_mm or 0)
            if seated is None:
                return 0.0
            return seated.across_helical_pins_mm if way == "over_pins_mm" and gear.helix_angle_rad else seated.size_mm

        with faults_within("part"):
            return self.thickness.allowances_um(2 * gear.radius_mm, gear.module_mm, size_mm)

    def finished_gear(self) -> InvoluteGear:
        """The gear in the middle of its thickness tolerance."""
        allowances_um = self.allowances_um()
        return self.gear().with_allowance(allowances_um.middle / UM_PER_MM) if allowances_um else self.gear()

    def fitting_limits(self) -> dict[Characteristic, Limit]:
        """What a mate and a shoulder ask, though no drawing spells it out."""
        limits = {SHOULDER_CLEARANCE: Limit.at_least(0, "the tool must clear the shoulder")} if self.shoulder else {}
        if self.mate is None:
            return limits
        least_mm = round(LEAST_CLEARANCE_FACTOR * self.module_mm, 4)
        clearance = Limit.at_least(least_mm, f"default of {LEAST_CLEARANCE_FACTOR} module")
        overlap_um = round(max(0.1, OVERLAP_IGNORED_FACTOR * UM_PER_MM * self.module_mm), 2)
        return limits | {
            BACKLASH: Limit.at_least(0, "the pair must turn"),
            CONTACT_RATIO: Limit.at_least(1, "a pair of teeth must always be in contact"),
            ROOT_CLEARANCE: clearance,
            TIP_CLEARANCE: clearance,
            MATE_INTERFERENCE: Limit(overlap_um, "the mate's tip must clear"),
        }

    def limits(self) -> dict[str, Limit]:
        """A ring's involute must reach out to its form diameter, so a typed limit on that is a lower one."""
        limits = super().limits()
        if self.internal and (typed := limits.get(FORM_DIAMETER.name)) and typed.upper is not None:
            limits[FORM_DIAMETER.name] = Limit.at_least(typed.upper, typed.source)
        return limits

    def size_limits(self) -> dict[Characteristic, Limit]:
        modified = self.modifications or Modifications()
        ranges = {
            ROOT_DIAMETER: self.root_diameter_mm,
            CROWNING: modified.crowning_um,
            TIP_RELIEF: modified.tip_relief_um,
            TIP_CHAMFER: modified.tip_chamfer_mm,
        }
        limits = {each: drawn.limit() for each, drawn in ranges.items() if drawn}
        if self.thickness and (allowances_um := self.allowances_um()):
            limits[THICKNESS] = self.thickness.limit(allowances_um)
        return limits | self.fitting_limits()
