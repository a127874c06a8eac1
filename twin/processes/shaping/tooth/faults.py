"""What a cutter leaves wrong with the nominal tooth: at its root, at its tip, and against its mate."""

from dataclasses import dataclass

from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import (
    CROWNING,
    INVOLUTE_INTERFERENCE,
    TIP_CHAMFER,
    TIP_RELIEF,
    TOPPING,
    TRIMMING,
    TROCHOID_INTERFERENCE,
)
from twin.parts.gear.involute import default_undercut_limit, form_diameter, required_involute, undercut
from twin.parts.gear.mate import Mesh, mesh_with
from twin.parts.gear.running import running_characteristics
from twin.parts.gear.tip import pointed_tip, topping_limit
from twin.processes.shaping.tooth.setting import Setting
from twin.tolerances.limits import Fixed, Limit, by_name


@dataclass(frozen=True)
class Judged:
    setting: Setting
    mesh: Mesh | None
    start_roll_mm: float
    """Where the profile's evaluation starts."""
    fixed: dict[str, Fixed]


def judge_tooth(setting: Setting) -> Judged:
    part, tooth, cut = setting.job.part, setting.tooth, setting.cut
    gear, drawn = cut.gear, part.gear()
    mesh = mesh_with(tooth, drawn, part.mate) if part.mate else None
    required = required_involute(drawn, part, mesh)
    fixed = [
        undercut(gear, cut.form_radius_mm if cut.is_undercut else None, None if gear.internal else required),
        pointed_tip(gear, gear.top_radius_mm),
        *_tip_faults(setting),
        *_unmade_modifications(setting),
    ]
    if required:
        fixed.append(form_diameter(tooth, required))
    if mesh:
        fixed += running_characteristics(part, mesh)
    wanted_mm = required.roll_mm if required else _lowest_likely_contact_mm(drawn)
    inner_mm, outer_mm = sorted((tooth.form_roll_mm, tooth.tip_form_roll_mm))
    start_mm = wanted_mm if inner_mm < wanted_mm < outer_mm else tooth.form_roll_mm
    return Judged(setting, mesh, start_mm, by_name(*fixed))


def _lowest_likely_contact_mm(drawn: InvoluteGear) -> float:
    """A roll length: that of a rack, or in a ring where any pinion's tip ends."""
    if drawn.internal:
        return drawn.roll_mm(drawn.datum_radius_mm + drawn.module_mm)
    return drawn.rack_contact_roll_mm(drawn.module_mm)


def _tip_faults(setting: Setting) -> list[Fixed]:
    cut, gear = setting.cut, setting.cut.gear
    lost_um = UM_PER_MM * abs(gear.top_radius_mm - cut.generated_top_radius_mm)
    topped_mm = setting.cutter_root_mm - gear.sense * (cut.centre_distance_mm - gear.top_radius_mm)
    fixed = [
        Fixed(
            INVOLUTE_INTERFERENCE,
            lost_um,
            default_undercut_limit(gear.module_mm),
            fault=f"The cutter generates the involute only as far as a diameter of "
            f"{2 * cut.generated_top_radius_mm:.3f} mm, and its root spoils the tips beyond that.",
        )
    ]
    if topped_mm > 0 or setting.job.tool.root_diameter_mm:
        fault = f"The cutter's root takes {topped_mm:.2f} mm off the tips."
        fixed.append(Fixed(TOPPING, max(topped_mm, 0), topping_limit(gear.module_mm), fault=fault))
    if not gear.internal:
        return fixed
    limit = Limit(0.0, "the cutter must clear the tips")
    rolling_out = "The cutter's corners cut the ring's tips as they roll out of the gaps."
    fed_in = "The cutter trims the ring's tips as it is fed in."
    return [
        *fixed,
        Fixed(TROCHOID_INTERFERENCE, round(UM_PER_MM * cut.trochoid_overlap_mm, 3), limit, fault=rolling_out),
        Fixed(TRIMMING, round(UM_PER_MM * cut.trimming_mm, 3), limit, fault=fed_in),
    ]


def _unmade_modifications(setting: Setting) -> list[Fixed]:
    """A plain cutter on a straight stroke makes none of them."""
    limited = setting.job.part.limits()
    words = {CROWNING: "crowning", TIP_RELIEF: "tip relief", TIP_CHAMFER: "chamfer"}
    return [
        Fixed(each, 0.0, fault=f"Shaping with this cutter leaves no {what}.")
        for each, what in words.items()
        if each.name in limited
    ]
