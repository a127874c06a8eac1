"""The sizes of a hobbed gear that scatter: tooth thickness, root diameter, crowning, and the stock for grinding."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.base.units import UM_PER_MM
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Draws, Term
from twin.inspection.characteristics import (
    ADJACENT_PITCH,
    COMPOSITE,
    CROWNING,
    HELIX,
    PITCH,
    PROFILE,
    ROOT_DIAMETER,
    STOCK_LEFT,
    THICKNESS,
    TIP_RELIEF,
    Characteristic,
)
from twin.inspection.flanks import Gauge
from twin.inspection.pitch import Runout
from twin.inspection.sizes import Crowning, MeanThickness, Root, Stock
from twin.inspection.traces import Trace
from twin.parts.gear.gauging import roll_test_assumptions
from twin.processes.hobbing.crowning import Plunge
from twin.processes.hobbing.shape import Shape
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.prediction import Scatter, nominal_sizes
from twin.tolerances.limits import Limit

GROUND = (*PITCH, ADJACENT_PITCH, *PROFILE, *HELIX, *COMPOSITE, THICKNESS, CROWNING, TIP_RELIEF)
"""What grinding makes anew."""
ADDENDUM, ADDENDUM_DOUBT_MODULES = "tool.addendum_factor", 0.1


@dataclass(frozen=True)
class Sizes:
    """Only those that the drawing limits, or that stock brings with it."""

    job: HobbingJob
    shape: Shape
    nominal: Mapping[Characteristic, float]

    @classmethod
    def of(cls, job: HobbingJob, shape: Shape, plunge: Plunge | None, mean_mark_um: float) -> "Sizes":
        nominal = {}
        if job.setup.stock_mm:
            nominal[STOCK_LEFT] = UM_PER_MM * job.setup.stock_mm
        elif allowances_um := job.part.allowances_um():
            # The first part is gauged with its feed marks, so the hob is set deeper by their mean.
            # The root has marks too, which make up for that depth.
            marks_um = 2 * mean_mark_um / math.cos(shape.gear.normal_pressure_angle_rad)
            nominal[THICKNESS] = allowances_um.middle - marks_um
        if plunge:
            nominal[CROWNING] = plunge.cut_um
        if job.part.root_diameter_mm:
            nominal[ROOT_DIAMETER] = 2 * shape.cut.root_radius_mm
        return cls(job, shape, nominal)

    @property
    def turn_on_depth(self) -> bool:
        return bool(self.nominal.keys() - {CROWNING})

    @property
    def left_to_finishing(self) -> list[str]:
        return [each.name for each in GROUND] if self.job.setup.stock_mm else []

    def terms(self) -> dict[str, Term]:
        """Where the root is limited and the hob's addendum is not known: how far that may be from the assumed one."""
        if ROOT_DIAMETER not in self.nominal or self.job.tool.addendum_factor is not None:
            return {}
        reach_um = float(f"{ADDENDUM_DOUBT_MODULES * self.job.tool.module_mm * UM_PER_MM:.3g}")
        size, estimate = ErrorSize(min=-reach_um, max=reach_um), "an estimate of how far usual hobs differ"
        return {ADDENDUM: Term(ADDENDUM, "assumed", "signed", size, "µm", estimate=estimate)}

    def assumptions(self) -> list[Assumption]:
        """Where the drawing limits a figure that is only estimated."""
        return roll_test_assumptions(self.job.part.limits().keys() - set(self.left_to_finishing))

    def limits(self) -> dict[str, Limit]:
        """Of a gear that is hobbed for grinding: the stock must clean up, and the flanks hold any pre-grind class."""
        part, grade = self.job.part, self.job.setup.pre_grind_class
        if not self.job.setup.stock_mm:
            return {}
        limits = {STOCK_LEFT.name: Limit.at_least(0, "grinding must reach every point of the flank")}
        if grade is None:
            return limits
        standard = part.named_standard() or part.STANDARDS[0]
        if grade not in standard.classes:
            raise InputError("setup.pre_grind_class", f"{standard.name} has no class {grade}")
        by_class = part.class_limits(standard, grade)
        return limits | {name: replace(each, source=f"{each.source}, as hobbed") for name, each in by_class.items()}

    def added_to(self, scatter: Scatter, terms: Mapping[str, Term], wanted: Collection[str] | None) -> Scatter:
        """The model with a gauge for each wanted size. `terms` go by source name."""
        nominal = {each: size for each, size in self.nominal.items() if wanted is None or each.name in wanted}
        gear, gauges = self.job.part.gear(), list[Gauge]()
        if THICKNESS in nominal:
            ball = next(gauge for gauge in scatter.gauges if isinstance(gauge, Runout))
            gauges.append(MeanThickness(ball.right, ball.left, gear.thickness_per_base_tangent))
        if CROWNING in nominal:
            gauges += [Crowning(each) for each in scatter.gauges if isinstance(each, Trace) and each.kind == "helix"]
        if STOCK_LEFT in nominal:
            flank_rows = slice(-1 if ROOT_DIAMETER in nominal else None)
            gauges.append(Stock(flank_rows, math.cos(gear.base_helix_angle_rad)))
        sized = replace(scatter, gauges=[*scatter.gauges, *gauges], nominal=nominal_sizes(nominal))
        if ROOT_DIAMETER not in nominal:
            return sized
        return replace(
            sized,
            make=lambda draws: np.vstack([scatter.make(draws), self._root_um(draws, terms)]),
            gauges=[*sized.gauges, Root(-1)],
        )

    def _root_um(self, draws: Draws, terms: Mapping[str, Term]) -> Floats:
        """Extra material on the root circle. Wear takes the hob's tip back, and its highest tooth cuts the root."""
        depth_um, wear_um, eccentricity_um = (
            draws[terms[name].name] for name in ("depth_um", "flank_wear_um", "hob_eccentricity_um")
        )
        depth_um = depth_um + draws.get(ADDENDUM, 0)
        return wear_um * math.tan(self.shape.hob.tip_clearance_rad) - depth_um - np.hypot(*eccentricity_um)
