"""The tooth thickness allowance that a measured span or size over balls stands for."""

from typing import Any

from twin.base.models import parse
from twin.base.problems import InputError
from twin.inspection.report import MeasuredThickness
from twin.parts.part import Part
from twin.parts.worm import Worm
from twin.parts.worm_wheel import Wheel

# A drawing gives a range, so the measured size is read as the middle of a very narrow one.
HALF_RANGE_MM = 1e-5


def measured_allowance_um(measured: MeasuredThickness, part: Part) -> float | None:
    """In the normal section. None where the report omits how it was gauged, or the size does not suit the part."""
    ways = [
        ("span_mm", measured.span_mm, "span_teeth", measured.span_teeth),
        ("over_balls_mm", measured.over_balls_mm, "pin_diameter_mm", measured.ball_mm),
        # A worm is gauged over wires, which a report lists as balls.
        ("over_pins_mm", measured.over_balls_mm, "pin_diameter_mm", measured.ball_mm),
    ]
    for way, size_mm, setting, stated in ways:
        if size_mm is None or not (gauge := stated or getattr(part, setting, None)):
            continue
        thickness = {way: {"min": size_mm - HALF_RANGE_MM, "max": size_mm + HALF_RANGE_MM}}
        try:
            drawn: Any = parse(type(part), part.as_data() | {"thickness": thickness, setting: gauge})
            gauged: Any = drawn.pin_gauge() if isinstance(drawn, Worm | Wheel) else drawn
            return gauged.allowances_um().middle
        except InputError:
            continue
    return None
