"""A machine's change gears, mounted slot by slot, since one chain's ratio can depend on another's gears."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.errors.draws import draw_together
from twin.errors.terms import Term
from twin.machines.change_gears.choice import mount
from twin.machines.change_gears.needs import Need
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.train import Sets, Train, lay_out, slot_ratio

PARTS = 251
PHASES = 8
GENERIC = Assumption(
    field="machine.generic",
    text="The machine is generic: it describes no real make, so its figures are estimates until you enter your own.",
)


@dataclass
class Rig:
    """A machine with the change gears mounted so far, beginning with those that the setup names."""

    machine: GearedMachine
    named: Sets
    sets: dict[str, tuple[int, ...]] = field(default_factory=dict)
    needs: dict[str, Need] = field(default_factory=dict)
    details: dict[str, dict[str, Any]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)

    def __post_init__(self) -> None:
        mounted = mount(self.machine, [], self.named)
        self.sets, self.details, self.warnings = dict(mounted.sets), dict(mounted.details), list(mounted.warnings)

    def train(self, chain: str) -> Train:
        return lay_out(self.machine, chain, self.sets)

    def own_slot(self, chain: str, earlier: Sequence[str] = ()) -> str | None:
        """The slot that sets a chain's ratio. Those of the `earlier` chains are taken, and any others must be named."""
        taken = {slot for name in earlier if name in self.machine.chains for slot in self.train(name).slots}
        slots = [slot for slot in self.train(chain).slots if slot not in taken]
        open_slots = [slot for slot in slots if slot not in self.named]
        if len(open_slots) > 1:
            message = f"the {chain} chain has the slots {' and '.join(open_slots)}; name the gears of all but one"
            raise InputError(f"setup.change_gears.{open_slots[0]}", message)
        return next(reversed(open_slots or slots), None)

    def need(
        self, chain: str, slot: str, wanted: Fraction | float, effect: str, um_per_ppm: float | None = None
    ) -> Need:
        """What a slot needs, for the whole chain to have the `wanted` ratio."""
        return Need(slot, slot_ratio(self.machine, chain, slot, wanted, self.sets), False, um_per_ppm, effect)

    def fill(self, *needs: Need) -> None:
        """Mount gears for these needs, from the stock that is left."""
        self.needs |= {need.slot: need for need in needs}
        mounted = mount(self.machine, needs, self.sets)
        self.sets = dict(mounted.sets)
        self.details |= {need.slot: mounted.details[need.slot] for need in needs}
        self.assumptions += [Assumption(field="setup.change_gears", text=text) for text in mounted.assumptions]


def wave_range_um(influence_um: Floats) -> float:
    """The range that a unit of a periodic term leaves on the given rows: the root mean square over its phase."""
    phase_rad = np.pi * np.arange(PHASES) / PHASES
    ranges_um = np.ptp(influence_um @ np.array([np.cos(phase_rad), np.sin(phase_rad)]), axis=0)
    return float(np.sqrt(np.mean(ranges_um**2)))


def left_alone_um(terms: Sequence[Term], influences_um: Mapping[str, Floats]) -> Floats:
    """The deviations that these terms leave by themselves, a column for each virtual part.

    `influences_um` is keyed by term name.
    """
    drawn = draw_together(list(terms), PARTS)
    return np.sum([influences_um[name] @ rows for name, rows in drawn.items()], axis=0)
