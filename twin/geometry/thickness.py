"""Tooth thickness as a shop measures it: the span over several teeth, and the size over two pins or balls."""

from math import atan, cos, pi, tan
from typing import NamedTuple

from twin.geometry.gear import InvoluteGear, inverse_involute
from twin.geometry.solving import find_root


class Span(NamedTuple):
    size_mm: float
    contact_roll_mm: float


class OverPins(NamedTuple):
    size_mm: float
    contact_roll_mm: float
    centre_radius_mm: float
    across_helical_pins_mm: float
    """Pins follow the helix to where they stand opposite, so they read dK + D for an odd z too."""


def span(gear: InvoluteGear, teeth: int) -> Span:
    """The span over k teeth, between parallel anvils square to the flanks.

    W = mn cos αn [π (k − ½) + z inv αt] + 2 x mn sin αn.
    """
    base_arc_mm = 2 * gear.base_radius_mm * (gear.base_half_angle_rad + (teeth - 1) * pi / gear.teeth)
    size_mm = base_arc_mm * cos(gear.base_helix_angle_rad)
    return Span(size_mm, size_mm * cos(gear.base_helix_angle_rad) / 2)


def span_teeth_touching(gear: InvoluteGear, roll_mm: float) -> float:
    """The number of teeth, not rounded, whose span touches at this roll."""
    half_angle = roll_mm / (gear.base_radius_mm * cos(gear.base_helix_angle_rad) ** 2)
    return 1 + (half_angle - gear.base_half_angle_rad) * gear.teeth / pi


def over_pins(gear: InvoluteGear, pin_diameter_mm: float) -> OverPins | None:
    """The size over two pins in the gaps most nearly opposite, or None if they fall through.

    On a helical gear they are balls in one transverse plane. A pin of diameter D has its centre on dK = db / cos φ,
    where inv φ = inv αt + 2 x tan αn / z + D / (z mn cos αn) − π / (2 z). The size is dK + D for an even z, and dK
    cos(π / 2z) + D for an odd one. In a ring the size is between the pins: D and the three last terms change sign.
    """
    base_helix_cosine = cos(gear.base_helix_angle_rad)
    centre_involute = pin_diameter_mm / (2 * gear.base_radius_mm * base_helix_cosine) - _base_half_gap_rad(gear)
    centre_involute *= gear.sense
    if centre_involute <= 0:
        return None
    centre_angle = inverse_involute(centre_involute)
    centre_radius_mm = gear.base_radius_mm / cos(centre_angle)
    between_centres_mm = 2 * centre_radius_mm * (cos(pi / (2 * gear.teeth)) if gear.teeth % 2 else 1)
    outward_mm = gear.sense * pin_diameter_mm
    contact_roll_mm = gear.base_radius_mm * tan(centre_angle) - outward_mm * base_helix_cosine / 2
    return OverPins(
        between_centres_mm + outward_mm, contact_roll_mm, centre_radius_mm, 2 * centre_radius_mm + outward_mm
    )


def pin_diameter_touching_mm(gear: InvoluteGear, roll_mm: float) -> float | None:
    """The diameter of the pin that touches the flanks at this roll length.

    None where the gap is closed, or opens so wide that a pin as large as the gear would touch lower down.
    """
    base_helix_cosine = cos(gear.base_helix_angle_rad)

    def overlap_rad(diameter_mm: float) -> float:
        centre_roll_angle = (roll_mm + gear.sense * diameter_mm * base_helix_cosine / 2) / gear.base_radius_mm
        half_gap = _base_half_gap_rad(gear) + gear.sense * (centre_roll_angle - atan(centre_roll_angle))
        return diameter_mm / (2 * gear.base_radius_mm * base_helix_cosine) - half_gap

    largest_mm = 2 * roll_mm / base_helix_cosine if gear.internal else 2 * gear.tip_radius_mm
    return find_root(overlap_rad, 0, largest_mm) if overlap_rad(0) < 0 < overlap_rad(largest_mm) else None


def _base_half_gap_rad(gear: InvoluteGear) -> float:
    return pi / gear.teeth - gear.base_half_angle_rad
