"""The drawing of a worm wheel."""

import math
from typing import Literal, Self

from pydantic import model_validator

from twin.base.models import Length
from twin.base.problems import InputError
from twin.geometry.worm_wheel.balls import seated_ball
from twin.geometry.worm_wheel.wheel import WormWheel
from twin.inspection.characteristics import ADJACENT_PITCH, PITCH, PROFILE, UNDERCUT, Characteristic
from twin.parts.gear.drawing import Shift, Teeth
from twin.parts.part import Part
from twin.parts.pin_gauge import PinGauge, Seat
from twin.parts.ranges import SizeRange
from twin.parts.thickness import Thickness
from twin.parts.worm import WormThread
from twin.tolerances.limits import Limit


class Wheel(Part):
    CHARACTERISTICS = (*PITCH, ADJACENT_PITCH, *PROFILE, UNDERCUT)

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
    thickness: Thickness | None = None
    """Over two balls, or as allowances. The hob is taken to cut the middle of it at the centre distance."""
    pin_diameter_mm: Length | None = None
    """Of the balls. By default about 1.7 modules."""
    root_diameter_mm: SizeRange | None = None
    """In the mid-plane."""

    @model_validator(mode="after")
    def _one_distance(self) -> Self:
        if self.profile_shift is not None and self.centre_distance_mm is not None:
            raise InputError("centre_distance_mm", "give only one of profile_shift and centre_distance_mm")
        return self

    @model_validator(mode="after")
    def _thickness_can_be_measured(self) -> Self:
        if self.thickness:
            self.pin_gauge().require_usable()
        return self

    @property
    def centres_mm(self) -> float:
        """The centre distance, however it is given."""
        screw = self.worm.screw()
        shifted_radius_mm = screw.axial_module_mm * (self.teeth / 2 + (self.profile_shift or 0))
        return self.centre_distance_mm or screw.reference_radius_mm + shifted_radius_mm

    def pin_gauge(self) -> PinGauge:
        worm, screw = self.worm, self.worm.screw()
        datum_mm, worm_tip_mm = (
            self.centres_mm - screw.reference_radius_mm,
            screw.reference_radius_mm + worm.addendum_mm,
        )
        throat_mm = (self.throat_diameter_mm or 0) / 2 or datum_mm + min(worm.addendum_mm, worm.dedendum_mm)
        # The flank that the worm itself envelops, whichever hob cuts the root below it.
        wheel = WormWheel(
            worm.surface(), self.teeth, self.centres_mm, worm_tip_mm, 0, self.face_width_mm, throat_mm, throat_mm
        )
        across = math.cos(math.pi / (2 * self.teeth)) if self.teeth % 2 else 1

        def seat(ball_mm: float, allowance_mm: float) -> Seat:
            centre_mm, is_on_flank = seated_ball(wheel, ball_mm, allowance_mm)
            return Seat(2 * centre_mm * across + ball_mm, is_on_flank and centre_mm + ball_mm / 2 > throat_mm)

        sizes = 2 * wheel.pitch_radius_mm, screw.normal_module_mm
        return PinGauge("over_balls_mm", "two balls", *sizes, seat, self.thickness, self.pin_diameter_mm)

    def size_limits(self) -> dict[Characteristic, Limit]:
        return self.pin_gauge().size_limits(self.root_diameter_mm)
