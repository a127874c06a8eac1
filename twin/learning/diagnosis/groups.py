"""Which sources the pieces cannot tell apart.

Two sources are confounded where the fit can give to one what it takes from the other: their effects are then negatively
correlated in the posterior. That matters only if the amount which could be moved is a real part of those effects.
A table error and an eccentric blank are always correlated, and yet both flanks together fix each of them closely.
"""

from collections.abc import Collection, Sequence

import numpy as np

from twin.base.arrays import Floats
from twin.learning.diagnosis.explained import Explained
from twin.learning.pieces import Model
from twin.learning.traces.piece import ROOM
from twin.machines.trains.sources import PER_TOOTH, PER_TURN

LEAST_CORRELATION = 0.3
LEAST_MOVED_SHARE = 0.3


def groups_of(pieces: Sequence[Explained], model: Model) -> list[list[str]]:
    """Every fitted source, in groups. Most are groups of one."""
    # An assumed range must not settle the matter, since the faulty source is the one that has left its range.
    room = {
        name: ROOM * (model.usual[name] if model.terms[name].basis == "assumed" else model.prior(name).sd)
        for name in pieces[0].fit.evidence.rows
    }
    doubts, squares = np.zeros((2, len(room), len(room)))
    for piece in pieces:
        evidence = piece.fit.evidence
        sds = np.concatenate([np.full(rows.stop - rows.start, room[name]) for name, rows in evidence.rows.items()])
        doubts += piece.by_source(np.linalg.inv(evidence.information + np.diag(sds**-2.0)))
        squares += piece.by_source(np.outer(piece.coefficients, piece.coefficients))
    names = list(room)
    groups = [[names[at] for at in np.flatnonzero(members)] for members in merged(doubts, squares)]
    # Waves of one order in one train differ in nothing but their leverage.
    orders = pieces[0].fit.linear.orders
    for order in {round(each, 6) for each in orders.values()} - {0}:
        alike = [name for name in orders if round(orders[name], 6) == order and name.endswith((PER_TURN, PER_TOOTH))]
        groups = _joined(groups, alike)
    with_the_tool = pieces[0].fit.linear.with_the_tool
    is_theirs = np.isin(names, list(with_the_tool))
    overcut = sum(np.mean(piece.fit.lines.centred(piece.overcut_um) ** 2) for piece in pieces)
    if overcut <= LEAST_MOVED_SHARE**2 * (is_theirs @ squares @ is_theirs):
        return groups
    # What one turn cuts deeper than the next may come from any of them.
    return _joined(groups, with_the_tool)


def _joined(groups: list[list[str]], names: Collection[str]) -> list[list[str]]:
    """With all these names in one group."""
    theirs = [group for group in groups if not set(group).isdisjoint(names)]
    others = [group for group in groups if group not in theirs]
    return [[name for group in theirs for name in group], *others] if theirs else others


def merged(doubts: Floats, squares: Floats) -> Floats:
    """A row for each group, with ones at its members. The two that can trade most are merged, until no two can.

    `doubts` is the covariance of the sources' effects, and `squares` holds the products of the effects themselves.
    """
    groups = np.eye(len(doubts))
    while True:
        doubt, square = groups @ doubts @ groups.T, (groups @ squares @ groups.T).diagonal()
        sds = np.sqrt(np.maximum(doubt.diagonal(), 1e-12))
        correlations = -doubt / np.outer(sds, sds)
        is_material = -doubt > LEAST_MOVED_SHARE**2 * np.maximum.outer(square, square)
        correlations *= is_material
        if correlations.max() < LEAST_CORRELATION:
            return groups
        one, other = np.unravel_index(correlations.argmax(), correlations.shape)
        groups[one] += groups[other]
        groups = np.delete(groups, other, axis=0)
