"""The drawing of a worm wheel."""

from typing import Literal, Self

from pydantic import model_validator

from twin.base.models import Length
from twin.base.problems import InputError
from twin.inspection.characteristics import ADJACENT_PITCH, PITCH, PROFILE, UNDERCUT
from twin.parts.gear.drawing import Shift, Teeth
from twin.parts.part import Part
from twin.parts.worm import WormThread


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

    @model_validator(mode="after")
    def _one_distance(self) -> Self:
        if self.profile_shift is not None and self.centre_distance_mm is not None:
            raise InputError("centre_distance_mm", "give only one of profile_shift and centre_distance_mm")
        return self
