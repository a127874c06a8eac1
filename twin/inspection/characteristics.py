"""The characteristics that can be judged, each declared once. Forms, imports, charts and results derive from these."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Characteristic:
    """A figure of a part that can be held against a limit."""

    name: str
    meaning: str
    symbols: tuple[str, ...] = ()
    """As checkers and drawings print them, the usual one first. Their case matters: Fp is not fp."""
    unit: str = "µm"
    limited: Literal["above", "below", "both"] = "above"
    """Whether it has an upper limit, a lower limit or both."""
    is_reported: bool = False
    """Whether an inspection report can give it, as its name with `_um`."""


def _reported(name: str, meaning: str, *symbols: str) -> Characteristic:
    return Characteristic(name, meaning, symbols, is_reported=True)


SINGLE_PITCH = _reported("single_pitch", "The largest error of one pitch.", "fp", "fpt")
ADJACENT_PITCH = _reported("adjacent_pitch", "The largest difference between two neighbouring pitches.", "fu")
TOTAL_PITCH = _reported("total_pitch", "The range of the flanks' position errors round the gear.", "Fp")
RUNOUT = _reported("runout", "The range of the radial positions of a ball in each gap.", "Fr")
PROFILE_TOTAL = _reported("profile_total", "The range of a profile trace.", "Fα", "Fa", "Ff")
PROFILE_FORM = _reported("profile_form", "The range of a profile trace about its mean line.", "ffα", "ffa", "ff")
PROFILE_SLOPE = _reported("profile_slope", "The rise of a profile trace's mean line.", "fHα", "fHa")
HELIX_TOTAL = _reported("helix_total", "The range of a helix trace.", "Fβ", "Fb", "Fß")
HELIX_FORM = _reported("helix_form", "The range of a helix trace about its mean line.", "ffβ", "ffb", "ffß", "fβf")
HELIX_SLOPE = _reported("helix_slope", "The rise of a helix trace's mean line over the face.", "fHβ", "fHb", "fHß")
RADIAL_COMPOSITE_TOTAL = _reported(
    "radial_composite_total", "The range of the centre distance in a double-flank roll test.", "Fi″", 'Fi"', "Fi''"
)
RADIAL_COMPOSITE_TOOTH = _reported(
    "radial_composite_tooth", "The largest such range within one pitch.", "fi″", 'fi"', "fi''"
)
SPAN_VARIATION = _reported("span_variation", "The range of the span round the gear.", "Rw", "Fvw")
THICKNESS_VARIATION = _reported("thickness_variation", "The range of the tooth thickness round the gear.", "Rs")
AXIAL_PITCH = _reported("axial_pitch", "The largest error of one pitch along a worm's axis.", "fpx")
LEAD = _reported("lead", "The range of a worm flank's axial error over the threaded length.")
UNDERCUT = _reported("undercut", "The height of flank that the tool's tip cuts away at the root.")

THICKNESS = Characteristic("thickness", "The mean allowance of the teeth, in the normal section.", limited="both")
ROOT_DIAMETER = Characteristic("root_diameter", "The diameter of the root circle.", unit="mm", limited="both")
CROWNING = Characteristic("crowning", "How far mid-face stands proud of the two faces.", limited="both")
TWIST = Characteristic("twist", "The difference between the profile slopes at the two faces.", ("Sα",))
TIP_RELIEF = Characteristic("tip_relief", "How far the tip lies behind the involute.", limited="both")
TIP_CHAMFER = Characteristic("tip_chamfer", "The radial height of the tip's chamfer.", unit="mm", limited="both")
STOCK_LEFT = Characteristic("stock_left", "The stock for grinding at the lowest point of any flank.", limited="below")
GRINDING_NOTCH = Characteristic("grinding_notch", "The step that grinding leaves above the fillet.")

FORM_DIAMETER = Characteristic("form_diameter", "The diameter at which the true involute starts.", ("dFf",), "mm")
POINTED_TIP = Characteristic("pointed_tip", "The height that a pointed tooth lacks of its tip circle.", unit="mm")
TOPPING = Characteristic("topping", "The height that the tool's root cuts off the blank.", unit="mm")
INVOLUTE_INTERFERENCE = Characteristic(
    "involute_interference", "The height of flank at the tip that a shaper cutter's root takes."
)
TROCHOID_INTERFERENCE = Characteristic(
    "trochoid_interference", "How much a shaper cutter takes off a ring's tips as it rolls out of the gap."
)
TRIMMING = Characteristic("trimming", "How much a shaper cutter takes off a ring's tips as it is fed in.")
STROKE = Characteristic("stroke", "The shaper's stroke: the face and the overrun at both ends.", unit="mm")
FLANK_LOST = Characteristic("flank_lost", "The share of the working height that a protuberance takes.", unit="%")
SHOULDER_CLEARANCE = Characteristic(
    "shoulder_clearance", "The room between the tool and a shoulder.", unit="mm", limited="below"
)
MATE_INTERFERENCE = Characteristic("mate_interference", "How deep the mate's tip runs into the fillet.")
BACKLASH = Characteristic("backlash", "The normal backlash between the thickest allowed teeth.", limited="below")
CONTACT_RATIO = Characteristic("contact_ratio", "The total contact ratio with the mate.", unit="", limited="below")
ROOT_CLEARANCE = Characteristic(
    "root_clearance", "The room between the root and the mate's tip.", unit="mm", limited="below"
)
TIP_CLEARANCE = Characteristic(
    "tip_clearance", "The room between the tip and the mate's root.", unit="mm", limited="below"
)

TOOL_WEAR = Characteristic("tool_wear", "The width of the tool's wear land, where the tool may be past use.")

HELIX_GEARING = Characteristic("helix_gearing", "The helix slope left by gearing that the machine does not describe.")
CHANGE_GEAR_FIT = Characteristic("change_gear_fit", "The named sets of change gears that cannot be mounted.", unit="")
CHANGE_GEAR_STOCK = Characteristic("change_gear_stock", "The named change gears that are not at hand.", unit="")

FLANK_FORM = Characteristic("flank_form", "How far the nearest straight edge misses a worm's curved flank.")
CENTRE_DISTANCE = Characteristic("centre_distance", "How far a worm wheel is cut off its centre distance.")
MID_PLANE = Characteristic("mid_plane", "How far a worm wheel is cut off its mid-plane.")
SHAFT_ANGLE = Characteristic("shaft_angle", "How far a worm wheel is cut off its shaft angle, over its face.")
CRADLE_ROLL = Characteristic("cradle_roll", "The cradle's roll that finishes a bevel gear's flanks.", unit="deg")

ROLLER_LEAD = Characteristic("roller_lead", "How far the rollers' lead angle is from one that stays put.", unit="deg")
STATIC_LOAD = Characteristic("static_load", "A roller screw's load, against its static capacity.", unit="N")
CONTACT_LOAD = Characteristic("contact_load", "A roller screw's load, against that at the allowed stress.", unit="N")
CONTACT_OVERHANG = Characteristic("contact_overhang", "How far a roller's contact runs over a crest.", unit="mm")
FEED_LOAD = Characteristic("feed_load", "The load on the machine's feed screw.", unit="N")
FEED_OVERHANG = Characteristic("feed_overhang", "How far a feed screw's contact runs over a crest.", unit="mm")

PITCH = (SINGLE_PITCH, TOTAL_PITCH, RUNOUT)
COMPOSITE = (RADIAL_COMPOSITE_TOTAL, RADIAL_COMPOSITE_TOOTH, SPAN_VARIATION, THICKNESS_VARIATION)
PROFILE = (PROFILE_TOTAL, PROFILE_FORM, PROFILE_SLOPE)
HELIX = (HELIX_TOTAL, HELIX_FORM, HELIX_SLOPE)

BUILT_IN = tuple(each for each in list(globals().values()) if isinstance(each, Characteristic))
"""All of the above, in their order."""
