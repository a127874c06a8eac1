"""The span and the size over pins of a gear, where the tooth lets them be measured."""

from collections.abc import Collection
from math import ceil, floor, sin
from typing import Any

from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.base.units import UM_PER_MM
from twin.geometry.thickness import over_pins, pin_diameter_touching_mm, span, span_teeth_touching
from twin.inspection.characteristics import RADIAL_COMPOSITE_TOOTH, RADIAL_COMPOSITE_TOTAL
from twin.parts.gear.drawing import CylindricalGear
from twin.parts.gear.tooth import CutTooth
from twin.parts.ranges import Range
from twin.parts.thickness import GAUGED

Gauged = tuple[dict[str, Any] | None, list[str]]
"""The figures, or None if the gauge would not rest on the involutes; and warnings."""


def gauge_span(cut: CutTooth, stated_teeth: int | None) -> Gauged:
    gear = cut.gear
    if gear.internal:
        return None, []
    if stated_teeth and stated_teeth >= gear.teeth:
        raise InputError("part.span_teeth", f"must be fewer than the gear's {gear.teeth} teeth")
    fewest = max(ceil(span_teeth_touching(gear, cut.form_roll_mm)), 1)
    most = min(floor(span_teeth_touching(gear, cut.tip_form_roll_mm)), gear.teeth - 1)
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


def sizes_to_gauge(cut: CutTooth, part: CylindricalGear, allowances_um: Range) -> dict[str, Any]:
    """The least and greatest span, size over balls and size over pins, for teeth with these allowances.

    Where the drawing's gauge would miss the involutes, one that suits takes its place.
    """
    # The thicker a ring's teeth, the less there is between the balls.
    by_size_um = [allowances_um.min, allowances_um.max][:: cut.gear.sense]
    ends = {end: part.gear().with_allowance(um / UM_PER_MM) for end, um in zip(("min", "max"), by_size_um, strict=True)}
    sizes: dict[str, Any] = {"allowance_um": {end: round(um, 3) for end, um in allowances_um}}
    if spanned := gauge_span(cut, part.span_teeth)[0] or gauge_span(cut, None)[0]:
        sizes["span_teeth"] = spanned["teeth"]
        sizes["span_mm"] = {end: span(gear, spanned["teeth"]).size_mm for end, gear in ends.items()}
    if ball := gauge_over_pins(cut, part.pin_diameter_mm)[0] or gauge_over_pins(cut, None)[0]:
        seated = {end: found for end, gear in ends.items() if (found := over_pins(gear, ball["diameter_mm"]))}
        if len(seated) == len(ends):
            sizes["ball_diameter_mm"] = ball["diameter_mm"]
            sizes["over_balls_mm"] = {end: each.size_mm for end, each in seated.items()}
            sizes["over_pins_mm"] = {
                end: each.across_helical_pins_mm if cut.gear.helix_angle_rad else each.size_mm
                for end, each in seated.items()
            }
    return sizes


def unmeasurable_thickness(cut: CutTooth, part: CylindricalGear) -> list[str]:
    """A warning where the drawing gives the thickness by a gauge that cannot be used on these teeth."""
    way = part.thickness.way if part.thickness else ""
    if way not in GAUGED:
        return []
    figures, _ = gauge_span(cut, part.span_teeth) if way == "span_mm" else gauge_over_pins(cut, part.pin_diameter_mm)
    if figures and figures["measurable"]:
        return []
    return [
        f"The drawing's {GAUGED[way]} cannot be measured on these teeth. It is judged as the thickness that it stands "
        "for; gauge the part by one of the other sizes."
    ]


def roll_test_assumptions(limited: Collection[str]) -> list[Assumption]:
    """Where the roll test is among the names that are judged."""
    text = "It is estimated from the runout, the pitch and the profile traces, and not from a rolling master gear."
    estimated = [each.name for each in (RADIAL_COMPOSITE_TOTAL, RADIAL_COMPOSITE_TOOTH) if each.name in limited]
    return [Assumption(field=f"part.tolerance.limits.{name}", text=text) for name in estimated]


def _mid_height_roll_mm(cut: CutTooth) -> float:
    """At the shifted datum, as gear tables have it, unless that is near an end of the involute."""
    gear = cut.gear
    inner_mm, outer_mm = sorted((cut.form_radius_mm, cut.tip_form_radius_mm))
    margin_mm = (outer_mm - inner_mm) / 4
    return gear.roll_mm(min(max(gear.datum_radius_mm, inner_mm + margin_mm), outer_mm - margin_mm))


def _suitable_pin_mm(cut: CutTooth) -> float | None:
    """The pin that touches at mid-height, or higher if it must to stand proud of the tips."""
    gear = cut.gear
    middle_mm, top_mm = _mid_height_roll_mm(cut), cut.tip_form_roll_mm
    exact_mm = (pin_diameter_touching_mm(gear, middle_mm + step / 5 * (top_mm - middle_mm)) for step in range(5))
    rounded_mm = (float(f"{diameter:.3g}") for diameter in exact_mm if diameter)
    return next((pin for pin in rounded_mm if _rests_on_involutes(cut, pin) and _stands_proud(cut, pin)), None)


def _rests_on_involutes(cut: CutTooth, diameter_mm: float) -> bool:
    seated, sense = over_pins(cut.gear, diameter_mm), cut.gear.sense
    return (
        seated is not None
        and sense * cut.form_roll_mm <= sense * seated.contact_roll_mm <= sense * cut.tip_form_roll_mm
        and sense * (seated.centre_radius_mm - cut.root_radius_mm) > diameter_mm / 2
    )


def _stands_proud(cut: CutTooth, diameter_mm: float) -> bool:
    gear, seated = cut.gear, over_pins(cut.gear, diameter_mm)
    return seated is not None and gear.sense * (gear.top_radius_mm - seated.centre_radius_mm) < diameter_mm / 2
