"""A cut tooth, as far as the drawing needs to know it."""

from dataclasses import dataclass

from twin.geometry.gear import InvoluteGear
from twin.geometry.generating import PolarCurve


@dataclass(frozen=True)
class CutTooth:
    """The nominal tooth that any process leaves."""

    gear: InvoluteGear
    """In the drawing's module and pressure angle, and as thick as it is cut."""
    root_radius_mm: float
    form_radius_mm: float
    """Where the true involute starts."""
    tip_form_radius_mm: float
    """Where the active flank ends: at the tip, or below a chamfer or a relief that nobody asked for."""
    fillet: PolarCurve
    """From the root circle up to the form radius. Angles count from the middle of the tooth."""

    @property
    def form_roll_mm(self) -> float:
        return self.gear.roll_mm(self.form_radius_mm)

    @property
    def tip_form_roll_mm(self) -> float:
        return self.gear.roll_mm(self.tip_form_radius_mm)
