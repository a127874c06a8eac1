"""Each error source of an asset as assumed, learned and measured, side by side."""

from typing import cast

from twin.base.assets import Role
from twin.base.options import JobOptions
from twin.errors.owner import ErrorOwner, source_term
from twin.errors.sizes import ErrorSize
from twin.processes.registry import parse_asset
from twin.services.records import measurements
from twin.services.records.states import AssetState
from twin.services.records.taught import Teacher
from twin.services.shared.shop import Shop
from twin.services.shared.times import now, read_as_of
from twin.services.shared.views import LearnedSize, Quantity
from twin.studies.wear.history import When


def sources(shop: Shop, role: Role, key: str, *, as_of: object = None) -> list[Quantity]:
    """What can be measured on an asset, and all that is known of each."""
    moment = read_as_of(as_of)
    state, when = Teacher(shop, moment).state(role, key), When(moment or now(), moment or now())
    counting, assumed = state.at(when)[0].get("errors", {}), assumed_sizes(state)
    found = []
    for quantity in measurements.quantities(shop, role, key, as_of=as_of):
        size = assumed.get(name := quantity.name)
        more = {"assumed": size and size.as_data(), "learned": learned_size(state, name, counting.get(name))}
        contradiction = state.learning and state.learning.contradictions.get(name)
        found.append(quantity.model_copy(update=more | {"contradiction": contradiction}))
    return found


def assumed_sizes(state: AssetState) -> dict[str, ErrorSize]:
    """By source: what a check takes where nothing is known. Without those that depend on a job not yet inspected."""
    asset, found = parse_asset(cast("Role", state.entry.role), state.entry.data), dict[str, ErrorSize]()
    if isinstance(asset, ErrorOwner):
        for name, source in state.sources.items():
            if source.typical is not None:
                found[name] = source_term("", source, None, asset.typical_bound(source), JobOptions()).size
    return found | dict(state.learning.assumed if state.learning else {})


def learned_size(state: AssetState, name: str, counting: object) -> LearnedSize | None:
    """`counting` is the size that a check takes. None unless that is learned."""
    if not (counting and state.learning and (size := ErrorSize.model_validate(counting)).learned):
        return None
    return LearnedSize(value=size.centre, sd=size.sd or 0, pieces=state.learning.behind([name]))
