"""The ratios that a bevel gear needs of the two chains, and the change gears that give them."""

from collections.abc import Collection
from fractions import Fraction

from twin.base.problems import InputError
from twin.base.units import UM_PER_MM
from twin.geometry.cone import Cone
from twin.machines.change_gears.choice import Mounted, mount
from twin.machines.change_gears.needs import LARGEST_ERROR, Need
from twin.machines.trains.train import Train, lay_out
from twin.processes.bevel.specs import GENERATING, INDEXING, BevelGenerator, BevelJob


def wanted_ratios(machine: BevelGenerator, cone: Cone) -> dict[str, Fraction | float]:
    return {INDEXING: 1 / (cone.teeth * index_turns(machine)), GENERATING: cone.roll_ratio}


def index_turns(machine: BevelGenerator) -> Fraction:
    return Fraction(machine.input_turns_per_index or 1).limit_denominator(10_000)


def roll_um_per_ppm(cone: Cone, roll_rad: float) -> float:
    """An error of the generating ratio turns the work ahead by that share of its roll."""
    return 1e-6 * roll_rad * cone.radius_mm * cone.normal_share * UM_PER_MM


def change_gear_needs(job: BevelJob) -> list[Need]:
    machine, cone = job.machine, job.part.cone()
    if not machine.chains:
        return []
    wanted = wanted_ratios(machine, cone)
    indexing, generating = lay_out(machine, INDEXING, {}), lay_out(machine, GENERATING, {})
    needs = []
    generating_ratio: Fraction | float = generating.ratio
    if slot := _own_slot(indexing, ()):
        ratio = (wanted[INDEXING] / indexing.ratio) ** indexing.slots[slot]
        way_round = (
            f"Indexing {cone.teeth} teeth needs gears with the prime factors of this ratio: add them to the stock."
        )
        needs.append(Need(slot, ratio, True, None, "pitch", way_round))
        generating_ratio *= ratio ** generating.slots.get(slot, 0)
    if slot := _own_slot(generating, indexing.slots):
        ratio = (wanted[GENERATING] / generating_ratio) ** generating.slots[slot]
        needs.append(Need(slot, ratio, False, roll_um_per_ppm(cone, cone.profile_roll_rad), "profile slope"))
    return needs


def set_up(job: BevelJob) -> tuple[Mounted, dict[str, Train]]:
    """The change gears, and both chains with them in place. A CNC machine has neither."""
    machine, cone = job.machine, job.part.cone()
    mounted = mount(machine, change_gear_needs(job), job.setup.change_gears)
    trains = {name: lay_out(machine, name, mounted.sets) for name in machine.CHAINS if name in machine.chains}
    wanted = wanted_ratios(machine, cone)
    for name, train in trains.items():
        # Only a chain without a slot of its own can still be this far off.
        if abs(float(train.ratio / wanted[name] - 1)) > (0 if name == INDEXING else 1.1 * LARGEST_ERROR):
            raise InputError(
                f"machine.chains.{name}",
                f"has the ratio {float(train.ratio):.6g} and no change gears of its own, "
                f"but this gear needs {float(wanted[name]):.6g}",
            )
    return mounted, trains


def _own_slot(train: Train, taken: Collection[str]) -> str | None:
    slots = [slot for slot in train.slots if slot not in taken]
    if len(slots) > 1:
        message = f"passes the slots {' and '.join(slots)}, but can have only one of its own; state the others as gears"
        raise InputError(f"machine.chains.{train.chain}", message)
    return slots[0] if slots else None
