"""The tolerance of tooth thickness, in any of the ways that drawings give it."""

from collections.abc import Callable
from typing import Self

from pydantic import field_validator, model_validator

from twin.base.models import Name, Spec, require_one_of
from twin.base.problems import InputError
from twin.base.units import UM_PER_MM
from twin.geometry.solving import find_root
from twin.parts.ranges import Range, SizeRange
from twin.tolerances import din3967
from twin.tolerances.limits import DRAWING, Limit

GAUGED = {"span_mm": "span", "over_pins_mm": "size over pins", "over_balls_mm": "size over balls"}
# Beyond this share of a module, a figure is more likely a slip than an allowance.
LARGEST_ALLOWANCE_MODULES = 0.5

Gauging = Callable[[str, float], float]
"""From a field of `GAUGED` and an allowance in µm to that size in mm. In a ring it falls with the allowance."""


class Thickness(Spec):
    din3967: Name | None = None
    """The allowance and tolerance series of DIN 3967, such as 27cd."""
    span_mm: SizeRange | None = None
    """Over the number of teeth that the drawing gives."""
    over_pins_mm: SizeRange | None = None
    """Over pins of the diameter that the drawing gives."""
    over_balls_mm: SizeRange | None = None
    """Over two balls of that diameter. In a ring, both sizes are between the pins or balls."""
    allowance_um: Range | None = None
    """In the normal section. Negative is thinner."""

    @field_validator("din3967")
    @classmethod
    def _is_a_fit(cls, fit: str | None) -> str | None:
        if fit is not None:
            din3967.series_of(fit)
        return fit

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        require_one_of(self, "din3967", *GAUGED, "allowance_um")
        return self

    @property
    def way(self) -> str:
        """The one field that is given."""
        return next(name for name, value in self if value is not None)

    def allowances_um(self, diameter_mm: float, module_mm: float, size_mm: Gauging) -> Range:
        """For a part of this reference diameter and normal module. A fault's field is relative to the part."""
        field, largest_um = f"thickness.{self.way}", LARGEST_ALLOWANCE_MODULES * module_mm * UM_PER_MM
        if self.din3967:
            try:
                lower_um, upper_um = din3967.allowances_um(self.din3967, diameter_mm)
            except ValueError as error:
                raise InputError(field, str(error)) from None
        elif self.allowance_um:
            lower_um, upper_um = self.allowance_um.min, self.allowance_um.max
        else:
            lower_um, upper_um = self._from_gauged_sizes(largest_um, size_mm)
        if max(-lower_um, upper_um) > 2 * largest_um:
            raise InputError(field, f"allows {lower_um:g} to {upper_um:g} µm, which is more than a whole module")
        return Range(min=lower_um, max=upper_um)

    def limit(self, allowances_um: Range) -> Limit:
        if self.din3967:
            return allowances_um.limit(f"DIN 3967 {self.din3967} ({din3967.PROVENANCE})")
        return allowances_um.limit(f"{DRAWING}'s {GAUGED[self.way]}" if self.way in GAUGED else DRAWING)

    def _from_gauged_sizes(self, largest_um: float, size_mm: Gauging) -> tuple[float, float]:
        way, drawn = self.way, getattr(self, self.way)
        least_mm, most_mm = sorted(size_mm(way, um) for um in (-largest_um, largest_um))
        if not least_mm < drawn.min <= drawn.max < most_mm:
            raise InputError(
                f"thickness.{way}",
                f"{drawn.min:g} to {drawn.max:g} mm does not suit these teeth, whose {GAUGED[way]} is "
                f"{size_mm(way, 0):.3f} mm with no allowance; check the profile shift and how it is measured",
            )

        def allowance_um(drawn_mm: float) -> float:
            return round(find_root(lambda um: size_mm(way, um) - drawn_mm, -largest_um, largest_um), 4)

        lower_um, upper_um = sorted(map(allowance_um, (drawn.min, drawn.max)))
        return lower_um, upper_um
