"""What the pieces of one part show beyond the prediction, as a term for each characteristic.

The prediction has a level that is unknown and a scatter about it. The term has a median and a spread. All are weighed
on a grid, against the belief that there is nothing to explain and that now and then a piece is a stray one.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from twin.base.arrays import Floats
from twin.errors.draws import crossed, draw_lot
from twin.errors.sizes import LARGEST_ERROR, ErrorSize
from twin.learning.figures.features import as_predicted_um
from twin.learning.figures.pieces import Figured, in_series
from twin.learning.figures.sources import SEED, posterior_of
from twin.learning.pieces import Model
from twin.learning.traces.joint import Z_90
from twin.machines.unexplained import Unexplained
from twin.processes.unexplained import UNEXPLAINED

# The lots are primes, as the lattice needs.
BATCHES, PARTS_IN_BATCH, PARTS = 97, 4, 389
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
SPREADS = np.geomspace(0.08, 1.0, 6)
# The prediction's level, in standard deviations. Pieces above the last are more than a check allows for.
LEVELS = np.linspace(-2.5, 1.25, 6)
SLICES, WITHIN_SLICE = np.linspace(-2.4, 2.4, 7), 0.45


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
        ended = {(each.name, each.span): sizes[:BATCHES].astype(np.float32) for each, sizes in posterior.sizes.items()}
        return _given(pieces, today, ended)
    return found


def _given(
    pieces: Sequence[Figured], today: Model, ended: Mapping[tuple[str, Hashable], Floats]
) -> dict[str, Unexplained]:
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


def _predicted_um(piece: Figured, today: Model, ended: Mapping[tuple[str, Hashable], Floats]) -> dict[str, Floats]:
    """For the piece's own job, with what is known today of the errors that it was cut with."""
    scatter, terms = piece.model.prediction.scatter, dict(piece.model.terms)
    assert scatter
    for name in terms:
        if name == UNEXPLAINED:
            terms[name] = replace(terms[name], size=ErrorSize(value=0))
        elif name in today.terms and name not in piece.spans and not name.startswith("setup."):
            terms[name] = replace(terms[name], size=today.terms[name].size)
    steady, scattering = (draw_lot(list(terms.values()), count) for count in (BATCHES, PARTS))
    for name, span in piece.spans.items():
        if (key := (name, ("ended", span))) in ended and name in steady:
            steady[name] = replace(steady[name], steady_size=ended[key])
    batches = np.repeat(np.arange(BATCHES), PARTS_IN_BATCH)
    parts = np.random.default_rng(SEED).permutation(len(batches))
    made_um = scatter.inspect(scatter.make(crossed(steady, batches, scattering, parts)))
    return {name: values_um.reshape(BATCHES, -1).astype(float) for name, values_um in made_um.items()}


def _split(values: Floats) -> tuple[float, float, float]:
    """The centre of these batches; the doubt about a batch's level; and the standard deviation within one.

    A batch agrees with the prediction while its own 95th percentile is within the prediction's.
    """
    centre, high = np.quantile(values, [0.5, 0.95])
    within = math.sqrt(values.var(axis=1, ddof=1).mean())
    return centre, max(high - centre - Z_90 * within, 0) / Z_90, within


def _magnitude(seen: _Seen) -> Unexplained | None:
    figures_um = np.hypot(seen.figures_um, FLOOR_UM)
    logs, noise = np.log(figures_um), NOISE_SHARE**2 + (NOISE_UM / figures_um) ** 2
    # Against the figures, the grid is fine near their median and coarse far from it.
    medians = np.median(logs) + 0.1 * np.sinh(np.linspace(-4, 4, 33))
    # The sum is skewed, so the term's scatter is taken in slices. The axes: slice, median, spread, level, piece.
    spreads = SPREADS[:, None, None]
    added = np.exp(2 * (medians[:, None, None, None] + SLICES[:, None, None, None, None] * spreads), dtype=np.float32)
    squares = added + np.exp(2 * seen.levels, dtype=np.float32)
    shares = added / squares
    variances = ((1 - shares) * seen.scatters) ** 2 + (shares * WITHIN_SLICE * spreads) ** 2 + noise
    masses = np.exp(-(SLICES**2) / (2 * (1 - WITHIN_SLICE**2)))
    densities = np.tensordot(masses / masses.sum(), _density(logs - np.log(squares) / 2, variances), 1)
    with_term = _log_likelihood(densities + STRAY_WITH_TERM / E_FOLDS, seen.weights)
    without = _log_likelihood(_density(logs - seen.levels, seen.scatters**2 + noise) + STRAY / E_FOLDS, seen.weights)
    # A term that stays well below the prediction is as good as none.
    widths = np.gradient(medians)[:, None] / E_FOLDS * (medians[:, None] + SPREADS > seen.centres.mean() - 1)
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
    densities = _density(left_um - offsets_um[:, None, None, None], widened)
    with_term = _log_likelihood(densities + STRAY_WITH_TERM / range_um, seen.weights)
    without = _log_likelihood(_density(left_um, variances) + STRAY / range_um, seen.weights)
    widths = np.gradient(offsets_um)[:, None] / range_um
    return _summary(with_term, without, offsets_um, widths, spreads_um, len(misses_um))


def _density(misses: Floats, variances: Floats) -> Floats:
    return np.exp(-np.minimum(misses**2 / (2 * variances), 50)) / np.sqrt(math.tau * variances)


def _log_likelihood(densities: Floats, weights: Floats) -> Floats:
    """The last axis is that of the pieces, and the one before it that of the levels. Both are summed out."""
    return np.logaddexp.reduce(np.log(densities) @ weights - LEVELS**2 / 2, axis=-1)


def _summary(
    with_term: Floats, without: Floats, medians: Floats, priors: Floats, spreads: Floats, pieces: int
) -> Unexplained | None:
    """`with_term` has a row for each of the medians, which have these prior chances, and a column for each spread."""
    highest = max(with_term.max(), float(without))
    masses = CHANCE * np.exp(with_term - highest) * priors / len(spreads)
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
