"""From a job's hob to its thread, as sharpening has left it."""

from dataclasses import dataclass
from math import asin, cos, degrees, radians, sin, tan

from twin.base.models import join_fields
from twin.base.problems import Fault, InputError
from twin.base.remarks import Assumption
from twin.geometry.gear import InvoluteGear
from twin.geometry.helicoid import Helicoid, Screw
from twin.geometry.hob.thread import HobThread
from twin.geometry.hob.tooth import TipFlank, ToothError, full_corner_radius_mm, protuberance
from twin.machines.hob.ramps import split_ramps
from twin.machines.hob.specs import Hob
from twin.parts.flank_forms import USUAL_DISC_MODULES

ASSUMED_ADDENDUM_FACTOR = 1.25
ASSUMED_CORNER_RADIUS_FACTOR = 0.2
ASSUMED_TIP_CLEARANCE_DEG = 10
STEEPEST_LEAD_ANGLE_DEG = 45
# A full-radius tip is drawn for a flat rack, with its radius rounded, perhaps upwards.
CORNER_ROUNDING_FACTOR = 0.005
SPARE_DEPTH_FACTOR = 0.05


@dataclass(frozen=True)
class HobShape:
    """A hob's sizes, as sharpened."""

    thread: HobThread
    tip_clearance_rad: float

    @property
    def tip_radius_mm(self) -> float:
        """Half the tip diameter."""
        return self.thread.tip_radius_mm

    @property
    def radius_mm(self) -> float:
        """The reference radius."""
        return self.thread.screw.reference_radius_mm

    @property
    def addendum_mm(self) -> float:
        return self.thread.addendum_mm

    @property
    def corner_radius_mm(self) -> float:
        return self.thread.corner_radius_mm

    @property
    def lead_angle_rad(self) -> float:
        """Positive for either hand."""
        return self.thread.screw.lead_angle_rad


def hob_shape(hob: Hob, gear: InvoluteGear) -> HobShape:
    """The shape of the hob that cuts this gear. Raises `InputError` for a tooth that cannot be made.

    Sharpening moves the radially relieved tooth inwards by the amount ground back · tan(tip clearance).
    """
    module_mm = gear.module_mm
    addendum_mm = (hob.addendum_factor or ASSUMED_ADDENDUM_FACTOR) * module_mm
    dedendum_mm = max(gear.tip_radius_mm - gear.datum_radius_mm, module_mm) + SPARE_DEPTH_FACTOR * module_mm
    unchamfered, ramps = split_ramps(hob, addendum_mm)
    flank = _flank(unchamfered, gear, addendum_mm, dedendum_mm)
    clearance_rad = radians(hob.tip_clearance_deg or ASSUMED_TIP_CLEARANCE_DEG)
    inset_mm = hob.ground_back_mm * tan(clearance_rad)
    _require_some_tooth_left(hob, inset_mm, flank.screw.reference_radius_mm - dedendum_mm)
    corner_mm = _corner_radius_mm(hob, gear, flank, addendum_mm)
    try:
        tip_flank = _tip_flank(hob, flank, corner_mm)
        thread = HobThread(flank, addendum_mm, dedendum_mm, corner_mm, tip_flank, inset_mm, ramps)
        _ = thread.pieces
    except ToothError as error:
        raise unfit_tooth(hob, error) from error
    return HobShape(thread, clearance_rad)


def unfit_tooth(hob: Hob, error: ToothError) -> InputError:
    field = "protuberance" if hob.protuberance else "auxiliary_flank" if hob.auxiliary_flank else "flank"
    return InputError(f"tool.{field}", f"the hob's tooth cannot work: {error}")


def _flank(hob: Hob, gear: InvoluteGear, addendum_mm: float, dedendum_mm: float) -> Helicoid:
    """The new hob's flank. Its lead angle follows from sin γ = starts · mn / d."""
    radius_mm = hob.tip_diameter_mm / 2 - addendum_mm
    if radius_mm <= dedendum_mm:
        raise InputError(
            "tool.tip_diameter_mm",
            f"a hob of {hob.tip_diameter_mm:g} mm is too small for teeth {addendum_mm + dedendum_mm:.3f} mm deep: "
            "it would have no core",
        )
    lead_sine = hob.starts * gear.module_mm / (2 * radius_mm)
    if lead_sine > sin(radians(STEEPEST_LEAD_ANGLE_DEG)):
        raise InputError(
            "tool.starts",
            f"a hob of {hob.tip_diameter_mm:g} mm is too small for {hob.starts} starts of module {gear.module_mm:g}: "
            f"its lead angle would be over {STEEPEST_LEAD_ANGLE_DEG}°",
        )
    screw = Screw(radius_mm, gear.module_mm / cos(asin(lead_sine)), hob.starts)
    try:
        flank = hob.helicoid(screw, gear.normal_pressure_angle_rad, groove_depth_mm=addendum_mm, straight_in="thread")
    except InputError as error:
        raise InputError.of([Fault(join_fields("tool", item.field), item.message) for item in error.faults]) from error
    if flank.greatest_radius_mm < hob.tip_diameter_mm / 2:
        raise InputError(
            "tool.axial_profile_mm" if hob.axial_profile_mm else "tool.flank",
            f"the flank ends at a radius of {flank.greatest_radius_mm:.3f} mm, below the hob's tip",
        )
    return flank


def _require_some_tooth_left(hob: Hob, inset_mm: float, core_radius_mm: float) -> None:
    gash_pitch_mm = hob.ground_away_at_mm
    if hob.ground_back_mm >= gash_pitch_mm or inset_mm >= core_radius_mm:
        raise InputError(
            "tool.ground_back_mm",
            f"{hob.ground_back_mm:g} mm would leave no tooth, or no core: "
            f"the cutting faces are {gash_pitch_mm:.1f} mm apart, and the core's radius is {core_radius_mm:.1f} mm",
        )


def _corner_radius_mm(hob: Hob, gear: InvoluteGear, flank: Helicoid, addendum_mm: float) -> float:
    """The stated or assumed corner radius, at most that of a fully round tip."""
    module_mm, tip_mm = gear.module_mm, hob.tip_diameter_mm / 2
    half_land_mm = float(flank.section(tip_mm).half_thickness_mm) * cos(flank.screw.lead_angle_rad)
    if half_land_mm < 0:
        raise InputError(
            "tool.addendum_factor",
            f"at {degrees(flank.normal_pressure_angle_rad):.4g}° the hob's tooth comes to a point short of the "
            f"{'' if hob.addendum_factor else 'assumed '}addendum of {addendum_mm / module_mm:g} modules",
        )
    wanted_mm = ASSUMED_CORNER_RADIUS_FACTOR * module_mm if hob.tip_radius_mm is None else hob.tip_radius_mm
    # A protuberance widens the tip, so there the whole tooth decides.
    if wanted_mm <= half_land_mm or (hob.protuberance and hob.tip_radius_mm):
        return wanted_mm
    largest_mm = full_corner_radius_mm(flank, tip_mm)
    if hob.tip_radius_mm and wanted_mm > largest_mm + CORNER_ROUNDING_FACTOR * module_mm:
        raise InputError(
            "tool.tip_radius_mm",
            f"a corner radius of {hob.tip_radius_mm:g} mm does not fit on the hob's tooth, "
            f"whose tip is fully round at {largest_mm:.4f} mm",
        )
    return min(wanted_mm, largest_mm)


def _tip_flank(hob: Hob, flank: Helicoid, corner_mm: float) -> TipFlank | None:
    if proud := hob.protuberance:
        tip_mm = hob.tip_diameter_mm / 2
        return protuberance(flank, tip_mm, corner_mm, proud.amount_mm, radians(proud.pressure_angle_deg))
    if steep := hob.auxiliary_flank:
        return TipFlank(steep.height_mm, radians(steep.pressure_angle_deg), steep.blend_radius_mm)
    return None


def hob_assumptions(hob: Hob, shape: HobShape) -> list[Assumption]:
    """What was assumed for each of the hob's sizes that the job leaves out."""
    corner_mm = shape.corner_radius_mm
    defaults = {
        "addendum_factor": f"The hob's addendum is taken as {ASSUMED_ADDENDUM_FACTOR} modules.",
        "tip_radius_mm": f"The hob's corner radius is taken as {corner_mm:.3g} mm "
        f"({corner_mm / hob.module_mm:.2g} modules).",
        "tip_clearance_deg": f"The hob's tip clearance angle is taken as {ASSUMED_TIP_CLEARANCE_DEG}°.",
    }
    if hob.flank == "ZK":
        defaults["disc_diameter_mm"] = f"The disc that ground the hob is taken as {USUAL_DISC_MODULES} modules across."
    return [
        Assumption(field=f"tool.{name}", text=text) for name, text in defaults.items() if getattr(hob, name) is None
    ]
