"""The hob, as a job states it."""

from math import pi
from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Hand, Length, Spec
from twin.base.problems import InputError
from twin.machines.hob.sources import HOB_SOURCES
from twin.machines.tool_condition import WearingTool
from twin.parts.flank_forms import FlankForm
from twin.parts.gear.drawing import BasicRack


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


class RootRamp(Spec):
    height_mm: Length
    """From the hob's tip down to where the ramp leaves the flank."""
    pressure_angle_deg: float = Field(ge=10, le=80)
    """Larger than the main flank's."""


class Hob(FlankForm, BasicRack, WearingTool):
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
    dedendum_factor: float | None = Field(None, ge=0.3, le=4)
    """In modules: the whole depth less the addendum. If left out, the hob's root is taken to clear the blank."""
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
    relief_ramp: RootRamp | None = None
    """A slightly steeper flank towards the hob's root, which cuts tip relief."""
    semi_topping: RootRamp | None = None
    """A much steeper flank at the hob's root, which chamfers the gear's tips."""
    ground_back_mm: float = Field(0, ge=0, le=1000)
    """How far sharpening has ground the cutting faces back in all, at the tip."""
    max_chip_thickness_mm: float | None = Field(None, ge=0.01, le=2)
    """The thickest chip that it stands. Estimated as 0.3 mm if left out, or 0.2 mm for carbide."""

    @property
    def ground_away_at_mm(self) -> float:
        """The distance from one cutting face to the next."""
        return pi * self.tip_diameter_mm / self.gashes

    @model_validator(mode="after")
    def _each_flank_leans_its_own_way(self) -> Self:
        main_deg = self.normal_pressure_angle_deg
        if self.protuberance and self.auxiliary_flank:
            raise InputError("auxiliary_flank", "give only one of protuberance and auxiliary_flank")
        if self.protuberance and self.protuberance.pressure_angle_deg >= main_deg:
            raise InputError("protuberance.pressure_angle_deg", f"must be less than the main flank's {main_deg:g}°")
        for name in ("auxiliary_flank", "relief_ramp", "semi_topping"):
            if (steeper := getattr(self, name)) and steeper.pressure_angle_deg <= main_deg:
                raise InputError(f"{name}.pressure_angle_deg", f"must be more than the main flank's {main_deg:g}°")
        if (relief := self.relief_ramp) and (chamfer := self.semi_topping):
            for name in ("height_mm", "pressure_angle_deg"):
                if getattr(chamfer, name) <= getattr(relief, name):
                    raise InputError(
                        f"semi_topping.{name}", f"must be more than the relief ramp's {getattr(relief, name):g}"
                    )
        return self
