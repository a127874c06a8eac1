"""Small machines for trying the chains on their own."""

from twin.base.models import parse
from twin.machines.trains.machine import GearedMachine


class Rig(GearedMachine):
    CHAINS = ("main", "side")


def rig(gears, steps, *, chain=None, **fields):
    chains = {"main": {"steps": steps, **(chain or {})}} | fields.pop("chains", {})
    return parse(Rig, {"kind": "rig", "gears": gears, "chains": chains, **fields})


def gear(teeth, shaft=None, kind="spur", module_mm=2, **fields):
    return {"teeth": teeth, "shaft": shaft, "kind": kind, "module_mm": module_mm, **fields}
