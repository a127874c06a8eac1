"""What the pieces of one part show beyond the prediction, as a term for each characteristic.

The prediction has a level that is unknown and a scatter about it. The term has a median and a spread. All are weighed
on a grid, against the belief that there is nothing to explain and that now and then a piece is a stray one.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.errors.sizes import LARGEST_ERROR
from twin.learning.figures.features import as_predicted_um
from twin.learning.figures.pieces import Figured, in_series
from twin.learning.figures.sources import SEED, posterior_of
from twin.learning.figures.virtual import believed_sizes, coefficients
from twin.learning.pieces import Model
from twin.machines.unexplained import Unexplained
from twin.processes.unexplained import UNEXPLAINED

BATCHES, PARTS_IN_BATCH = 96, 4
# Estimates: the chance that a characteristic has an unexplained part, and that a piece is a stray one.
CHANCE, STRAY = 0.1, 0.05
# Where there is a term, its spread is what foretells the worst pieces, so few of them may be passed over.
STRAY_WITH_TERM = 0.01
LEAST_CHANCE = 0.25
# Differences that mean nothing: a printout's last digit, and a share of the figure (an estimate). A checker's noise
# beyond that is unexplained scatter, since a part is judged by what the checker prints.
NOISE_UM, NOISE_SHARE, SIZE_NOISE_UM = 0.1, 0.05, 1.0
# Below this, a figure and its prediction are both as good as zero.
FLOOR_UM = 0.5
# Medians and stray figures lie anywhere within this many e-folds.
E_FOLDS = 6
SPREADS = np.geomspace(0.08, 1.0, 7)
# The prediction's level, in standard deviations. Pieces above the last are more than a check allows for.
LEVELS = np.linspace(-3, 1, 11)


@dataclass(frozen=True)
class _Seen:
    """One characteristic on some pieces, and its prediction for each. A magnitude's is that of its logarithm."""

    figures_um: Floats
    weights: Floats
    centres: Floats
    doubts: Floats
    scatters: Floats

    @property
    def levels(self) -> Floats:
        """A row for each of `LEVELS`."""
        return self.centres + LEVELS[:, None] * self.doubts


def unexplained_of(pieces: Sequence[Figured], today: Model) -> dict[str, Unexplained]:
    """By characteristic. The pieces are those of today's part on today's machine, newest first.

    `today` holds all that has been learned, from figures too. What it lacks is taken as unexplained.
    """
    found = _given(pieces, today, {})
    if found and any(piece.spans for piece in pieces):
        # A fault that has since been repaired explains the pieces of its time.
        posterior = posterior_of(pieces, today)
        ended = {(each.name, each.span): sizes[:BATCHES, None] for each, sizes in posterior.sizes.items()}
        return _given(pieces, today, ended)
    return found


def _given(pieces: Sequence[Figured], today: Model, ended: Mapping[object, Floats]) -> dict[str, Unexplained]:
    rows, sizes = defaultdict(list), set[str]()
    for series in in_series(pieces):
        model = series[0].model
        predicted_um = _predicted_um(series[0], today, ended)
        nominal = model.prediction.scatter.nominal if model.prediction.scatter else {}
        sizes |= nominal.keys()
        beliefs = {
            name: _split(um if name in nominal else np.log(np.hypot(um, FLOOR_UM))) for name, um in predicted_um.items()
        }
        for piece in series:
            figures_um = as_predicted_um(piece.report, model, nominal)
            for name in figures_um.keys() & beliefs.keys():
                rows[name].append((figures_um[name], piece.weight, *beliefs[name]))
    found = {name: (_offset if name in sizes else _magnitude)(_Seen(*np.array(rows[name]).T)) for name in sorted(rows)}
    return {name: each for name, each in found.items() if each}


def _predicted_um(piece: Figured, today: Model, ended: Mapping[object, Floats]) -> dict[str, Floats]:
    """For the piece's own job, with what is known today of the errors that it was cut with."""
    scatter, rng, shape = piece.model.prediction.scatter, np.random.default_rng(SEED), (BATCHES, PARTS_IN_BATCH)
    assert scatter
    terms = [
        replace(term, size=today.terms[name].size)
        if name in today.terms and name not in piece.spans and not name.startswith("setup.")
        else term
        for name, term in piece.model.terms.items()
        if name != UNEXPLAINED
    ]
    sizes = believed_sizes(terms, shape, rng)
    for name, span in piece.spans.items():
        if (key := (name, ("ended", span))) in ended:
            sizes[name] = np.broadcast_to(ended[key], shape)
    made_um = scatter.inspect(scatter.make(coefficients(scatter.terms, sizes, rng)))
    return {name: values_um.reshape(shape).astype(float) for name, values_um in made_um.items()}


def _split(values: Floats) -> tuple[float, float, float]:
    """The centre of these batches, and the standard deviations between and within them. The upper side counts."""
    centre, high = np.quantile(values.mean(axis=1), [0.5, 0.84])
    within = values.var(axis=1, ddof=1).mean()
    return centre, math.sqrt(max((high - centre) ** 2 - within / PARTS_IN_BATCH, 0)), math.sqrt(within)


def _magnitude(seen: _Seen) -> Unexplained | None:
    figures_um = np.hypot(seen.figures_um, FLOOR_UM)
    logs, noise = np.log(figures_um), NOISE_SHARE**2 + (NOISE_UM / figures_um) ** 2
    # Against the figures, the grid is fine near their median and coarse far from it.
    medians = np.median(logs) + 0.1 * np.sinh(np.linspace(-4, 4, 41))
    explained, added = np.exp(2 * seen.levels), np.exp(2 * medians)[:, None, None, None]
    shares = added / (added + explained)
    variances = ((1 - shares) * seen.scatters) ** 2 + (shares * SPREADS[:, None, None]) ** 2 + noise
    with_term = _log_likelihood(logs - np.log(added + explained) / 2, variances, seen.weights, STRAY_WITH_TERM / E_FOLDS)
    without = _log_likelihood(logs - seen.levels, seen.scatters**2 + noise, seen.weights, STRAY / E_FOLDS)
    # A term well below the prediction is as good as none.
    widths = np.gradient(medians) / E_FOLDS * (medians > seen.centres.mean() - 1)
    if not (found := _summary(with_term, without, medians, widths, SPREADS, len(logs))):
        return None
    return found.model_copy(update={"median_um": float(f"{min(math.exp(found.median_um), LARGEST_ERROR):.4g}")})


def _offset(seen: _Seen) -> Unexplained | None:
    misses_um, variances = seen.figures_um - seen.centres, seen.scatters**2 + SIZE_NOISE_UM**2
    usual_um = math.sqrt((variances + seen.doubts**2).mean())
    range_um = E_FOLDS * max(2 * usual_um, float(np.abs(misses_um).max()))
    offsets_um = np.median(misses_um) + max(usual_um, misses_um.std()) / 8 * np.sinh(np.linspace(-4, 4, 41))
    spreads_um = SPREADS * max(usual_um, 2 * misses_um.std())
    # The allowed levels lie towards the pieces, whichever side they are on.
    left_um = misses_um - np.copysign(1, np.median(misses_um)) * LEVELS[:, None] * seen.doubts
    widened = variances + spreads_um[:, None, None] ** 2
    with_term = _log_likelihood(left_um - offsets_um[:, None, None, None], widened, seen.weights, STRAY_WITH_TERM / range_um)
    without = _log_likelihood(left_um, variances, seen.weights, STRAY / range_um)
    return _summary(with_term, without, offsets_um, np.gradient(offsets_um) / range_um, spreads_um, len(misses_um))


def _log_likelihood(misses: Floats, variances: Floats, weights: Floats, stray_density: float) -> Floats:
    """The last axis is that of the pieces, and the one before it that of the levels. Both are summed out."""
    densities = np.exp(-(misses**2) / (2 * variances)) / np.sqrt(math.tau * variances)
    at_levels = np.log(densities + stray_density) @ weights - LEVELS**2 / 2
    return np.logaddexp.reduce(at_levels, axis=-1)


def _summary(
    with_term: Floats, without: Floats, medians: Floats, priors: Floats, spreads: Floats, pieces: int
) -> Unexplained | None:
    """`with_term` has a row for each of the medians, which have these prior chances, and a column for each spread."""
    highest = max(with_term.max(), float(without))
    masses = CHANCE * np.exp(with_term - highest) * priors[:, None] / len(spreads)
    if not masses.any():
        return None
    chance = masses.sum() / (masses.sum() + (1 - CHANCE) * math.exp(without - highest))
    if chance < LEAST_CHANCE:
        return None
    masses /= masses.sum()
    median = masses.sum(axis=1) @ medians
    doubt, spread = np.sqrt([masses.sum(axis=1) @ (medians - median) ** 2, masses.sum(axis=0) @ spreads**2])
    median, doubt, spread = np.clip([median, doubt, spread], -LARGEST_ERROR, LARGEST_ERROR).round(3).tolist()
    return Unexplained(pieces=pieces, median_um=median, doubt=doubt, spread=spread, chance=round(chance, 3))
