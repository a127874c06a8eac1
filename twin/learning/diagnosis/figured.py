"""The causes that figures alone point to. A figure is one number, so they come mostly as groups."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.report import Report
from twin.learning.diagnosis.answer import Cause, Effect, Size
from twin.learning.diagnosis.effects import worst_effect
from twin.learning.diagnosis.remedies import cause_of
from twin.learning.figures import Figured
from twin.learning.figures.features import as_predicted_um
from twin.learning.figures.series import FLOOR_UM
from twin.learning.figures.sources import Posterior, posterior_of
from twin.learning.figures.virtual import coefficients
from twin.learning.pieces import Model
from twin.processes.unexplained import UNEXPLAINED

# A group holds a figure's largest cause with this chance.
SURE = 0.85
# A source is seen if the 90 % interval has shrunk to this share, or the median has left the middle half of the prior.
NARROWED = 0.7


@dataclass(frozen=True)
class FigureFindings:
    """What the pieces with figures alone say together."""

    model: Model
    reports: Sequence[Report]
    posterior: Posterior

    @classmethod
    def of(cls, model: Model, reports: Sequence[Report]) -> "FigureFindings":
        return cls(model, reports, posterior_of([Figured(report, model) for report in reports], model))

    def sizes(self) -> dict[str, Size]:
        """By term name. That of a source which is new on every piece is its mean."""
        found = {}
        for unknown, trials in self.posterior.sizes.items():
            if ".errors." in unknown.name:
                before = self.posterior.beliefs[unknown].quantiles(np.array([0.05, 0.25, 0.75, 0.95]))
                low, middle, high = np.quantile(trials, [0.05, 0.5, 0.95]).tolist()
                found[unknown.name] = Size(
                    value=float(trials.mean()),
                    sd=float(trials.std()),
                    low=low,
                    high=high,
                    unit=self.model.terms[unknown.name].unit,
                    is_seen=bool(high - low < NARROWED * np.ptp(before) or not before[1] <= middle <= before[2]),
                )
        return found

    def causes(self, limits_um: Mapping[str, float]) -> Iterator[Cause]:
        """For each characteristic, the sources that may be its largest cause. The same may come several times."""
        scatter, sizes = self.model.prediction.scatter, self.sizes()
        if not (scatter and self.posterior.series):
            return
        figures_um = [as_predicted_um(report, self.model, scatter.nominal) for report in self.reports]
        for series in self.posterior.series:
            trials = np.abs([self.posterior.sizes[unknown] for unknown in series.unknowns])
            for feature, influences in zip(series.features, np.abs(series.influences.T), strict=True):
                name, parts = feature.characteristic, influences[:, None] * trials
                measured_um = max(abs(each.get(name, 0)) for each in figures_um)
                members = _likely_largest(parts)
                effects_um = np.minimum(parts[members].max(axis=0) * (measured_um + FLOOR_UM), measured_um)
                effect = worst_effect([{name: np.median(effects_um, keepdims=True)}], 0, limits_um)
                effect = effect.model_copy(update={"sd_um": float(effects_um.std())})
                sources = list(dict.fromkeys(series.unknowns[at].name for at in members))
                size = sizes.get(sources[0]) if len(sources) == 1 else None
                yield cause_of(self.model.job, sources, effect, size)
        reported = {name for each in figures_um for name in each}
        for name, effect in own_effects(self.model, reported, limits_um).items():
            yield cause_of(self.model.job, [name], effect, None)


def own_effects(model: Model, reported: set[str], limits_um: Mapping[str, float]) -> dict[str, Effect]:
    """By term name: what the process itself leaves with no error at all, such as its marks."""
    scatter = model.prediction.scatter
    names = [name for name, term in model.terms.items() if term.basis == "computed" and name != UNEXPLAINED]
    if not (scatter and names):
        return {}
    alone = dict(zip(names, np.eye(len(names))[:, :, None], strict=True))
    made_um = scatter.flanks(coefficients(scatter.terms, alone, np.random.default_rng(0))).characteristics_um()
    made_um = {name: um for name, um in made_um.items() if name in reported}
    return {name: worst_effect([made_um], at, limits_um) for at, name in enumerate(names) if made_um}


def _likely_largest(parts: Floats) -> list[int]:
    """The fewest rows that hold the largest part in most trials, the likeliest first."""
    chances = np.bincount(parts.argmax(axis=0), minlength=len(parts)) / parts.shape[1]
    order = np.argsort(-chances, kind="stable")
    return order[: np.searchsorted(np.cumsum(chances[order]), SURE) + 1].tolist()
