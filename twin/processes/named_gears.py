"""Judging whether the change gears that a setup names are at hand and can be mounted."""

from collections import Counter
from dataclasses import replace

from twin.base.remarks import Advice
from twin.inspection.characteristics import CHANGE_GEAR_FIT, CHANGE_GEAR_STOCK
from twin.machines.change_gears.mounting import Limits, obstacle, roomiest, written
from twin.machines.trains.machine import GearedMachine, GearedSetup
from twin.machines.trains.specs import ChangeGears
from twin.machines.trains.train import Sets
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.tolerances.limits import Fixed, Limit, by_name

PICKING = "Leave them out of the setup to have others picked"


def with_named_gears(prediction: Prediction, job: AnyJob) -> Prediction:
    """The prediction, failing if a named set fits in no order, and unknown if the stock lacks one of its gears."""
    if not isinstance(job.machine, GearedMachine) or not isinstance(job.setup, GearedSetup):
        return prediction
    held, named = job.machine.change_gears, job.setup.change_gears
    return replace(
        prediction,
        fixed={**prediction.fixed, **_fit(held, named)},
        limits={**prediction.limits, **_stock(held, named)},
    )


def _fit(held: ChangeGears, named: Sets) -> dict[str, Fixed]:
    faults, is_certain = {}, False
    for name, gears in named.items():
        slot, best = held.slots[name], roomiest(gears[::2], gears[1::2])
        if reason := obstacle(best, Limits.of(slot)):
            faults[name] = f"The {name} change gears {written(gears)} cannot be mounted in any order: {reason}."
            is_certain |= "clearance_teeth" in slot.model_fields_set or bool(
                obstacle(best, replace(Limits.of(slot), clearance_teeth=0))
            )
    if not faults:
        return {}
    return by_name(
        Fixed(
            CHANGE_GEAR_FIT,
            len(faults),
            Limit(0, "the machine's quadrant"),
            cause="setup.change_gears",
            advice=[Advice(field="setup.change_gears", text=f"The named change gears do not fit. {PICKING}.")],
            basis="computed" if is_certain else "assumed",
            fault=" ".join(faults.values()),
        )
    )


def _stock(held: ChangeGears, named: Sets) -> dict[str, Limit]:
    """A machine that lists no stock says nothing against the gears that its setup names."""
    missing = Counter(teeth for gears in named.values() for teeth in gears) - Counter(held.stock)
    if not held.stock or not missing:
        return {}
    lacks = ", ".join(f"{'too few' if teeth in held.stock else 'none'} of {teeth} teeth" for teeth in sorted(missing))
    why = (
        f"The named change gears may not be at hand: the machine's stock has {lacks}. {PICKING}, or add them to "
        "the stock if you have them."
    )
    return {CHANGE_GEAR_STOCK.name: Limit(0, "the machine's stock", why_unknown=why)}
