"""A measured feed axis, over the stretch that one job uses."""

import math
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.machines.axes import AxisCurve
from twin.machines.machine import Machine, MachiningSetup

CURVE = "machine.axes.feed"
REPEATABILITY = "machine.axes.feed_repeatability"
STRETCHES_TRIED = 101
STRETCH_POINTS = 41


@dataclass(frozen=True)
class Stretch:
    """The part of a measured axis that a job travels, in one direction."""

    curve: AxisCurve
    direction: str
    middle_mm: float
    length_mm: float
    less_um_per_mm: float = 0.0

    def error_um(self, travel_mm: Floats) -> Floats:
        """How far the slide is ahead of its target, at travels from the middle.

        Beyond the measured targets, the curve goes on at its mean slope.
        """
        targets_mm = self.curve.targets_mm
        errors_um = self.curve.forward_um if self.direction == "forward" else self.curve.reverse_um
        place_mm = self.middle_mm + travel_mm
        beyond_mm = place_mm - np.clip(place_mm, targets_mm[0], targets_mm[-1])
        slope_um_per_mm = (errors_um[-1] - errors_um[0]) / (targets_mm[-1] - targets_mm[0])
        from_middle_um = np.interp(place_mm, targets_mm, errors_um) - np.interp(self.middle_mm, targets_mm, errors_um)
        return from_middle_um + slope_um_per_mm * beyond_mm - self.less_um_per_mm * travel_mm

    def influences_um(self, travel_mm: Floats) -> dict[str, Floats]:
        """The slide's error for a unit of each of `terms`, as one column each."""
        return {CURVE: self.error_um(travel_mm)[:, None], REPEATABILITY: travel_mm[:, None] / self.length_mm}

    @property
    def terms(self) -> dict[str, Term]:
        """The axis's two error terms: its measured curve and its repeatability."""
        known = {"measured_at": self.curve.measured_at, "origin": self.curve.origin}
        # Each end of the stretch scatters on its own.
        between_ends = ErrorSize.model_validate(known | {"value": 0, "sd": min(math.sqrt(2) * self.curve.sd_um, 1e6)})
        return {
            CURVE: Term(CURVE, "measured", "signed", ErrorSize.model_validate(known | {"value": 1}), "× the curve"),
            REPEATABILITY: Term(REPEATABILITY, "measured", "signed", between_ends, "µm"),
        }

    def without_trend(self) -> "Stretch":
        """The same stretch, less its least-squares slope."""
        travel_mm = self._travel_mm()
        return replace(self, less_um_per_mm=float(np.polyfit(travel_mm, self.error_um(travel_mm), 1)[0]))

    def range_um(self) -> float:
        return float(np.ptp(self.error_um(self._travel_mm())))

    def _travel_mm(self) -> Floats:
        return np.linspace(-0.5, 0.5, STRETCH_POINTS) * self.length_mm


def feed_stretch(
    machine: Machine, setup: MachiningSetup, length_mm: float
) -> tuple[Stretch | None, list[Assumption], list[str]]:
    """The stretch of the feed axis that a job uses, with assumptions and warnings; None if it is not measured.

    A position or direction that the setup leaves open is taken at its worst.
    """
    curve = machine.axes.get("feed")
    if curve is None:
        return None, [], []
    first_mm, last_mm = curve.targets_mm[0], curve.targets_mm[-1]
    room_mm = max(last_mm - first_mm - length_mm, 0) / 2
    middles_mm = ((first_mm + last_mm) / 2 + np.linspace(-room_mm, room_mm, STRETCHES_TRIED)).tolist()
    if (given_mm := setup.axis_position_mm) is not None:
        if not first_mm <= given_mm <= last_mm:
            message = f"{given_mm:g} mm is outside the feed axis's measured range, {first_mm:g} to {last_mm:g} mm"
            raise InputError("setup.axis_position_mm", message)
        middles_mm = [given_mm]
    directions = [setup.axis_direction] if setup.axis_direction else ["forward", "reverse"]
    stretches = (
        Stretch(curve, direction, middle_mm, length_mm) for direction in directions for middle_mm in middles_mm
    )
    worst = max(stretches, key=Stretch.range_um)
    taken = {"axis_position_mm": f"{worst.middle_mm:.4g} mm", "axis_direction": worst.direction}
    assumptions = [
        Assumption(field=f"setup.{name}", text=f"Not given; taken as {value}, the worst for the feed axis's curve.")
        for name, value in taken.items()
        if getattr(setup, name) is None
    ]
    slack_mm = min(worst.middle_mm - first_mm, last_mm - worst.middle_mm) - length_mm / 2
    warnings = []
    if slack_mm < -1e-6:
        warnings.append(
            f"The job runs {-slack_mm:.3g} mm beyond the feed axis's measured range, where its mean slope is assumed."
        )
    if curve.runs == 1:
        warnings.append("The feed axis was measured in a single run, so its repeatability is unknown and left out.")
    return worst, assumptions, warnings
