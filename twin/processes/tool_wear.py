"""A tool's wear in a prediction: its size by the tool's condition, and the limit beyond which the tool is past use.

A wear land moves the flank by only a few hundredths of its width. So the flanks alone would let a ruined tool pass.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from twin.errors.sizes import ErrorSize
from twin.errors.terms import Term
from twin.inspection.characteristics import TOOL_WEAR
from twin.machines.machine import Tool
from twin.machines.tool_condition import BY_ESTIMATED_RATE, WEAR_FIELD, WEAR_LAND, WearingTool, wear_by_condition
from twin.processes.extending import extended, in_every_model
from twin.processes.prediction import Prediction, Scatter


def with_tool_wear(prediction: Prediction, tool: Tool | None) -> Prediction:
    """The prediction with all that a tool states of its wear. One without a wear land leaves it as it is."""
    if not isinstance(tool, WearingTool) or not (term := _wear_term(prediction)):
        return prediction
    if WEAR_LAND not in tool.errors and tool.condition:
        size = wear_by_condition(tool.condition)
        prediction = _with_terms(prediction, {WEAR_FIELD: replace(term, basis="stated", size=size, estimate=None)})
    elif (term.size.origin or "").endswith(BY_ESTIMATED_RATE):
        prediction = _with_terms(prediction, {WEAR_FIELD: replace(term, basis="assumed", estimate=BY_ESTIMATED_RATE)})
    return _with_wear_limit(prediction, tool)


def resized(prediction: Prediction, tool: Tool | None, sizes: Mapping[str, ErrorSize]) -> Prediction:
    """The prediction with other sizes of its errors, by field. Its geometry stays, so it serves for rough checks."""
    terms = prediction.scatter.terms if prediction.scatter else ()
    found = _with_terms(
        prediction, {term.name: replace(term, size=sizes[term.name]) for term in terms if term.name in sizes}
    )
    return _with_wear_limit(found, tool) if isinstance(tool, WearingTool) else found


def _wear_term(prediction: Prediction) -> Term | None:
    terms = prediction.scatter.terms if prediction.scatter else ()
    return next((term for term in terms if term.name == WEAR_FIELD), None)


def _with_terms(prediction: Prediction, terms: Mapping[str, Term]) -> Prediction:
    return in_every_model(
        prediction, lambda scatter: replace(scatter, terms=[terms.get(term.name, term) for term in scatter.terms])
    )


def _with_wear_limit(prediction: Prediction, tool: WearingTool) -> Prediction:
    """The wear is a characteristic only where it may reach its limit, or where the tool states one."""
    term, limit = _wear_term(prediction), tool.wear_limit()
    if term is None or TOOL_WEAR.name in prediction.limits:
        return prediction
    if limit.plausible and term.size.centre + term.size.reach <= limit.plausible[0]:
        return prediction

    def with_wear_land(scatter: Scatter) -> Scatter:
        return extended(scatter, WEAR_FIELD, 1, lambda figures, rows: figures | {TOOL_WEAR.name: np.abs(rows[0])})

    return replace(in_every_model(prediction, with_wear_land), limits={**prediction.limits, TOOL_WEAR.name: limit})
