"""The settings to change for the next piece of a hobbed gear."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from twin.base.units import RAD_PER_ARCMIN, UM_PER_MM
from twin.inspection.characteristics import HELIX_SLOPE, THICKNESS
from twin.inspection.flanks import LEFT, RIGHT
from twin.inspection.report import Report
from twin.inspection.traces import Trace
from twin.learning.diagnosis.answer import Correction
from twin.learning.diagnosis.explained import Explained
from twin.learning.figures.thickness import measured_allowance_um
from twin.learning.pieces import Model
from twin.machines.hobber.specs import Hobber
from twin.parts.gear.drawing import CylindricalGear
from twin.parts.part import Part
from twin.verdict.phrases import amount

# A smaller slope, over the face, is not worth a correction.
LEAST_SLOPE_UM = 1.0
LEAST_SLOPE_SD_UM = 0.2
LEAST_DEPTH_UM = 3.0


def depth_correction(model: Model, reports: Sequence[Report]) -> Iterator[Correction]:
    """From the pieces' mean thickness allowance. One unit of depth thins a tooth by 2 tan αn."""
    part = model.job.part
    allowances_um = [um for report in reports if (um := _allowance_um(report, part)) is not None]
    if not (allowances_um and isinstance(part, CylindricalGear) and (drawn_um := part.allowances_um())):
        return
    pressure_rad = math.radians(part.normal_pressure_angle_deg)
    stock_um = 2 * UM_PER_MM * (getattr(model.job.setup, "stock_mm", None) or 0) / math.cos(pressure_rad)
    excess_um, per_depth = float(np.mean(allowances_um)) - drawn_um.middle - stock_um, 2 * math.tan(pressure_rad)
    if abs(depth_um := excess_um / per_depth) < LEAST_DEPTH_UM:
        return
    count = len(allowances_um)
    sd_um = float(np.std(allowances_um, ddof=1)) / math.sqrt(count) / per_depth if count > 1 else None
    way, teeth = ("deeper", "thicker") if depth_um > 0 else ("less deep", "thinner")
    text = (
        f"Set the tool {abs(depth_um) / UM_PER_MM:.3f} mm {way}. The teeth are {amount(abs(excess_um), 'µm')} {teeth} "
        f"than the middle of their tolerance{', with the stock for grinding' * bool(stock_um)}."
    )
    yield Correction(setting="depth", amount=depth_um, sd=sd_um, unit="µm", can_be_set=True, text=text)


def slope_corrections(model: Model, pieces: Sequence[Explained]) -> Iterator[Correction]:
    """Flanks that lean the same way have the wrong helix, and those that lean together a taper. Both must be traced."""
    machine, part = model.job.machine, model.job.part
    slopes = [_steady_slope_um(model, pieces, side) for side in (LEFT, RIGHT)]
    if not (isinstance(machine, Hobber) and isinstance(part, CylindricalGear) and slopes[0] and slopes[1]):
        return
    (left_um, left_sd_um), (right_um, right_sd_um), gear = slopes[0], slopes[1], part.gear()
    lean_um, taper_um, sd_um = (
        (left_um - right_um) / 2,
        (left_um + right_um) / 2,
        math.hypot(left_sd_um, right_sd_um) / 2,
    )
    least_um, pressure_rad = max(LEAST_SLOPE_UM, 2 * sd_um), gear.transverse_pressure_angle_rad
    if abs(lean_um) > least_um:
        # The left flanks face anticlockwise from above, which is the way that a right-hand tooth winds going up.
        rad_per_um = math.cos(gear.helix_angle_rad) ** 2 / (UM_PER_MM * gear.face_width_mm * math.cos(pressure_rad))
        per_um, can_be_set = rad_per_um / RAD_PER_ARCMIN, not machine.chains or "feed" in machine.chains
        change = f"{amount(abs(lean_um) * per_um, 'arcmin')} towards {'left' if lean_um > 0 else 'right'} hand"
        if gear.helix_angle_rad:
            change += f", to {abs(math.degrees(gear.helix_angle_rad - lean_um * rad_per_um)):.4f}°"
        text = f"Change the helix angle by {change}{', with other change gears' * bool(machine.chains)}."
        if not can_be_set:
            text = f"The helix needs {change}. This machine has no setting for it: have the slide aligned."
        text += f" Both flanks lean by {amount(abs(lean_um), 'µm')} over the face."
        yield Correction(
            setting="helix",
            amount=-lean_um * per_um,
            sd=sd_um * per_um,
            unit="arcmin",
            can_be_set=can_be_set,
            text=text,
        )
    if abs(taper_um) > least_um:
        per_um, can_be_set = (
            1 / math.sin(pressure_rad),
            machine.can_crown or (machine.can_crown is None and not machine.chains),
        )
        thick, thin = ("upper", "lower") if taper_um > 0 else ("lower", "upper")
        change = f"{amount(abs(taper_um) * per_um, 'µm')} deeper at the {thick} face than at the {thin}"
        text = f"Set a taper, with the hob {change}."
        if not can_be_set:
            text = f"The hob should cut {change}. This machine has no setting for it: align the slide or the tailstock."
        text += f" The teeth are thicker at the {thick} face."
        yield Correction(
            setting="taper", amount=taper_um * per_um, sd=sd_um * per_um, unit="µm", can_be_set=can_be_set, text=text
        )


def _allowance_um(report: Report, part: Part) -> float | None:
    if report.thickness and not report.of_another_gear:
        return measured_allowance_um(report.thickness, part)
    typed_um = [each.value_um for each in report.figures if each.characteristic == THICKNESS.name]
    return float(np.mean(typed_um)) if typed_um else None


def _steady_slope_um(model: Model, pieces: Sequence[Explained], side: int) -> tuple[float, float] | None:
    """The helix slope of this flank that the next piece will have too, whatever its cause, and its sd."""
    means_um, doubts_um = [], []
    for piece in pieces:
        traces = [each for each in piece.gauges if isinstance(each, Trace) and each.kind == "helix"]
        if not (traces := [each for each in traces if each.points.side == side]):
            continue
        fit, rows = piece.fit, piece.fit.evidence.rows
        steady = [name for name in rows if model.terms[name].nature in ("signed", "magnitude")]
        steady_um = piece.sum_um([*steady, *fit.linear.computed_um]) + piece.leftover_um
        columns_um = np.column_stack([steady_um, *fit.linear.influences_um.values()])
        slopes_um = np.mean([each.figures_um(columns_um)[HELIX_SLOPE] for each in traces], axis=0)
        for name in steady:
            slopes_um[1:][rows[name]] = 0
        means_um.append(slopes_um[0])
        # What the waves may hide of it, as a tilted blank does where only one tooth is traced.
        doubts_um.append(math.sqrt(abs(slopes_um[1:] @ piece.covariance @ slopes_um[1:]) + LEAST_SLOPE_SD_UM**2))
    if not means_um:
        return None
    scatter_um = max(float(np.mean(doubts_um)), float(np.std(means_um, ddof=1)) if len(means_um) > 1 else 0)
    return float(np.mean(means_um)), scatter_um / math.sqrt(len(means_um))
