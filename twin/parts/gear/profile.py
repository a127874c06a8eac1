"""A cut profile against the drawing's: its tip relief, its chamfer, and what is left as a deviation."""

from dataclasses import dataclass
from functools import cached_property
from math import cos

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Advice
from twin.base.units import UM_PER_MM
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import TIP_CHAMFER, TIP_RELIEF
from twin.parts.gear.drawing import Modifications
from twin.tolerances.limits import Fixed

# In modules: the edge break that a drawing allows without saying so, and the least relief that counts as one.
EDGE_BREAK_FACTOR = 0.1
LEAST_RELIEF_FACTOR = 0.002
NOISE_MM = 1e-7


@dataclass(frozen=True)
class Profile:
    """Extra material on the involute, along the base tangent, at close roll lengths from the form circle to the top."""

    gear: InvoluteGear
    drawn: Modifications
    rolls_mm: Floats
    flank_mm: Floats
    """With any relief, and running on past a chamfer."""
    chamfer_mm: Floats
    """Of the chamfer's own surface, which counts where it is the lower."""
    can_relieve: bool
    """Whether the tool's profile is of a kind that may have a relief in it."""
    stock_mm: float = 0.0
    """Along the normal. Grinding then makes the relief, and leaves less of the chamfer."""

    @cached_property
    def cut_end_roll_mm(self) -> float:
        """Where the chamfer begins, as cut."""
        return self._first_below_zero(self.chamfer_mm - self.flank_mm)

    @cached_property
    def end_roll_mm(self) -> float:
        """Where it begins on the finished tooth."""
        if not self.stock_mm:
            return self.cut_end_roll_mm
        return self._first_below_zero(self.chamfer_mm + self.stock_mm / cos(self.gear.base_helix_angle_rad))

    @property
    def chamfer_height_mm(self) -> float:
        return self.gear.radius_at_roll_mm(self.rolls_mm[-1]) - self.gear.radius_at_roll_mm(self.end_roll_mm)

    @property
    def allowed_chamfer_mm(self) -> float:
        drawn = self.drawn.tip_chamfer_mm
        return drawn.max if drawn else EDGE_BREAK_FACTOR * self.gear.module_mm

    @property
    def evaluation_end_roll_mm(self) -> float:
        """A chamfer that is allowed is left out. The rest of a larger one is a deviation."""
        if self.chamfer_height_mm <= self.allowed_chamfer_mm:
            return self.cut_end_roll_mm
        return self.gear.roll_mm(self.gear.radius_at_roll_mm(self.rolls_mm[-1]) - self.allowed_chamfer_mm)

    @property
    def relief_is_drawn(self) -> bool:
        return bool(self.drawn.tip_relief_um or self.drawn.tip_relief_start_diameter_mm)

    @cached_property
    def relief_mm(self) -> float:
        """How far the flank's upper end lies behind the involute through its unrelieved part."""
        return self._level_mm - float(np.interp(self.cut_end_roll_mm, self.rolls_mm, self.flank_mm))

    @property
    def has_relief(self) -> bool:
        return self.can_relieve and self.relief_mm > LEAST_RELIEF_FACTOR * self.gear.module_mm

    @cached_property
    def relief_start_roll_mm(self) -> float:
        """Where a straight relief would begin that has the same depth at the end and half-way."""
        half_way_mm = self._first_below_zero(self.flank_mm - self._level_mm + self.relief_mm / 2)
        return max(2 * half_way_mm - self.cut_end_roll_mm, float(self.rolls_mm[0]))

    @property
    def has_undrawn_relief(self) -> bool:
        return self.has_relief and not self.relief_is_drawn and not self.stock_mm

    @property
    def active_end_roll_mm(self) -> float:
        return min(self.relief_start_roll_mm, self.end_roll_mm) if self.has_undrawn_relief else self.end_roll_mm

    @property
    def top_radius_mm(self) -> float:
        """The tip, or where the two sides of the finished tooth meet below it."""
        gear = self.gear
        if self._half_angles_rad[-1] >= 0:
            return gear.top_radius_mm
        meeting_mm = gear.radius_at_roll_mm(self._first_below_zero(gear.base_radius_mm * self._half_angles_rad))
        return meeting_mm if self._is_modified else gear.top_radius_mm

    @property
    def tip_thickness_mm(self) -> float:
        """Of the finished tooth's land, square to the helix."""
        gear = self.gear
        full_mm = gear.normal_thickness_mm(gear.tip_radius_mm)
        if not (full_mm and self._is_modified):
            return full_mm
        return full_mm * max(float(self._half_angles_rad[-1]), 0) / gear.half_angle_rad(gear.tip_radius_mm)

    @property
    def _is_modified(self) -> bool:
        return self.has_relief or self.chamfer_height_mm > 0

    @cached_property
    def _half_angles_rad(self) -> Floats:
        gear, cut_mm = self.gear, np.minimum(self.flank_mm, self.chamfer_mm)
        if self.stock_mm:
            cut_mm = np.minimum(cut_mm + self.stock_mm / cos(gear.base_helix_angle_rad), 0)
        return gear.half_angles_rad(np.hypot(gear.base_radius_mm, self.rolls_mm)) + cut_mm / gear.base_radius_mm

    @cached_property
    def deviation_mm(self) -> Floats:
        """From the design flank, whose relief is straight, and of the allowed amount nearest to the one that is cut."""
        cut_mm = np.minimum(self.flank_mm, self.chamfer_mm)
        if self.stock_mm or not self.relief_is_drawn:
            return cut_mm
        band, amount_mm = self.drawn.tip_relief_um, max(self.relief_mm, 0)
        if band:
            amount_mm = min(max(amount_mm, band.min / UM_PER_MM), band.max / UM_PER_MM)
        start_mm = self._drawn_start_roll_mm
        if start_mm is None:
            start_mm = max(self.relief_start_roll_mm if self.has_relief else 0, self._middle_roll_mm)
        length_mm = max(self.cut_end_roll_mm - start_mm, NOISE_MM)
        return cut_mm + amount_mm * np.clip((self.rolls_mm - start_mm) / length_mm, 0, 1)

    def characteristics(self, relief_advice: list[Advice], chamfer_advice: list[Advice]) -> list[Fixed]:
        """Those that the drawing limits or the tool cuts."""
        fixed = []
        if not self.stock_mm and (self.drawn.tip_relief_um or self.has_relief):
            fault = (
                "This tool cuts another relief than the drawing's."
                if self.has_relief
                else "This tool cuts no tip relief."
            )
            fixed.append(
                Fixed(TIP_RELIEF, round(UM_PER_MM * self.relief_mm, 3) + 0.0, advice=relief_advice, fault=fault)
            )
        if self.drawn.tip_chamfer_mm or self.chamfer_height_mm:
            fault = (
                "This tool cuts another chamfer than the drawing's."
                if self.chamfer_height_mm
                else "This tool leaves no chamfer."
            )
            fixed.append(Fixed(TIP_CHAMFER, self.chamfer_height_mm, advice=chamfer_advice, fault=fault))
        return fixed

    def warnings(self) -> list[str]:
        warnings = []
        if self.has_undrawn_relief:
            warnings.append(
                f"The tool relieves the tips by {UM_PER_MM * self.relief_mm:.1f} µm, which the drawing does not ask "
                "for. That counts as a profile deviation, and shortens the active flank."
            )
        if self.chamfer_height_mm and not self.drawn.tip_chamfer_mm:
            warnings.append(
                f"The tool chamfers the tips by {self.chamfer_height_mm:.3f} mm, which the drawing does not ask "
                f"for. That shortens the active flank, and what exceeds {self.allowed_chamfer_mm:.3f} mm is a profile "
                "deviation."
            )
        return warnings

    @cached_property
    def _drawn_start_roll_mm(self) -> float | None:
        gear, diameter_mm = self.gear, self.drawn.tip_relief_start_diameter_mm
        if diameter_mm is None:
            return None
        if not gear.base_radius_mm < diameter_mm / 2 < gear.tip_radius_mm:
            raise InputError(
                "part.modifications.tip_relief_start_diameter_mm",
                f"{diameter_mm:g} mm is not on the involute, which runs from the base diameter, "
                f"{2 * gear.base_radius_mm:.3f} mm, to the tip at {2 * gear.tip_radius_mm:.3f} mm",
            )
        return gear.roll_mm(diameter_mm / 2)

    @property
    def _middle_roll_mm(self) -> float:
        return float(self.rolls_mm[0] + self.cut_end_roll_mm) / 2

    @cached_property
    def _level_mm(self) -> float:
        below = np.searchsorted(self.rolls_mm, self._drawn_start_roll_mm or self._middle_roll_mm)
        return float(np.median(self.flank_mm[: below + 1]))

    def _first_below_zero(self, values_mm: Floats) -> float:
        """The roll length from which they stay below zero, or the last one."""
        above = np.flatnonzero(values_mm >= -NOISE_MM)
        if not len(above):
            return float(self.rolls_mm[0])
        pair = slice(above[-1], above[-1] + 2)
        return float(np.interp(0, -values_mm[pair], self.rolls_mm[pair]))
