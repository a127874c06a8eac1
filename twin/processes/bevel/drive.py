"""The periodic errors of the drive to a bevel generator's work spindle, with gear trains or without."""

from collections.abc import Mapping

from twin.base.units import RAD_PER_ARCSEC
from twin.errors.owner import owner_terms
from twin.machines.trains.train import Train
from twin.machines.trains.waves import Wave, is_in_last_mesh, train_waves
from twin.processes.bevel.specs import INDEXING, BevelJob

CYCLIC = "table_cyclic_arcsec"
USUAL_INDEX_WHEEL_TEETH = 96


def drive_waves(job: BevelJob, trains: Mapping[str, Train]) -> list[Wave]:
    """The trains' waves and the spindle's cyclic error, less the estimates that a known error holds."""
    machine = job.machine
    waves, wheel_teeth = train_waves(machine, list(trains.values()), job.options), USUAL_INDEX_WHEEL_TEETH
    if (index := trains.get(INDEXING)) and index.meshes:
        wheel_teeth = index.meshes[-1].driven.teeth
        for name, order in zip(machine.LAST_MESH_ERRORS, (1, wheel_teeth), strict=True):
            if name in machine.errors:
                waves = [
                    each for each in waves if each.term.basis != "assumed" or not is_in_last_mesh(index, each, order)
                ]
    if CYCLIC in machine.errors or not (trains or "roll_error_arcsec" in machine.errors):
        term = owner_terms("machine", machine, job.options)[CYCLIC]
        waves.append(Wave(term, None, dict.fromkeys(machine.CHAINS, wheel_teeth), RAD_PER_ARCSEC / 2))
    return waves
