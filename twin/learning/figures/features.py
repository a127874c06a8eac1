"""The figures of a piece in the form in which they are compared, alike for a report and for virtual parts."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from twin.base.arrays import Floats
from twin.errors.terms import Draws
from twin.inspection.characteristics import HELIX_SLOPE, PROFILE_SLOPE, THICKNESS
from twin.inspection.figures import Figure, worst_of
from twin.inspection.flanks import Flanks
from twin.inspection.report import Report
from twin.inspection.traces import FIGURES_OF, Trace
from twin.learning.figures.thickness import measured_allowance_um
from twin.learning.pieces import Model
from twin.parts.gear.drawing import CylindricalGear
from twin.processes.prediction import Nominal, Scatter

SLOPES = (PROFILE_SLOPE.name, HELIX_SLOPE.name)
# So many teeth, evenly spaced, cancel what goes once round the gear.
ENOUGH_TEETH = 3

Slopes = Mapping[tuple[str, str], Floats]
"""By characteristic and flank: a row for each measured tooth, and a column for each part."""


@dataclass(frozen=True, order=True)
class Feature:
    characteristic: str
    kind: Literal["worst", "swing", "mean", "single"] = "worst"
    """The worst magnitude; or of signed slopes their standard deviation round the gear, their mean, or one of them."""
    flank: str = ""

    @property
    def is_signed(self) -> bool:
        return bool(self.flank)


def as_predicted_um(report: Report, model: Model, nominal: Mapping[str, Nominal]) -> dict[str, float]:
    """By characteristic: the magnitude on the worst flank, or for a size its mean departure from the nominal one."""
    figures = figures_of(report, model)
    found = {name: abs(value_um) for name, value_um in worst_of(figures).items()}
    for name in found.keys() & nominal.keys():
        mean_um = np.mean([figure.value_um for figure in figures if figure.characteristic == name])
        found[name] = float(mean_um) - nominal[name].size / nominal[name].per_um
    gauged = report.thickness if THICKNESS.name in nominal and not report.of_another_gear else None
    if gauged and (allowance_um := measured_allowance_um(gauged, model.job.part)) is not None:
        found[THICKNESS.name] = allowance_um - nominal[THICKNESS.name].size
    return found


def of_report(report: Report, model: Model, modelled: Collection[Feature]) -> dict[Feature, float]:
    """Slopes by flank take the place of their worst magnitude, where their signs are known."""
    figures, listed = figures_of(report, model), defaultdict(list)
    for figure in figures:
        if figure.characteristic in SLOPES and figure.flank:
            listed[figure.characteristic, str(figure.flank)].append([figure.value_um])
    unsigned = {figure.characteristic for figure in figures if not (figure.sign_known and figure.flank)}
    slopes = {key: np.array(values_um) for key, values_um in listed.items()}
    found = {
        feature: float(um[0])
        for feature, um in _of_slopes(slopes).items()
        if feature in modelled and not (feature.is_signed and feature.characteristic in unsigned)
    }
    for feature in [each for each in found if each.kind == "mean"]:
        found.pop(Feature(feature.characteristic, "single", feature.flank))
    signed = {feature.characteristic for feature in found if feature.is_signed}
    found |= {Feature(name): abs(um) for name, um in worst_of(figures).items() if name not in signed}
    return {feature: um for feature, um in found.items() if feature in modelled}


def of_virtual(scatter: Scatter, draws: Draws) -> dict[Feature, Floats]:
    flanks = scatter.flanks(draws)
    worst = {Feature(name): um for name, um in flanks.characteristics_um().items() if name not in scatter.nominal}
    return worst | _of_slopes(_slopes(flanks))


def _slopes(flanks: Flanks) -> Slopes:
    listed = defaultdict(list)
    for trace in flanks.gauges_of(Trace):
        slope = FIGURES_OF[trace.kind][-1]
        listed[slope.name, trace.points.flank].append(trace.figures_um(flanks.deviations_um)[slope])
    return {key: np.array(values_um) for key, values_um in listed.items()}


def _of_slopes(slopes: Slopes) -> dict[Feature, Floats]:
    found, variances = {}, defaultdict(list)
    for (name, flank), slopes_um in slopes.items():
        found[Feature(name, "single", flank)] = slopes_um[0]
        if len(slopes_um) >= ENOUGH_TEETH:
            found[Feature(name, "mean", flank)] = slopes_um.mean(axis=0)
            variances[name].append(slopes_um.var(axis=0))
    return found | {Feature(name, "swing"): np.sqrt(np.mean(each, axis=0)) for name, each in variances.items()}


def figures_of(report: Report, model: Model) -> list[Figure]:
    if report.of_another_gear:
        return report.figures
    part = model.job.part
    return report.all_figures(part.gear() if isinstance(part, CylindricalGear) else None)
