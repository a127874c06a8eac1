"""The thickness of a worm or a worm wheel, and the size over wires or balls that shows it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from twin.base.problems import InputError, faults_within
from twin.base.units import UM_PER_MM
from twin.inspection.characteristics import ROOT_DIAMETER, THICKNESS, Characteristic
from twin.parts.ranges import Range, SizeRange
from twin.parts.thickness import GAUGED, Thickness
from twin.tolerances.limits import Limit

PIN_MODULES_TRIED = (1.7, 1.8, 1.9, 2.0, 1.6, 2.2, 1.5, 2.4)


class Seat(NamedTuple):
    size_mm: float
    is_measurable: bool
    """Whether the pin rests on both flanks, clear of the root, and stands proud of the tips."""


@dataclass(frozen=True)
class PinGauge:
    way: str
    """The field of `Thickness` that gives this size."""
    pins: str
    """What the trade calls them."""
    reference_diameter_mm: float
    normal_module_mm: float
    seat: Callable[[float, float], Seat]
    """From a pin's diameter and an allowance, both in mm."""
    thickness: Thickness | None
    pin_diameter_mm: float | None

    def require_usable(self) -> None:
        """Refuse a way of measuring that does not suit the part. A fault's field is relative to the part."""
        way = self.thickness.way if self.thickness else None
        if way in GAUGED and way != self.way:
            message = f"a {GAUGED[way]} cannot be taken on this part; give the size over {self.pins} as {self.way}"
            raise InputError(f"thickness.{way}", f"{message}, or give allowance_um")
        if way == self.way and self.pin_diameter_mm is None:
            raise InputError("pin_diameter_mm", f"is required with a size over {self.pins}")

    def allowances_um(self) -> Range | None:
        """The limits of the thickness in the normal section, however the drawing gives them."""
        if self.thickness is None:
            return None
        with faults_within("part"):
            return self.thickness.allowances_um(
                self.reference_diameter_mm,
                self.normal_module_mm,
                lambda _, allowance_um: self.seat(self.pin_diameter_mm or 0, allowance_um / UM_PER_MM).size_mm,
            )

    def size_limits(self, root_diameter_mm: SizeRange | None) -> dict[Characteristic, Limit]:
        limits = {ROOT_DIAMETER: root_diameter_mm.limit()} if root_diameter_mm else {}
        if self.thickness and (allowances_um := self.allowances_um()):
            limits[THICKNESS] = self.thickness.limit(allowances_um)
        return limits

    def for_operator(self, allowances_um: Range) -> tuple[dict[str, Any], list[str]]:
        """The figures to measure against, and a warning where no size can be given."""
        figures: dict[str, Any] = {"allowance_um": allowances_um.as_data()}
        usual_mm = [float(f"{modules * self.normal_module_mm:.3g}") for modules in PIN_MODULES_TRIED]
        for pin_mm in [self.pin_diameter_mm] if self.pin_diameter_mm else usual_mm:
            seats = {end: self.seat(pin_mm, um / UM_PER_MM) for end, um in allowances_um}
            if all(seat.is_measurable for seat in seats.values()):
                sizes_mm = {end: round(seat.size_mm, 4) for end, seat in seats.items()}
                return figures | {self.way: sizes_mm, "pin_diameter_mm": pin_mm}, []
        which = f"those of {self.pin_diameter_mm:g} mm" if self.pin_diameter_mm else "the usual ones"
        return figures, [
            f"No size over {self.pins} is given: {which} would not rest on both flanks and stand proud of the tips."
        ]
