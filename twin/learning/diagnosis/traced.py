"""The causes that traces and pitch tables show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.learning.diagnosis.answer import Cause, Size
from twin.learning.diagnosis.effects import worst_effect
from twin.learning.diagnosis.explained import MARKS, Explained
from twin.learning.diagnosis.groups import groups_of
from twin.learning.diagnosis.remedies import cause_of
from twin.learning.diagnosis.rivals import of_shared_waves
from twin.learning.pieces import Model, Traced, solve_traced, unknown_of
from twin.learning.traces.joint import SHARED_ERROR, Z_90, Estimate, Unknown
from twin.learning.traces.piece import PieceFit

# A source is seen if the pieces could show one of its usual size at this many standard deviations.
LEAST_SIGNAL = 1.0
LEAST_OVER_DOUBT = 1.5
ONE_FLANK = "Measure the pitch of both flanks: an eccentric blank moves them apart, and the table moves them together."
FEW_TEETH = "Trace the helix on both flanks of three or four teeth: a tilted blank differs from tooth to tooth."


@dataclass(frozen=True)
class Findings:
    """What the pieces with points say together."""

    model: Model
    pieces: Sequence[Explained]
    estimates: Mapping[Unknown, Estimate]

    @classmethod
    def of(cls, model: Model, fits: Sequence[PieceFit]) -> "Findings":
        traced = [Traced(fit.evidence, model) for fit in fits]
        solution = solve_traced(traced, model)
        is_modified = bool(getattr(model.job.part, "modifications", None))
        pieces = [Explained(fit, *found, is_modified) for fit, found in zip(fits, solution.coefficients, strict=True)]
        return cls(model, pieces, {**solution.estimates, **of_shared_waves(traced, model)})

    @cached_property
    def groups(self) -> list[list[str]]:
        """Of all that leaves an effect. Within a group, the source that the fit favours is first."""
        squares = dict.fromkeys(self.pieces[0].effects_um, 0.0)
        for piece in self.pieces:
            expected = piece.by_source(np.outer(piece.coefficients, piece.coefficients) + piece.covariance).diagonal()
            for name, square in zip(piece.fit.evidence.rows, expected, strict=True):
                squares[name] += square
        fitted = [sorted(group, key=lambda name: -squares[name]) for group in groups_of(self.pieces, self.model)]
        return fitted + [[name] for name in squares if name not in self.pieces[0].fit.evidence.rows]

    @cached_property
    def sizes(self) -> list[dict[str, Size]]:
        """For each piece, by term name: every source as it stood when that piece was cut."""
        others = {name: [each for each in group if each != name] for group in self.groups for name in group}
        sizes = []
        for number, piece in enumerate(self.pieces):
            traced, found = Traced(piece.fit.evidence, self.model), {}
            for name, rows in piece.fit.evidence.rows.items():
                unknown = unknown_of(traced, number, name)
                estimate = self.estimates.get(unknown) or _largest_step(piece, rows)
                seen_on = self.pieces if unknown.span is None else [piece]
                information = sum(each.fit.evidence.information[rows, rows].trace() for each in seen_on)
                is_seen = bool(information * self.model.usual[name] ** 2 > LEAST_SIGNAL**2)
                is_seen |= abs(estimate.value - self.model.terms[name].size.centre) > 2 * estimate.sd
                unit = self.model.terms[name].unit
                found[name] = Size(**vars(estimate), unit=unit, is_seen=is_seen, shared_with=others[name])
            sizes.append(found)
        return sizes

    def causes(self, limits_um: Mapping[str, float]) -> list[Cause]:
        """Those that stand out from their own uncertainty, in no order."""
        figures_um = [piece.figures_um([piece.sum_um(group) for group in self.groups]) for piece in self.pieces]
        # The fitted marks also take up what the hob's errors do to them, which no finer feed would account for.
        marks = self.groups.index([MARKS])
        for piece, figures in zip(self.pieces, figures_um, strict=True):
            for name, most_um in piece.most_of_marks_um().items():
                figures[name][marks] = min(abs(figures[name][marks]), most_um)
        names = list(self.pieces[0].fit.evidence.rows)
        doubts = np.sum([piece.by_source(piece.covariance) for piece in self.pieces], axis=0)
        squares = np.sum(
            [each.by_source(np.outer(each.coefficients, each.coefficients)) for each in self.pieces], axis=0
        )
        causes = []
        for column, group in enumerate(self.groups):
            effect, size = worst_effect(figures_um, column, limits_um), None
            if (members := np.isin(names, group)).any():
                doubt = np.sqrt(
                    abs(doubts[np.ix_(members, members)].sum()) / (abs(squares[np.ix_(members, members)].sum()) + 1e-12)
                )
                if doubt * LEAST_OVER_DOUBT > 1:
                    continue
                effect = effect.model_copy(update={"sd_um": float(effect.um * np.hypot(doubt, SHARED_ERROR))})
                if len(group) == 1:
                    size = max((each[group[0]] for each in self.sizes), key=lambda each: abs(each.value))
            causes.append(cause_of(self.model.job, group, effect, size, self._hint(group)))
        return causes

    def _hint(self, group: Sequence[str]) -> str:
        def most(kind: str) -> int:
            return max(len(piece.fit.lines.of_kind(kind)) for piece in self.pieces)

        hints = {
            "blank_eccentricity_um": ONE_FLANK * (most("pitch") < 2),
            "blank_wobble_um_per_m": FEW_TEETH * (most("helix") < 6),
        }
        return " ".join(filter(None, (hints.get(name.rpartition(".")[2]) for name in group)))


def _largest_step(piece: Explained, rows: slice) -> Estimate:
    """The size of a pattern: its largest step between neighbours."""
    unit = np.eye(rows.stop - rows.start)
    steps = unit - np.roll(unit, 1, axis=0)
    step = steps[np.abs(steps @ piece.coefficients[rows]).argmax()]
    value, sd = abs(float(step @ piece.coefficients[rows])), float(np.sqrt(step @ piece.covariance[rows, rows] @ step))
    return Estimate(value, sd, max(value - Z_90 * sd, 0), value + Z_90 * sd)
