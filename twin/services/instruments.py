"""What a registered machine's measured axes and chains give. Nothing is stored."""

from collections.abc import Mapping, Sequence
from typing import Any

from twin.chains.machine import GearedMachine
from twin.chains.orders import OrderMatches, match_orders
from twin.chains.specs import Harmonic
from twin.formats.contents import Contents
from twin.problems import InputError, NotFoundError, suggest
from twin.processes.registry import parse_asset
from twin.services import entries
from twin.services.shop import Shop
from twin.specs.assets import Machine
from twin.specs.axes import AxisCurve


def axis_curve(shop: Shop, *, machine: str, axis: str) -> AxisCurve:
    axes = _machine(shop, machine).axes
    if axis not in axes:
        raise NotFoundError("axis", f"the machine has no measured axis {axis[:200]!r}; {suggest(axis, axes)}")
    return axes[axis]


def order_causes(
    shop: Shop, contents: Contents, *, machine: str, chain: str, change_gears: Mapping[str, Sequence[int]]
) -> OrderMatches:
    if contents.holds != "transmission_error":
        raise InputError("chain", "goes only with a transmission error trace, and this file is none")
    geared = _machine(shop, machine)
    if not isinstance(geared, GearedMachine):
        raise InputError("machine", "this kind of machine has no gear trains")
    details: dict[str, Any] = contents.details
    return match_orders(
        geared,
        chain,
        [Harmonic(**each) for each in details["orders"]],
        change_gears,
        trace_turns=contents.machine_fields["trace_turns"],
        highest_order=details["highest_order"],
    )


def _machine(shop: Shop, key: str) -> Machine:
    machine = parse_asset("machine", entries.get(shop, "machine", key).data, at="machine")
    assert isinstance(machine, Machine)
    return machine
