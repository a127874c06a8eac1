"""Which gears of a chain could cause each order of its measured transmission error."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from twin.base.problems import InputError, suggest
from twin.machines.change_gears.choice import mount
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.specs import Harmonic
from twin.machines.trains.train import Sets, Train, lay_out
from twin.machines.trains.waves import order_of

MOST_MULTIPLE = 3
# Any ratio but one to one shows which gears' speeds depend on a slot.
TRIAL_SET = (37, 41)


@dataclass(frozen=True)
class Cause:
    gears: tuple[str, ...]
    """One gear for a turn, and two for a mesh."""
    kind: str
    """turn or mesh."""
    multiple: int
    order: float


@dataclass(frozen=True)
class OrderMatch:
    order: float
    peak_to_peak_arcsec: float
    causes: list[Cause]
    """The lowest multiple first, then the nearest."""


@dataclass(frozen=True)
class OrderMatches:
    orders: list[OrderMatch]
    notes: list[str]


def match_orders(
    machine: GearedMachine,
    chain: str,
    harmonics: Sequence[Harmonic],
    change_gears: Sets | None = None,
    *,
    trace_turns: float = 1,
    highest_order: float | None = None,
) -> OrderMatches:
    """The gears and meshes that could cause each harmonic.

    A trace of n turns tells orders 1/n apart, so a cause matches within half of that. Gears whose speed depends on a
    slot that `change_gears` leaves out are not matched, and a note names them.
    """
    if chain not in machine.chains:
        raise InputError("chain", f"the machine has no chain {chain[:60]!r}; {suggest(chain, machine.chains)}")
    sets = mount(machine, [], change_gears or {}).sets
    train = lay_out(machine, chain, sets)
    open_slots = [slot for slot in train.slots if slot not in sets]
    unknown = _gears_of_unknown_speed(machine, train, sets, open_slots)
    causes = [cause for cause in _causes(train) if not set(cause.gears) & set(unknown)]
    reach = 0.5 / trace_turns + 1e-9
    notes = []
    if open_slots:
        others = f", nor {', '.join(unknown)}, whose speeds depend on them" if unknown else ""
        notes.append(f"The {' and '.join(open_slots)} change gears must be known: they are not matched{others}.")
    basic = [cause for cause in causes if cause.multiple == 1]
    if slow := [cause.gears[0] for cause in basic if cause.kind == "turn" and cause.order * trace_turns < 1 - 1e-9]:
        notes.append(f"The trace is too short to hold a whole turn of {', '.join(slow)}.")
    if fast := [cause.order for cause in basic if highest_order and cause.order >= highest_order]:
        notes.append(
            f"The trace shows orders below {highest_order:g}, but this chain has some up to {max(fast):g}. "
            "Those are missed, or appear at a false order."
        )
    matches = [OrderMatch(each.order, each.peak_to_peak_arcsec, _near(causes, each.order, reach)) for each in harmonics]
    return OrderMatches(matches, notes)


def _near(causes: Sequence[Cause], order: float, reach: float) -> list[Cause]:
    near = [cause for cause in causes if abs(cause.order - order) <= reach]
    return sorted(near, key=lambda cause: (cause.multiple, abs(cause.order - order)))


def _causes(train: Train) -> Iterator[Cause]:
    """Every gear's turn and every mesh of a train, with their low multiples."""
    for multiple in range(1, MOST_MULTIPLE + 1):
        for member in train.members:
            if member.gear.kind != "rack":
                yield Cause((member.name,), "turn", multiple, multiple * order_of(member, train))
        for mesh in train.meshes:
            order = float(multiple * mesh.teeth_passed / train.ratio)
            yield Cause((mesh.driver.name, mesh.driven.name), "mesh", multiple, order)


def _gears_of_unknown_speed(machine: GearedMachine, train: Train, sets: Sets, open_slots: Sequence[str]) -> list[str]:
    """The gears whose speed against the output depends on an empty slot."""
    trials = [lay_out(machine, train.chain, {**sets, slot: TRIAL_SET}) for slot in open_slots]
    speeds = [{member.place: member.turns / trial.ratio for member in trial.members} for trial in trials]
    return [
        member.name
        for member in train.members
        if any(speed[member.place] != member.turns / train.ratio for speed in speeds)
    ]
