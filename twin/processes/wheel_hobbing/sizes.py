"""The sizes of a worm wheel that scatter: tooth thickness, root diameter, and the place that it was cut for."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import RAD_PER_ARCMIN, UM_PER_MM
from twin.errors.terms import Draws, Term
from twin.geometry.worm_wheel.wheel import WormWheel
from twin.inspection.characteristics import (
    CENTRE_DISTANCE,
    MID_PLANE,
    ROOT_DIAMETER,
    SHAFT_ANGLE,
    THICKNESS,
    Characteristic,
)
from twin.inspection.flanks import Figures, Gauge
from twin.inspection.pitch import Runout
from twin.inspection.sizes import MeanThickness, Root
from twin.processes.prediction import Scatter, nominal_sizes
from twin.processes.wheel_hobbing.fit import ASSUMED_TIP_CLEARANCE_DEG
from twin.processes.wheel_hobbing.probing import Probing
from twin.processes.wheel_hobbing.specs import WheelJob
from twin.tolerances.limits import Limit

PLACED_BY = {
    CENTRE_DISTANCE: ("centre_distance_error_um", "depth_um"),
    MID_PLANE: ("hob_height_um",),
    SHAFT_ANGLE: ("hob_swivel_arcmin",),
}
# In tolerance units of ISO 286.
IT9, IT10, IT11 = 40, 64, 100
ORDER_STEP_RAD = 1e-5
# The last rows are one for each of the above, and then the root.
ROOT_ROW = -1

TableWaves = Callable[[Floats], Mapping[str, Floats]]
"""From the table's angle to its error in radians for a unit of each wave, by term name."""


@dataclass(frozen=True)
class Reading:
    """A characteristic that one row holds as it is."""

    characteristic: Characteristic
    row: int

    def figures_um(self, deviations_um: Floats) -> Figures:
        return {self.characteristic: deviations_um[self.row]}


def placing_limits(job: WheelJob, wheel: WormWheel) -> dict[str, Limit]:
    """How far the hob may stand from the worm's place: ±IT10 of the centre distance, an estimate.

    The tolerance unit of ISO 286 is 0.45 ∛a + 0.001 a. An unstated error is far smaller, and is not judged.
    """
    unit_um = 0.45 * wheel.centre_distance_mm ** (1 / 3) + 0.001 * wheel.centre_distance_mm
    least_um, usual_um, most_um = (float(round(units * unit_um)) for units in (IT9, IT10, IT11))
    limit = Limit(usual_um, "an estimate: IT10 of the centre distance", plausible=(least_um, most_um))
    typed = job.part.tolerance.limits if job.part.tolerance else {}
    return {
        each.name: limit
        for each, sources in PLACED_BY.items()
        if each.name in typed or job.setup.errors.keys() & sources
    }


def with_sizes(
    scatter: Scatter, job: WheelJob, probing: Probing, terms: Mapping[str, Term], waves: TableWaves
) -> Scatter:
    """The model with a gauge for each size that is limited. `terms` go by source name."""
    wheel, nominal = probing.probes.wheel, dict[Characteristic, float]()
    placed = placing_limits(job, wheel)
    rows = enumerate(PLACED_BY, start=ROOT_ROW - len(PLACED_BY))
    gauges: list[Gauge] = [Reading(each, row) for row, each in rows if each.name in placed]
    if allowances_um := job.part.pin_gauge().allowances_um():
        ball = next(gauge for gauge in scatter.gauges if isinstance(gauge, Runout))
        arc_per_normal = probing.arc_per_normal * 2 * wheel.pitch_radius_mm / probing.pitch_diameter_mm
        gauges.append(MeanThickness(ball.right, ball.left, arc_per_normal * math.cos(wheel.flank.screw.lead_angle_rad)))
        nominal[THICKNESS] = allowances_um.middle
    if job.part.root_diameter_mm:
        gauges.append(Root(ROOT_ROW))
        nominal[ROOT_DIAMETER] = 2 * wheel.root_radius_mm
    if not gauges:
        return scatter
    thinning_um = _thinning(probing, waves)
    relief = math.tan(math.radians(job.tool.tip_clearance_deg or ASSUMED_TIP_CLEARANCE_DEG))

    def make(draws: Draws) -> Floats:
        of = {source: draws[term.name] for source, term in terms.items()}
        distance_um = of.get("centre_distance_error_um", 0) - of.get("depth_um", np.zeros_like(of["hob_height_um"]))
        # Wear takes the hob's tip back, and its highest tooth cuts the root.
        root_um = distance_um + relief * of["flank_wear_um"] - np.hypot(*of["hob_eccentricity_um"])
        flanks_um = scatter.make(draws) - (thinning_um(draws) if THICKNESS in nominal else 0)
        lean_um = of["hob_swivel_arcmin"] * RAD_PER_ARCMIN * wheel.face_width_mm * UM_PER_MM
        return np.vstack([flanks_um, distance_um, of["hob_height_um"], lean_um, root_um], dtype=np.float32)

    return replace(scatter, make=make, gauges=[*scatter.gauges, *gauges], nominal=nominal_sizes(nominal))


def _thinning(probing: Probing, waves: TableWaves) -> Callable[[Draws], Floats]:
    """What the table's waves take from every flank, since the deepest cut stays.

    A wave of amplitude A and order n that repeats with the table takes A² n² / (4 ρ), and at most A, where ρ is the
    curvature of the stock by table angle. Waves that do not repeat take the root sum square of their amplitudes.
    """
    probes = probing.probes.take(np.zeros(1, dtype=int))
    um_per_rad = UM_PER_MM * probes.wheel.pitch_radius_mm * abs(float(probes.normal[1, 0]))
    curvature_um = UM_PER_MM * abs(float((probes.normal[0] * probes.contact.regularity_mm)[0]))
    shapes = {}
    for name, (now, next_step, next_turn) in waves(np.array([0, ORDER_STEP_RAD, math.tau])).items():
        if amplitude_rad := float(np.linalg.norm(now)):
            order = float(np.linalg.norm(next_step - now)) / (ORDER_STEP_RAD * amplitude_rad)
            shapes[name] = um_per_rad * amplitude_rad, order, np.linalg.norm(next_turn - now) < 1e-6 * amplitude_rad

    def thinning_um(draws: Draws) -> Floats:
        repeating_um = drifting_um2 = np.zeros(1)
        for name, (um_per_unit, order, repeats) in shapes.items():
            amplitude_um = um_per_unit * np.linalg.norm(draws[name], axis=0)
            if repeats:
                repeating_um = repeating_um + amplitude_um * np.minimum(amplitude_um * order**2 / (4 * curvature_um), 1)
            else:
                drifting_um2 = drifting_um2 + amplitude_um**2
        return repeating_um + np.sqrt(drifting_um2)

    return thinning_um
