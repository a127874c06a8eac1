"""What a hob does to the gear's tips: relief, chamfer and topping, and the hob that the drawing calls for."""

from math import atan, cos, degrees, radians, sin, sqrt, tan

from twin.base.remarks import Advice, Assumption
from twin.base.units import UM_PER_MM
from twin.inspection.characteristics import TOPPING
from twin.parts.gear.profile import Profile
from twin.parts.gear.tip import pointed_tip, topping_limit
from twin.processes.hobbing.tooth.setting import Setting
from twin.tolerances.limits import Fixed, by_name

# In modules.
LEAST_USUAL_CLEARANCE_FACTOR = 0.1
# It gives the usual 45° flank on a 20° hob.
CHAMFER_ADDED_RAD = radians(25)


def fixed_characteristics(setting: Setting, profile: Profile) -> dict[str, Fixed]:
    fixed = [pointed_tip(setting.finished, profile.top_radius_mm)]
    fixed += profile.characteristics(_relief_advice(setting, profile), _chamfer_advice(setting, profile))
    return by_name(*fixed, *_topping(setting))


def _topping(setting: Setting) -> list[Fixed]:
    """Of a drawn tip. A hob whose dedendum is not given is taken to have one as long as its addendum."""
    tool, gear = setting.job.tool, setting.cut.gear
    if not setting.job.part.tip_diameter_mm:
        return []
    limit = topping_limit(setting.finished.module_mm)
    if tool.dedendum_factor:
        topped_mm = _topped_mm(setting)
        text = f"Use a hob whose teeth are at least {topped_mm:.2f} mm deeper."
        fault = f"The hob's root cuts the tips down to a diameter of {2 * setting.finished.tip_radius_mm:.3f} mm."
        return [Fixed(TOPPING, topped_mm, limit, advice=[Advice(field="tool.dedendum_factor", text=text)], fault=fault)]
    # From the drawn datum: every hob has room for the little more depth that thins the teeth.
    drawn = setting.job.part.gear()
    topped_mm = round(drawn.tip_radius_mm - drawn.datum_radius_mm - setting.hob.addendum_mm, 6)
    if tool.addendum_factor is None or topped_mm <= (limit.upper or 0):
        return []
    depth_mm = gear.tip_radius_mm - setting.cut.root_radius_mm
    text = f"Give the hob's dedendum. Its teeth must be at least {depth_mm:.2f} mm deep in all."
    fault = "The teeth stand higher above the datum than this hob cuts below it, so its root is likely to top them."
    advice = [Advice(field="tool.dedendum_factor", text=text)]
    return [Fixed(TOPPING, topped_mm, limit, advice=advice, basis="assumed", fault=fault)]


def _topped_mm(setting: Setting) -> float:
    return round(setting.job.part.gear().tip_radius_mm - setting.finished.tip_radius_mm, 6)


def assumptions(setting: Setting) -> list[Assumption]:
    if setting.job.part.tip_diameter_mm:
        return []
    why = "as the hob's root tops the blank" if _topped_mm(setting) else "one module above the shifted datum"
    text = f"The tip diameter is taken as {2 * setting.finished.tip_radius_mm:.3f} mm, {why}."
    return [Assumption(field="part.tip_diameter_mm", text=text)]


def stub_hob_warnings(setting: Setting) -> list[str]:
    """For teeth that are nearly as tall above the datum as the hob cuts below it."""
    part, tool, tip_mm = setting.job.part, setting.job.tool, setting.finished.tip_radius_mm
    datum_mm, root_mm = part.gear().datum_radius_mm, setting.cut.root_radius_mm
    warnings = []
    if tool.dedendum_factor is None and tip_mm - root_mm > 2 * setting.hob.addendum_mm + 1e-6:
        warnings.append(
            f"The teeth are {tip_mm - root_mm:.3f} mm deep, more than twice the hob's addendum, so its root may top "
            "the blank. Give the hob's dedendum and the tip diameter to have that judged."
        )
    clearance_mm = (datum_mm - root_mm) - (tip_mm - datum_mm)
    if (
        not part.tip_diameter_mm
        and not part.mate
        and clearance_mm < LEAST_USUAL_CLEARANCE_FACTOR * part.module_mm - 1e-6
    ):
        warnings.append(
            "This hob cuts too shallow a root to clear a mate whose teeth are as tall as these are assumed to be. "
            "If they are stub teeth, give the tip diameter; give the mate to have the clearance judged."
        )
    return warnings


def _ramp_height_mm(setting: Setting, radius_mm: float, extra_mm: float, added_rad: float) -> float:
    """Where a straight rack's ramp must begin, from its tip, to leave `extra_mm` on the involute at this radius."""
    gear = setting.cut.gear
    main_rad, pitch_mm = gear.normal_pressure_angle_rad, gear.radius_mm
    ramp_rad = atan(tan(main_rad + added_rad) / cos(gear.helix_angle_rad))
    # The ramp's point at the height h above the pitch line cuts at R² = (r + h)² + h² cot² α.
    height_mm = sin(ramp_rad) * (
        sqrt(max(radius_mm**2 - (pitch_mm * cos(ramp_rad)) ** 2, 0)) - pitch_mm * sin(ramp_rad)
    )
    sideways_mm = height_mm / tan(ramp_rad)
    angle_rad = gear.half_angle_rad(radius_mm) + extra_mm / gear.base_radius_mm
    along_mm = pitch_mm * (angle_rad - atan(sideways_mm / (pitch_mm + height_mm))) + sideways_mm
    main_mm = gear.transverse_thickness_mm / 2 - height_mm * tan(gear.transverse_pressure_angle_rad)
    run_mm = (main_mm - along_mm) / (tan(ramp_rad) - tan(gear.transverse_pressure_angle_rad))
    return height_mm - run_mm + pitch_mm - setting.cut.root_radius_mm


def _ramp_advice(setting: Setting, field: str, kind: str, height_mm: float, added_rad: float) -> list[Advice]:
    ramp = {
        "height_mm": round(height_mm, 3),
        "pressure_angle_deg": round(degrees(setting.cut.gear.normal_pressure_angle_rad + added_rad), 2),
    }
    text = (
        f"Use a hob with {kind} of {ramp['pressure_angle_deg']:g}° that begins {ramp['height_mm']:g} mm from its tip."
    )
    return [Advice(field=field, text=text, changes={field: ramp})]


def _relief_advice(setting: Setting, profile: Profile) -> list[Advice]:
    band, gear = profile.drawn.tip_relief_um, setting.cut.gear
    if not band or not band.middle:
        return [Advice(field="tool.relief_ramp", text="Use a hob with less of a relief ramp, or none.")]
    end_mm, amount_mm = gear.radius_at_roll_mm(profile.cut_end_roll_mm), band.middle / UM_PER_MM
    start_mm = (profile.drawn.tip_relief_start_diameter_mm or 2 * end_mm - gear.module_mm) / 2
    # A rack's height is roll length times sin αt. For each unit, a ramp steeper by δ gains δ / cos αn on the flank.
    rise_mm = max(profile.cut_end_roll_mm - gear.roll_mm(start_mm), 0.1 * gear.module_mm) * sin(
        gear.transverse_pressure_angle_rad
    )
    added_rad = amount_mm * cos(gear.base_helix_angle_rad) * cos(gear.normal_pressure_angle_rad) / rise_mm
    added_rad = min(max(radians(round(degrees(added_rad), 2)), radians(0.01)), CHAMFER_ADDED_RAD)
    height_mm = _ramp_height_mm(setting, end_mm, -amount_mm, added_rad)
    return _ramp_advice(setting, "tool.relief_ramp", "a relief ramp", height_mm, added_rad)


def _chamfer_advice(setting: Setting, profile: Profile) -> list[Advice]:
    band, gear = profile.drawn.tip_chamfer_mm, setting.finished
    if not band or not band.middle:
        return [Advice(field="tool.semi_topping", text="Use a hob that chamfers less, or not at all.")]
    start_mm = max(gear.tip_radius_mm - band.middle, gear.base_radius_mm)
    extra_mm = -setting.stock_mm / cos(gear.base_helix_angle_rad)
    height_mm = _ramp_height_mm(setting, start_mm, extra_mm, CHAMFER_ADDED_RAD)
    return _ramp_advice(setting, "tool.semi_topping", "a semi-topping flank", height_mm, CHAMFER_ADDED_RAD)
