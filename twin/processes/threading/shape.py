"""What is wrong with every worm that this tool turns, however true the lathe."""

import math
from collections.abc import Iterator

import numpy as np

from twin.base.remarks import Advice
from twin.base.units import UM_PER_MM
from twin.geometry.solving import find_root
from twin.geometry.turned_thread import FITTED_POINTS, Thread
from twin.inspection.characteristics import FLANK_FORM, FORM_DIAMETER, POINTED_TIP
from twin.parts.flank_forms import USUAL_DISC_MODULES
from twin.parts.worm import Worm
from twin.tolerances.limits import Fixed, Limit

# Estimates. A wheel's tip touches the worm away from the line of centres, so not at its own full depth.
FORM_LIMIT_MODULES = 0.01
WORKING_SHARE_OF_ADDENDUM = 0.75
OTHER_DISC_MODULES = (USUAL_DISC_MODULES / 2, USUAL_DISC_MODULES * 2.5)
SHORT_ADDENDUM_SHARE = 0.8


def fixed_figures(part: Worm, thread: Thread, allowance_um: float) -> Iterator[Fixed]:
    if thread.design:
        yield _flank_form(part, thread)
    if thread.lowest_radius_mm > thread.root_radius_mm:
        yield _form_diameter(part, thread)
    section, thinning_mm = part.surface().section, -allowance_um / (2 * UM_PER_MM * math.cos(thread.lead_angle_rad))
    if section(thread.tip_radius_mm).half_thickness_mm <= thinning_mm:
        point_mm = find_root(
            lambda mm: float(section(mm).half_thickness_mm) - thinning_mm,
            thread.reference_radius_mm,
            thread.tip_radius_mm,
        )
        fault = f"Thinned as drawn, the thread comes to a point at a diameter of {2 * point_mm:.3f} mm."
        yield Fixed(
            POINTED_TIP, thread.tip_radius_mm - point_mm, Limit(0, "the thread must reach its tip"), fault=fault
        )


def warnings(thread: Thread) -> Iterator[str]:
    if thread.design:
        offset_mm = float(thread.flank.offset_mm)
        like = "ZI" if offset_mm > 0 else "ZN"
        yield (
            f"No straight edge turns this flank exactly; the nearest is {_departure_um(thread):.1f} µm off. "
            f"Set each edge at {math.degrees(thread.edge_angle_rad):.3f}° to the infeed, in a plane "
            f"{abs(offset_mm):.3f} mm from the axis, on the side used for a {like} worm."
        )
    if thread.lowest_radius_mm == thread.root_radius_mm:
        return
    evaluated = f"The flank is evaluated from a diameter of {2 * thread.lowest_radius_mm:.3f} mm up."
    if thread.design:
        yield f"The flank's form does not reach the root. {evaluated}"
        return
    where = "above" if thread.base_radius_mm > thread.root_radius_mm else "just below"
    yield (
        f"The base diameter, {2 * thread.base_radius_mm:.3f} mm, is {where} the root diameter, "
        f"{2 * thread.root_radius_mm:.3f} mm, and the edge reaches no flank inside it. {evaluated}"
    )


def _departure_um(thread: Thread) -> float:
    """The range of the swept flank about the design flank, along the normal."""
    radii_mm = np.linspace(thread.lowest_radius_mm, thread.tip_radius_mm, FITTED_POINTS)
    across = np.hypot(1 / math.cos(thread.edge_angle_rad), thread.sideways_slope(radii_mm))
    return UM_PER_MM * float(np.ptp(thread.beyond_design_mm(radii_mm) / across))


def _flank_form(part: Worm, thread: Thread) -> Fixed:
    departure_um = _departure_um(thread)
    estimate = Limit(FORM_LIMIT_MODULES * UM_PER_MM * part.module_mm, f"an estimate of {FORM_LIMIT_MODULES} module")
    drawn = part.limits()
    limit = drawn.get(FLANK_FORM.name) or drawn.get("profile_total") or estimate
    others = [
        _departure_um(part.model_copy(update={"disc_diameter_mm": modules * part.module_mm}).thread())
        for modules in (OTHER_DISC_MODULES if part.flank == "ZK" and part.disc_diameter_mm is None else ())
    ]
    verdicts = {um <= (limit.upper or 0) for um in (departure_um, *others)}
    return Fixed(
        FLANK_FORM,
        departure_um,
        limit,
        advice=[Advice(field="part.flank", text="Finish this worm with a form tool, or mill or grind it.")],
        basis="assumed" if len(verdicts) > 1 else "computed",
        fault="No straight edge can turn the flank form that is drawn.",
    )


def _form_diameter(part: Worm, thread: Thread) -> Fixed:
    start_mm = max(thread.base_radius_mm, thread.design.least_radius_mm if thread.design else 0)
    depth_mm = WORKING_SHARE_OF_ADDENDUM * thread.addendum_mm
    short_by_mm = start_mm - (thread.reference_radius_mm - depth_mm)
    is_assumed = part.addendum_factor is None and part.tip_diameter_mm is None
    could_turn = is_assumed and 0 < short_by_mm <= (1 - SHORT_ADDENDUM_SHARE) * depth_mm
    text = "Raise the pressure angle or the reference diameter, or draw a ZN or ZA flank."
    return Fixed(
        FORM_DIAMETER,
        2 * start_mm,
        Limit(2 * (thread.reference_radius_mm - depth_mm), "an estimate of where the wheel's tip touches"),
        advice=[Advice(field="part.flank", text=text)],
        basis="assumed" if could_turn else "computed",
        fault="The flank ends above the depth that the wheel's tip needs.",
    )
