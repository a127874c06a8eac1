"""What one piece's traces and pitch tables say about the error sources, apart from anything known before.

The deviations are fitted as X θ + nuisance + noise, where θ holds the terms' coefficients. The sizes of nuisance and
noise are estimated from the piece itself, and a point that stands out, as on a burr, counts for less. With the nuisance
integrated out, the likelihood of θ is exp(−θᵀ J θ / 2 + hᵀ θ).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.base.arrays import Floats, Integers
from twin.errors.terms import Term
from twin.inspection.flanks import Flanks
from twin.learning.traces.lines import Lines
from twin.learning.traces.marks import pitch_marks
from twin.learning.traces.nuisance import FREE_UM, Shapes, nuisance_shapes
from twin.processes.linear import Linear
from twin.processes.prediction import Linearise

ROUNDS = 7
# While nuisance and noise are sized, a source may be this many times its usual size without being taken for them.
# A gross fault, which the piece shows clearly, is given more.
ROOM, MOST_ROOM = 3, 12
LEAST_NOISE_UM = 0.08
# Student's t with so many degrees of freedom weighs the points.
ROBUSTNESS = 6
# The least size of a nuisance counts like so many coefficients.
PRIOR_WEIGHT = 1.0
MOST_CORRELATION = 0.8
KINDS = ("pitch", "profile", "helix")


@dataclass(frozen=True)
class Evidence:
    """The likelihood of the coefficients of some terms, from one piece. It does not depend on any other piece."""

    rows: Mapping[str, slice]
    """By term name: where its coefficients stand."""
    information: Floats
    """J."""
    pull: Floats
    """h."""
    shaving: Mapping[str, float]
    """As `Linear` has it."""


@dataclass(frozen=True)
class PieceFit:
    evidence: Evidence
    lines: Lines
    linear: Linear
    feed_phase: float
    marks_um: Floats
    """At the fitted points: the feed marks, as they were found."""
    starts_um: Floats
    """Likewise what comes of the tool's starts taking turns, where one of them cuts deeper than the others."""
    profiles_um: Floats
    """Likewise each profile's own slope and bow."""
    edges_um: Floats
    """Likewise what repeats with each turn of the tool and is no source's wave."""
    residuals_um: Floats
    """What is left when the nuisance is taken off too."""
    noise_um: Floats
    """The standard deviation that each point was fitted with."""


def fit_piece(flanks: Flanks, linearise: Linearise, usual: Mapping[str, float]) -> PieceFit | None:
    """`usual` gives each term's usual size, by name. None without a pitch table or a trace of enough points."""
    if not (lines := Lines.of(flanks)).lines:
        return None
    linear = linearise(lines.places, 0.0)
    marks_um, found_marks, feed_phase = np.zeros(len(lines.deviations_um)), list[Shapes](), 0.0
    if tables := lines.of_kind("pitch"):
        rows = slice(tables[-1].rows.stop)
        sides = [FREE_UM * (lines.places.side[rows, None] == side) for side in (1, -1)]
        others_um = np.hstack([*sides, *(ROOM * usual[name] * um[rows] for name, um in linear.influences_um.items())])
        found = pitch_marks(linear, rows, (lines.deviations_um - linear.nominal_um)[rows], _compact(others_um))
        marks_um[rows], feed_phase = found.mean_um, found.feed_phase
        found_marks = [
            Shapes("pitch marks", np.pad(found.shapes_um, ((0, len(marks_um) - rows.stop), (0, 0))), 1, False)
        ]
        linear = linearise(lines.places, feed_phase)

    sources = [
        Shapes(name, um, ROOM * usual[name], most_um=MOST_ROOM * usual[name])
        for name, um in linear.influences_um.items()
    ]
    fit = _Fit(lines, [*sources, *found_marks, *nuisance_shapes(lines, linear)], linear.nominal_um + marks_um)
    for _ in range(ROUNDS):
        fit.improve()
    own = fit.rows[sources[-1].name].stop
    information, pull = without(fit.gram, fit.pull, slice(own, None), fit.sds_um[own:] ** -2.0)
    evidence = Evidence({each.name: fit.rows[each.name] for each in sources}, information, pull, linear.shaving)
    by_starts = (" starts", " own marks") if linear.marks_in_period > 1 else ()
    starts_um = fit.part_um([name for name in fit.rows if name.endswith(by_starts)])
    marks_um += fit.part_um([name for name in fit.rows if name.endswith(" marks") and not name.endswith(by_starts)])
    profiles_um = fit.part_um([name for name in ("profile slope", "profile bow") if name in fit.rows])
    parts_um = marks_um, starts_um, profiles_um, fit.part_um(["edges"]), fit.residuals_um, fit.noise_um
    return PieceFit(evidence, lines, linear, feed_phase, *parts_um)


def without(information: Floats, pull: Floats, last: slice, precisions: Floats) -> tuple[Floats, Floats]:
    """J and h of the first coefficients, with the `last` ones integrated out under zero-mean priors."""
    first = slice(last.start)
    solved = np.linalg.solve(
        information[last, last] + np.diag(precisions), np.column_stack([information[last, first], pull[last]])
    )
    taken = information[first, last] @ solved
    return information[first, first] - taken[:, :-1], pull[first] - taken[:, -1]


def usual_sizes(terms: Sequence[Term]) -> dict[str, float]:
    """The root mean square of each term's size."""
    return {term.name: float(np.hypot(term.size.centre, term.size.reach / np.sqrt(3))) for term in terms}


def _compact(columns_um: Floats) -> Floats:
    """Only the directions in which these columns can show at all."""
    directions, sizes_um, _ = np.linalg.svd(columns_um, full_matrices=False)
    return (directions * sizes_um)[:, sizes_um > LEAST_NOISE_UM]


class _Fit:
    """A linear fit whose noise, weights and prior sizes are estimated in turn (MacKay's evidence updates)."""

    def __init__(self, lines: Lines, shapes: Sequence[Shapes], known_um: Floats) -> None:
        widths = [each.columns.shape[1] for each in shapes]
        ends = np.cumsum([0, *widths]).tolist()
        self.rows = {each.name: slice(*ends[at : at + 2]) for at, each in enumerate(shapes)}
        self._learned = [each for each in shapes if each.is_learned]
        self._columns, self._target_um = np.hstack([each.columns for each in shapes]), lines.deviations_um - known_um
        self._kinds = [rows for kind in KINDS if len(rows := np.flatnonzero(lines.mask(kind)))]
        # A large start lets a large nuisance be found in few rounds.
        first_um = [min(each.sd_um * (10 if each.is_learned else 1), each.most_um) for each in shapes]
        self.sds_um = np.repeat(np.maximum(first_um, 1e-9), widths)
        self.noise_um, self._weights = np.ones(len(known_um)), np.ones(len(known_um))

    def improve(self) -> None:
        weighted = self._columns * np.sqrt(self._weights)[:, None]
        self.gram, self.pull = weighted.T @ weighted, self._columns.T @ (self._weights * self._target_um)
        covariance = np.linalg.inv(self.gram + np.diag(self.sds_um**-2.0))
        self._coefficients = covariance @ self.pull
        self.residuals_um = self._target_um - self._columns @ self._coefficients
        determined = 1 - covariance.diagonal() / self.sds_um**2
        for shapes in self._learned:
            rows = self.rows[shapes.name]
            squares = (self._coefficients[rows] ** 2).sum() + PRIOR_WEIGHT * shapes.sd_um**2
            sd_um = math.sqrt(squares / (determined[rows].sum() + PRIOR_WEIGHT))
            self.sds_um[rows] = min(max(sd_um, shapes.sd_um), shapes.most_um)
        free = max(1 - determined.sum() / len(self._target_um), 0.2)
        for points in self._kinds:
            self._weigh(points, free)

    def part_um(self, names: Sequence[str]) -> Floats:
        rows = [self.rows[name] for name in names]
        return sum((self._columns[:, each] @ self._coefficients[each] for each in rows), np.zeros(len(self.noise_um)))

    def _weigh(self, points: Integers, free: float) -> None:
        """Neighbours whose residuals are correlated by r count as (1 − r) / (1 + r) of their number."""
        residuals_um = self.residuals_um[points]
        # Of a normal distribution, 68 % lie within one standard deviation.
        noise_um = max(float(np.quantile(np.abs(residuals_um), 0.68)) / np.sqrt(free), LEAST_NOISE_UM)
        clipped = np.clip(residuals_um / noise_um, -3, 3)
        correlation = np.clip(clipped[1:] @ clipped[:-1] / (clipped @ clipped + 1e-9), 0, MOST_CORRELATION)
        robust = (ROBUSTNESS + 1) / (ROBUSTNESS + (residuals_um / noise_um) ** 2)
        self.noise_um[points] = noise_um
        self._weights[points] = robust * (1 - correlation) / (1 + correlation) / noise_um**2
