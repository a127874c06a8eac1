"""The span and the size over pins of a gear, where the tooth lets them be measured."""

from math import ceil, floor, sin
from typing import Any

from twin.base.problems import InputError
from twin.geometry.thickness import over_pins, pin_diameter_touching_mm, span, span_teeth_touching
from twin.parts.gear.tooth import CutTooth

Gauged = tuple[dict[str, Any] | None, list[str]]
"""The figures, or None if the gauge would not rest on the involutes; and warnings."""


def gauge_span(cut: CutTooth, stated_teeth: int | None) -> Gauged:
    gear = cut.gear
    if stated_teeth and stated_teeth >= gear.teeth:
        raise InputError("part.span_teeth", f"must be fewer than the gear's {gear.teeth} teeth")
    fewest = max(ceil(span_teeth_touching(gear, cut.form_roll_mm)), 1)
    most = min(floor(span_teeth_touching(gear, gear.roll_mm(gear.top_radius_mm))), gear.teeth - 1)
    if fewest > most:
        return None, ["No span can be measured: over any number of teeth the anvils miss the involute."]
    teeth = stated_teeth or min(max(round(span_teeth_touching(gear, _mid_height_roll_mm(cut))), fewest), most)
    if not fewest <= teeth <= most:
        choice = f"{fewest}" if fewest == most else f"{fewest} to {most}"
        return None, [f"A span over {teeth} teeth cannot be measured: the anvils miss the involute. Use {choice}."]

    size_mm, contact_roll_mm = span(gear, teeth)
    width_mm = size_mm * abs(sin(gear.base_helix_angle_rad))
    figures = {
        "teeth": teeth,
        "size_mm": size_mm,
        "contact_diameter_mm": 2 * gear.radius_at_roll_mm(contact_roll_mm),
        "measurable": width_mm < gear.face_width_mm,
    }
    too_narrow = f"The span over {teeth} teeth needs a face wider than {width_mm:.1f} mm; measure over balls instead."
    return figures, [] if figures["measurable"] else [too_narrow]


def gauge_over_pins(cut: CutTooth, stated_diameter_mm: float | None) -> Gauged:
    gear = cut.gear
    gauge = "balls" if gear.helix_angle_rad else "pins"
    diameter_mm = stated_diameter_mm or _suitable_pin_mm(cut)
    if diameter_mm is None:
        return None, [f"No size over {gauge} is given: none was found that rests on the involutes, clear of the root."]
    seated = over_pins(gear, diameter_mm)
    if seated is None or not _rests_on_involutes(cut, diameter_mm):
        suitable_mm = _suitable_pin_mm(cut)
        hint = f" Use about {suitable_mm:g} mm." if suitable_mm else ""
        return None, [f"{gauge.capitalize()} of {diameter_mm:g} mm would not rest on the involutes.{hint}"]
    figures = {
        "gauge": gauge,
        "diameter_mm": diameter_mm,
        "size_mm": seated.size_mm,
        "contact_diameter_mm": 2 * gear.radius_at_roll_mm(seated.contact_roll_mm),
        "measurable": _stands_proud(cut, diameter_mm),
    }
    sunk = f"{gauge.capitalize()} of {diameter_mm:g} mm lie below the tips, where flat anvils cannot reach them."
    return figures, [] if figures["measurable"] else [sunk]


def _mid_height_roll_mm(cut: CutTooth) -> float:
    """At the shifted datum, as gear tables have it, unless that is near an end of the involute."""
    gear = cut.gear
    margin_mm = (gear.top_radius_mm - cut.form_radius_mm) / 4
    return gear.roll_mm(min(max(gear.datum_radius_mm, cut.form_radius_mm + margin_mm), gear.top_radius_mm - margin_mm))


def _suitable_pin_mm(cut: CutTooth) -> float | None:
    """The pin that touches at mid-height, or higher if it must to stand proud of the tips."""
    gear = cut.gear
    middle_mm, top_mm = _mid_height_roll_mm(cut), gear.roll_mm(gear.top_radius_mm)
    exact_mm = (pin_diameter_touching_mm(gear, middle_mm + step / 5 * (top_mm - middle_mm)) for step in range(5))
    rounded_mm = (float(f"{diameter:.3g}") for diameter in exact_mm if diameter)
    return next((pin for pin in rounded_mm if _rests_on_involutes(cut, pin) and _stands_proud(cut, pin)), None)


def _rests_on_involutes(cut: CutTooth, diameter_mm: float) -> bool:
    seated = over_pins(cut.gear, diameter_mm)
    return (
        seated is not None
        and cut.form_roll_mm <= seated.contact_roll_mm <= cut.gear.roll_mm(cut.gear.top_radius_mm)
        and seated.centre_radius_mm - diameter_mm / 2 > cut.root_radius_mm
    )


def _stands_proud(cut: CutTooth, diameter_mm: float) -> bool:
    seated = over_pins(cut.gear, diameter_mm)
    return seated is not None and seated.centre_radius_mm + diameter_mm / 2 > cut.gear.top_radius_mm
