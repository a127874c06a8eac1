"""The inspected pieces on a check's page, and the form for the figures of one more."""

from collections.abc import Iterable
from typing import Any

from api.web.forms import Typed
from api.web.forms.values import as_value
from api.web.forms.wording import in_words, label_with_symbol
from twin.base.problems import Fault, InputError
from twin.inspection.characteristics import TOOL_WEAR
from twin.present.figures import capital, words
from twin.services.checks import inspections
from twin.services.shared.shop import Shop
from twin.services.shared.views import Check

PIECES_SHOWN = 20


def measurable(check: Check) -> dict[str, str]:
    """The label of each figure that can be typed, by its quantity. Those with a limit come first."""
    found = {
        name: each
        for name, each in check.characteristics.items()
        if each.unit == "µm" and each.scatters and each.p05 is None and name != TOOL_WEAR.name
    }
    return {f"{name}_um": label_with_symbol(name) for name in sorted(found, key=lambda name: found[name].limit is None)}


def record(shop: Shop, check: Check, typed: Typed) -> None:
    measured = {name: _figure(name, text) for name in measurable(check) if (text := typed.get(name, "").strip())}
    if not measured:
        raise InputError("", "Type at least one figure.")
    inspections.record(shop, {"check": check.id, "piece": typed.get("piece", "").strip() or None, "measured": measured})


def _figure(name: str, text: str) -> Any:
    try:
        return as_value(text, "number", "µm", name)
    except ValueError as error:
        raise InputError(name, str(error)) from None


def panel(shop: Shop, check: Check, typed: Typed, faults: Iterable[Fault]) -> dict[str, Any]:
    """The template's values."""
    return {
        "inspected": inspections.page(shop, check=check.id, limit=PIECES_SHOWN),
        "measurable": measurable(check),
        "typed": typed,
        "faults": [capital(": ".join(filter(None, [words(each.field), in_words(each.message)]))) for each in faults],
    }
