"""A measured feed axis, over the stretch that one job uses."""

import math
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.base.options import JobOptions
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.errors.sizes import ErrorSize
from twin.errors.terms import PERFECT, Term
from twin.machines.axes import AxisCurve
from twin.machines.machine import Machine, MachiningSetup

CURVE = "machine.axes.feed"
REPEATABILITY = "machine.axes.feed_repeatability"
BEYOND_RANGE = "machine.axes.feed_beyond_range"
# An estimate, for what a measurement of the axis does not show.
UNSEEN_UM = 5.0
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
    assumes_perfect: bool = False

    @property
    def overrun_mm(self) -> float:
        """How far it runs beyond the measured targets."""
        return float(np.abs(self._beyond_mm(self._travel_mm())).max().round(6))

    def error_um(self, travel_mm: Floats) -> Floats:
        """How far the slide is ahead of its target, at travels from the middle.

        Beyond the measured targets, the curve goes on at its mean slope.
        """
        targets_mm = self.curve.targets_mm
        errors_um = self.curve.forward_um if self.direction == "forward" else self.curve.reverse_um
        place_mm = self.middle_mm + travel_mm
        slope_um_per_mm = (errors_um[-1] - errors_um[0]) / (targets_mm[-1] - targets_mm[0])
        from_middle_um = np.interp(place_mm, targets_mm, errors_um) - np.interp(self.middle_mm, targets_mm, errors_um)
        return from_middle_um + slope_um_per_mm * self._beyond_mm(travel_mm) - self.less_um_per_mm * travel_mm

    def influences_um(self, travel_mm: Floats) -> dict[str, Floats]:
        """The slide's error for a unit of each of `terms`, as one column each."""
        found = {CURVE: self.error_um(travel_mm), REPEATABILITY: travel_mm / self.length_mm}
        if overrun_mm := self.overrun_mm:
            found[BEYOND_RANGE] = self._beyond_mm(travel_mm) / overrun_mm
        return {name: column[:, None] for name, column in found.items()}

    @property
    def terms(self) -> dict[str, Term]:
        """The axis's error terms: its measured curve, its repeatability, and what lies beyond the curve's ends."""
        known = {"measured_at": self.curve.measured_at, "origin": self.curve.origin}
        # Each end of the stretch scatters on its own.
        between_ends = ErrorSize.model_validate(known | {"value": 0, "sd": min(math.sqrt(2) * self.curve.sd_um, 1e6)})
        terms = {
            CURVE: Term(CURVE, "measured", "signed", ErrorSize.model_validate(known | {"value": 1}), "× the curve"),
            REPEATABILITY: Term(REPEATABILITY, "measured", "signed", between_ends, "µm", varies_per="part"),
        }
        if self.curve.runs == 1 and not self.curve.sd_um:
            unseen = self._unseen(REPEATABILITY, UNSEEN_UM, "an estimate, since one run does not show it")
            terms[REPEATABILITY] = replace(unseen, varies_per="part")
        if self.overrun_mm:
            targets_mm, errors_um = self.curve.targets_mm, self.curve.forward_um
            wander_um = np.ptp(errors_um - np.polyval(np.polyfit(targets_mm, errors_um, 1), targets_mm))
            largest_um = min(max(round(float(wander_um), 1), UNSEEN_UM), 1e6)
            terms[BEYOND_RANGE] = self._unseen(BEYOND_RANGE, largest_um, "an estimate from the measured part")
        return terms

    def without_trend(self) -> "Stretch":
        """The same stretch, less its least-squares slope."""
        travel_mm = self._travel_mm()
        return replace(self, less_um_per_mm=float(np.polyfit(travel_mm, self.error_um(travel_mm), 1)[0]))

    def range_um(self) -> float:
        return float(np.ptp(self.error_um(self._travel_mm())))

    def _unseen(self, name: str, largest_um: float, origin: str) -> Term:
        if self.assumes_perfect:
            return Term(name, "assumed", "signed", ErrorSize(value=0), "µm", estimate=PERFECT)
        return Term(name, "assumed", "signed", ErrorSize(min=-largest_um, max=largest_um), "µm", estimate=origin)

    def _beyond_mm(self, travel_mm: Floats) -> Floats:
        place_mm = self.middle_mm + travel_mm
        return place_mm - np.clip(place_mm, self.curve.targets_mm[0], self.curve.targets_mm[-1])

    def _travel_mm(self) -> Floats:
        return np.linspace(-0.5, 0.5, STRETCH_POINTS) * self.length_mm


def feed_stretch(
    machine: Machine, setup: MachiningSetup, length_mm: float, options: JobOptions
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
    worst = replace(max(stretches, key=Stretch.range_um), assumes_perfect=options.assume == "perfect")
    taken = {"axis_position_mm": f"{worst.middle_mm:.4g} mm", "axis_direction": worst.direction}
    assumptions = [
        Assumption(field=f"setup.{name}", text=f"Not given; taken as {value}, the worst for the feed axis's curve.")
        for name, value in taken.items()
        if getattr(setup, name) is None
    ]
    beyond = (
        f"The job runs {round(worst.overrun_mm, 1):g} mm beyond the feed axis's measured range, "
        "where its error is estimated."
    )
    return worst, assumptions, [beyond] if worst.overrun_mm else []
