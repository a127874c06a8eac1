"""The tip of a gear's tooth: whether it is pointed, thin or topped."""

from twin.base.remarks import Advice
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import POINTED_TIP
from twin.tolerances.limits import Fixed, Limit

THIN_TIP_FACTOR = 0.2
MOST_TOPPING_FACTOR = 0.05


def pointed_tip(gear: InvoluteGear, top_radius_mm: float) -> Fixed:
    """`top_radius_mm` is where the flanks meet, with any relief or chamfer, or else the tip."""
    limit = Limit(0.0, "the tooth must reach its tip diameter")
    fault = f"The tooth comes to a point at a diameter of {2 * top_radius_mm:.3f} mm."
    by_chamfer = Advice(field="tool", text=f"{fault} Use a tool that takes less off the tips.")
    advice = _tip_advice(gear) or [by_chamfer]
    return Fixed(POINTED_TIP, abs(gear.tip_radius_mm - top_radius_mm), limit, advice=advice, fault=fault)


def _tip_advice(gear: InvoluteGear) -> list[Advice]:
    change = "raise" if gear.internal else "lower"
    text = (
        f"The tooth comes to a point at a diameter of {2 * gear.pointed_radius_mm:.3f} mm. "
        f"Turn the tip to {blunt_tip_diameter_mm(gear):g} mm, or {change} the profile shift."
    )
    advice = Advice(
        field="part.tip_diameter_mm", text=text, changes={"part.tip_diameter_mm": blunt_tip_diameter_mm(gear)}
    )
    return [advice] if gear.top_radius_mm != gear.tip_radius_mm else []


def blunt_tip_diameter_mm(gear: InvoluteGear) -> float:
    return round(2 * (gear.pointed_radius_mm - gear.sense * THIN_TIP_FACTOR * gear.module_mm), 2)


def topping_limit(module_mm: float) -> Limit:
    return Limit(round(MOST_TOPPING_FACTOR * module_mm, 4), f"default of {MOST_TOPPING_FACTOR} module")


def tip_warnings(thickness_mm: float, module_mm: float) -> list[str]:
    if not 0 < thickness_mm < THIN_TIP_FACTOR * module_mm:
        return []
    return [f"The tip is only {thickness_mm:.3f} mm thick, under {THIN_TIP_FACTOR} modules, and may chip."]
