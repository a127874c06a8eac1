"""A registered machine's measured axis curves, and the gears behind a trace's orders. Nothing is stored."""

import re
from collections.abc import Sequence
from typing import Any

from twin.base.problems import Fault, InputError, NotFoundError, suggest
from twin.formats.contents import Contents
from twin.machines.axes import AxisCurve
from twin.machines.machine import Machine
from twin.machines.orders import OrderMatches, match_orders
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.specs import Harmonic
from twin.processes.registry import parse_asset
from twin.services.records import entries
from twin.services.shared.shop import Shop

MOUNTED = re.compile(r"(\w+)=((?:[1-9]\d{0,3}/[1-9]\d{0,3}[x×*]?){1,3})", re.ASCII)


def axis_curve(shop: Shop, *, machine: str, axis: str) -> AxisCurve:
    axes = _machine(shop, machine).axes
    if axis not in axes:
        raise NotFoundError("axis", f"the machine has no measured axis {axis[:200]!r}; {suggest(axis, axes)}")
    return axes[axis]


def order_causes(
    shop: Shop, contents: Contents, *, machine: str | None, chain: str | None, change_gears: Sequence[str]
) -> OrderMatches:
    """The gears that could cause each order of a trace. `change_gears` are given as in index=24/50x40/80."""
    if machine is None or chain is None:
        raise InputError("chain" if machine else "machine", "is required to match a trace's orders to gears")
    sets = dict(map(_mounted, change_gears))
    if contents.holds != "transmission_error":
        raise InputError("chain", "goes only with a transmission error trace, and this file is none")
    geared = _machine(shop, machine)
    if not isinstance(geared, GearedMachine):
        raise InputError("machine", "this kind of machine has no gear trains")
    details: dict[str, Any] = contents.details
    harmonics, turns = [Harmonic(**each) for each in details["orders"]], contents.machine_fields["trace_turns"]
    try:
        return match_orders(geared, chain, harmonics, sets, trace_turns=turns, highest_order=details["highest_order"])
    except InputError as error:
        # The gears are named as a job's setup names them, and here there is no setup.
        raise InputError.of(Fault(each.field.removeprefix("setup."), each.message) for each in error.faults) from None


def _mounted(text: str) -> tuple[str, list[int]]:
    match = MOUNTED.fullmatch(text.replace(" ", ""))
    if not match or len(teeth := re.findall(r"\d+", match[2])) % 2:
        raise InputError("change_gears", f"must be a slot and its gears, as in index=24/50x40/80 (got {text!r:.60})")
    return match[1], list(map(int, teeth))


def _machine(shop: Shop, key: str) -> Machine:
    machine = parse_asset("machine", entries.get(shop, "machine", key).data, at="machine")
    assert isinstance(machine, Machine)
    return machine
