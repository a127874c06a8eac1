"""A cut tooth, as far as the drawing needs to know it."""

from typing import Protocol

from twin.geometry.gear import InvoluteGear


class CutTooth(Protocol):
    """The nominal tooth that any process leaves."""

    @property
    def gear(self) -> InvoluteGear: ...

    @property
    def root_radius_mm(self) -> float: ...

    @property
    def form_radius_mm(self) -> float:
        """Where the true involute starts."""

    @property
    def form_roll_mm(self) -> float:
        """The roll length at that radius."""
