"""One piece's deviations, taken apart into what each source leaves, and what none does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.base.arrays import Floats
from twin.inspection.flanks import Flanks, Gauge
from twin.inspection.pitch import Pitch
from twin.learning.diagnosis.answer import Curve
from twin.learning.traces.piece import PieceFit

MARKS, EDGES, HOB_FORM = "feed_marks", "cutting_edges", "hob_form"
STEEP = 0.25
MARK_PHASES = 12


@dataclass(frozen=True)
class Explained:
    fit: PieceFit
    coefficients: Floats
    covariance: Floats
    is_modified: bool
    """Whether the drawing asks for crowning or relief. The nominal form is then meant, and no cause."""

    @property
    def gauges(self) -> Sequence[Gauge]:
        return self.fit.lines.gauges

    @cached_property
    def effects_um(self) -> Mapping[str, Floats]:
        """By source: what it leaves at the fitted points."""
        fit, rows = self.fit, self.fit.evidence.rows
        effects_um: dict[str, Floats] = {
            name: um @ self.coefficients[rows[name]] for name, um in fit.linear.influences_um.items()
        }
        if self.overcut_um.any():
            largest = max(fit.linear.with_the_tool, key=lambda name: fit.lines.centred(effects_um[name]).std())
            effects_um[largest] = effects_um[largest] + self.overcut_um
        effects_um |= {MARKS: fit.marks_um, EDGES: fit.edges_um, **fit.linear.computed_um}
        return effects_um if self.is_modified else effects_um | {HOB_FORM: self._form_um}

    @cached_property
    def overcut_um(self) -> Floats:
        """What errors that turn with the tool add to their linear effect, where one turn cuts deeper than the next.

        Where those errors are steep, that includes the slopes and bows of the single profiles.
        """
        fit, rows = self.fit, self.fit.evidence.rows
        shaving = {name: each for name, each in fit.linear.shaving.items() if name in fit.linear.with_the_tool}
        steepness = sum(each * np.linalg.norm(self.coefficients[rows[name]]) for name, each in shaving.items())
        if steepness < STEEP:
            return fit.starts_um
        return fit.starts_um + fit.profiles_um

    @cached_property
    def explained_um(self) -> Floats:
        return self.fit.lines.centred(self.sum_um(list(self.effects_um)) + self.is_modified * self._form_um)

    @cached_property
    def measured_um(self) -> Floats:
        return self.fit.lines.centred(self.fit.lines.deviations_um)

    @property
    def leftover_um(self) -> Floats:
        """What is neither explained nor scatter from point to point."""
        return self.fit.lines.centred(self.measured_um - self.explained_um - self.fit.residuals_um)

    @cached_property
    def gram(self) -> Floats:
        """With coefficients θ, the mean square of the deviations is θᵀ G θ."""
        columns = self.fit.lines.centred(np.hstack(list(self.fit.linear.influences_um.values())))
        return columns.T @ columns / len(columns)

    def sum_um(self, sources: Sequence[str]) -> Floats:
        return sum((self.effects_um[name] for name in sources), np.zeros(len(self.measured_um)))

    def figures_um(self, deviations_um: Sequence[Floats]) -> dict[str, Floats]:
        """By characteristic: an entry for each of these deviations."""
        return Flanks(self.gauges, np.column_stack(deviations_um)).characteristics_um()

    def most_of_marks_um(self) -> dict[str, float]:
        """By characteristic: what feed marks of the known depth leave at their worst phase."""
        linear = self.fit.linear
        phases = np.arange(MARK_PHASES)[:, None, None] / MARK_PHASES
        missed = (linear.feeds - np.outer((1, -1), linear.work_turns) - phases).reshape(2 * MARK_PHASES, -1)
        figures_um = self.figures_um(list(linear.mark_um * (missed - np.rint(missed)) ** 2))
        return {name: float(np.abs(um).max()) for name, um in figures_um.items()}

    def by_source(self, covariance: Floats) -> Floats:
        """For coefficients of this covariance: the mean product of each two sources' effects."""
        starts = [rows.start for rows in self.fit.evidence.rows.values()]
        return np.add.reduceat(np.add.reduceat(self.gram * covariance, starts, axis=0), starts, axis=1)

    def curves(self) -> list[Curve]:
        """Pitch is drawn as a checker prints it: by tooth, in the direction of counting."""
        places, both_um, curves = self.fit.lines.places, np.column_stack([self.measured_um, self.explained_um]), []
        tables = {gauge.points.side: gauge for gauge in self.gauges if isinstance(gauge, Pitch)}
        for line in self.fit.lines.lines:
            if line.kind == "pitch":
                tooth, along = None, np.arange(1.0, len(line.along) + 1)
                curve_um = tables[line.points.side].positions_um(both_um)
            else:
                tooth, curve_um = int(line.points.tooth), both_um[line.rows]
                along = (places.roll_mm if line.kind == "profile" else places.height_mm)[line.rows]
            measured_um, explained_um = curve_um.T.round(2).tolist()
            curves.append(
                Curve(
                    kind=line.kind,
                    flank=line.points.flank,
                    tooth=tooth,
                    positions=along.round(3).tolist(),
                    measured_um=measured_um,
                    explained_um=explained_um,
                )
            )
        return curves

    @property
    def _form_um(self) -> Floats:
        return self.fit.linear.nominal_um - sum(self.fit.linear.computed_um.values())
