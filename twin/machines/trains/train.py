"""A chain with its change gears in place: how far each gear turns, and how its error reaches the output.

Ratios are exact and have no sign, since a machine reverses with idlers and clutches as it needs.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from twin.base.problems import InputError, suggest
from twin.machines.trains.sources import change_gear_names
from twin.machines.trains.specs import Gear, Gearing, Step

Sets = Mapping[str, Sequence[int]]
"""The change gears in each slot."""

PARTNERS = {
    "spur": ("spur", "internal", "rack"),
    "internal": ("spur",),
    "rack": ("spur",),
    "bevel": ("bevel",),
    "worm": ("worm_wheel",),
    "worm_wheel": ("worm",),
    "leadscrew": (),
}


@dataclass(frozen=True)
class Member:
    """A gear at its place in a train."""

    name: str
    """As its errors are named."""
    place: str
    """Its name; for a change gear its place in the slot, such as indexing_a."""
    gear: Gear
    teeth: int
    """A rack counts as its pinion, unrolled."""
    turns: Fraction
    """For one turn of the chain's first shaft. Within a differential, against the carrier."""


@dataclass(frozen=True)
class Mesh:
    """Two gears of a train in mesh."""

    driver: Member
    driven: Member
    transfer_factor: Fraction
    """The effect of an error here on the output, against that in a plain gear pair: 1 outside a differential."""

    @property
    def teeth_passed(self) -> Fraction:
        return self.driver.turns * self.driver.teeth


@dataclass
class Train:
    """A chain's meshes from its input to its output, and its ratio."""

    chain: str
    meshes: list[Mesh] = field(default_factory=list)
    ratio: Fraction = Fraction(1)
    """Turns of the last shaft for one of the first."""
    slots: dict[str, int] = field(default_factory=dict)
    """The power, 1 or −1, with which each slot's ratio enters."""
    input_mm_per_turn: Fraction | float | None = None
    """Where a rack or leadscrew stands at that end: its travel for one turn of the end's shaft."""
    output_mm_per_turn: Fraction | float | None = None

    @property
    def members(self) -> list[Member]:
        """The gears in the chain's order, an idler once."""
        return list({member.place: member for mesh in self.meshes for member in (mesh.driver, mesh.driven)}.values())

    def output_rad_per_mm(self, mesh: Mesh) -> float:
        """The output's angular error for each mm of error along the pitch line of a mesh."""
        pitch_mm = math.pi * (mesh.driver.gear.module_mm or 0)
        return math.tau * float(mesh.transfer_factor * self.ratio / mesh.teeth_passed) / pitch_mm


def lay_out(machine: Gearing, chain: str, sets: Sets) -> Train:
    """A chain as a train, with these change gears. A slot that `sets` leaves out is bridged one to one.

    Raises `InputError` for a chain that does not connect.
    """
    walk = _Walk(machine, Train(chain), sets)
    steps = machine.chains[chain].steps
    for number, step in enumerate(steps):
        try:
            walk.take(step, is_first=number == 0, is_last=number == len(steps) - 1)
        except InputError as error:
            raise InputError(f"chains.{chain}.steps.{number}", error.faults[0].message) from None
    return walk.train


def slot_ratio(machine: Gearing, chain: str, slot: str, wanted: Fraction | float, sets: Sets) -> Fraction | float:
    """The ratio a/b × c/d in `slot` that gives the chain the `wanted` ratio, with `sets` in the other slots."""
    train = lay_out(machine, chain, {name: gears for name, gears in sets.items() if name != slot})
    return (wanted / train.ratio) ** train.slots[slot]


class _Walk:
    """Builds a train step by step, keeping track of the shaft that it has reached."""

    def __init__(self, machine: Gearing, train: Train, sets: Sets) -> None:
        self.machine, self.train, self.sets = machine, train, sets
        self.shaft: str | None = None
        self.last = ""

    def take(self, step: Step, *, is_first: bool, is_last: bool) -> None:
        """Add one step: gears in mesh, a change-gear slot, a differential or a leadscrew."""
        machine, name = self.machine, step.through or ""
        if step.to_shaft is not None and name not in machine.differentials:
            raise InputError("", "to_shaft goes only with a differential")
        if step.gears:
            self._gears(step.gears, is_first=is_first, is_last=is_last)
        elif name in machine.change_gears.slots:
            self._slot(name)
        elif name in machine.differentials:
            self._differential(name, step.to_shaft)
        elif name in machine.gears and machine.gears[name].kind == "leadscrew":
            self._leadscrew(name, is_first=is_first, is_last=is_last)
        else:
            screws = [name for name, gear in machine.gears.items() if gear.kind == "leadscrew"]
            hint = suggest(name, [*machine.change_gears.slots, *machine.differentials, *screws])
            raise InputError("", f"{name!r} is no slot, differential or leadscrew; {hint}")

    def _gears(self, names: Sequence[str], *, is_first: bool, is_last: bool) -> None:
        gears = [self._gear(name) for name in names]
        self._arrive(names[0], [gears[0].shaft])
        for at, (name, gear) in enumerate(zip(names, gears, strict=True)):
            if gear.kind == "rack" and not ((is_first and at == 0) or (is_last and at == len(names) - 1)):
                raise InputError("", f"the rack {name!r} can only begin or end a chain")
        self.train.ratio = self._mesh_in_line(list(zip(names, names, gears, strict=True)), self.train.ratio)
        if gears[0].kind == "rack":
            self.train.input_mm_per_turn = math.pi * (gears[1].module_mm or 0) * (gears[1].teeth or 0)
        if gears[-1].kind == "rack":
            self.train.output_mm_per_turn = math.pi * (gears[-2].module_mm or 0) * (gears[-2].teeth or 0)
        self.shaft, self.last = gears[-1].shaft, names[-1]

    def _slot(self, name: str) -> None:
        """Pass through a slot's change gears, from whichever of its shafts the chain has reached."""
        change_gears = self.machine.change_gears
        slot = change_gears.slots[name]
        self._arrive(name, [slot.driver_shaft, slot.driven_shaft])
        if name in self.train.slots:
            raise InputError("", f"the chain passes the slot {name!r} twice")
        backwards = self.shaft == slot.driven_shaft
        self.train.slots[name] = -1 if backwards else 1
        # Named over all slots, so that a gear keeps its name in every chain.
        mounted = [(key, at, teeth) for key in sorted(self.sets) for at, teeth in enumerate(self.sets[key])]
        stock_names = change_gear_names(teeth for _, _, teeth in mounted)
        gears = []
        for stock_name, (key, at, teeth) in zip(stock_names, mounted, strict=True):
            if key == name:
                gear = Gear(teeth=teeth, module_mm=change_gears.module_mm, grade=change_gears.grade)
                gears.append((stock_name, f"{name}_{'abcdef'[at]}", gear))
        if backwards:
            gears.reverse()
        for first in range(0, len(gears), 2):
            self.train.ratio = self._mesh_in_line(gears[first : first + 2], self.train.ratio)
        self.shaft, self.last = slot.driver_shaft if backwards else slot.driven_shaft, name

    def _differential(self, name: str, to_shaft: str | None) -> None:
        """Pass through a differential whose third shaft is held, by Willis's equation."""
        stage = self.machine.differentials[name]
        entries = [(key, key, self._gear(key)) for key in stage.gears]
        first, last = entries[0][2], entries[-1][2]
        shafts = [first.shaft, last.shaft, stage.carrier_shaft]
        if (
            None in shafts
            or len(set(shafts)) < 3
            or any(gear.kind not in ("spur", "internal", "bevel") for *_, gear in entries)
        ):
            raise InputError(
                "", f"{name!r} needs spur or bevel gears, and three shafts: two central gears and a carrier"
            )
        self._arrive(name, shafts)
        if self.shaft is None or to_shaft == self.shaft or to_shaft not in shafts:
            others = " or ".join(repr(shaft) for shaft in shafts if shaft != self.shaft)
            raise InputError("", f"{name!r} needs a step before it, and a to_shaft of {others}")
        pairs = [entries[:2], entries[-2:]]
        # Willis: with the carrier held, the last central gear makes `basic` turns for one of the first.
        is_reversing = first.kind == "bevel" or (first.kind == "internal") != (last.kind == "internal")
        size = math.prod(Fraction(one[2].teeth or 1, other[2].teeth or 1) for one, other in pairs)
        basic = Fraction(-size if is_reversing else size)
        # The three shafts' speeds, weighted so, add up to zero.
        weights = dict(zip(shafts, (-basic, Fraction(1), basic - 1), strict=True))
        if not weights[self.shaft] or not weights[to_shaft]:
            raise InputError("", f"the carrier of {name!r} turns nothing, as its two sides have the same ratio")
        speeds = {self.shaft: Fraction(1), to_shaft: -weights[self.shaft] / weights[to_shaft]}
        rolling = abs(speeds.get(first.shaft or "", 0) - speeds.get(stage.carrier_shaft, Fraction(0)))
        transfer_factor = abs(rolling * basic / weights[self.shaft])
        turns = self.train.ratio * rolling
        for pair in pairs:
            turns = self._mesh_in_line(pair, turns, transfer_factor)
        self.train.ratio *= abs(speeds[to_shaft])
        self.shaft, self.last = to_shaft, name

    def _leadscrew(self, name: str, *, is_first: bool, is_last: bool) -> None:
        screw = self.machine.gears[name]
        self._arrive(name, [screw.shaft])
        if is_last:
            self.train.output_mm_per_turn = screw.exact_lead_mm
        elif is_first:
            self.train.input_mm_per_turn = screw.exact_lead_mm
        else:
            raise InputError("", f"the leadscrew {name!r} can only begin or end a chain")
        self.shaft, self.last = screw.shaft, name

    def _gear(self, name: str) -> Gear:
        if name not in self.machine.gears:
            raise InputError("", f"there is no gear {name!r}; {suggest(name, self.machine.gears)}")
        return self.machine.gears[name]

    def _arrive(self, name: str, shafts: Sequence[str | None]) -> None:
        """Refuse a step that does not begin on the shaft that the last one turns."""
        if not self.last or name == self.last or (self.shaft is not None and self.shaft in shafts):
            return
        here = " or ".join(repr(shaft) if shaft else "none" for shaft in shafts)
        there = repr(self.shaft) if self.shaft else "none"
        message = f"{name!r} does not connect: its shaft is {here}, but {self.last!r} before it turns the shaft {there}"
        raise InputError("", message)

    def _mesh_in_line(
        self, gears: Sequence[tuple[str, str, Gear]], turns: Fraction, transfer_factor: Fraction = Fraction(1)
    ) -> Fraction:
        """Add the meshes of gears given as name, place and gear. Returns the last one's turns."""
        for (name, place, gear), (next_name, next_place, next_gear) in pairwise(gears):
            _require_meshing(name, gear, next_name, next_gear)
            teeth, next_teeth = gear.teeth or next_gear.teeth or 1, next_gear.teeth or gear.teeth or 1
            driver = Member(name, place, gear, teeth, turns)
            turns = turns * teeth / next_teeth
            self.train.meshes.append(
                Mesh(driver, Member(next_name, next_place, next_gear, next_teeth, turns), transfer_factor)
            )
        return turns


def _require_meshing(name: str, gear: Gear, other_name: str, other: Gear) -> None:
    if name == other_name or (gear.shaft is not None and gear.shaft == other.shaft):
        trouble = "they are on the same shaft"
    elif other.kind not in PARTNERS[gear.kind]:
        trouble = f"one is of the kind {gear.kind} and the other {other.kind}"
    elif not math.isclose(gear.module_mm or 0, other.module_mm or 0, rel_tol=1e-3):
        trouble = f"their modules are {gear.module_mm:g} and {other.module_mm:g} mm"
    else:
        return
    raise InputError("", f"{name!r} cannot mesh with {other_name!r}: {trouble}")
