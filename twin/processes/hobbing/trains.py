"""The errors that a hobber's gear trains leave on a cylindrical gear, and the trains' figures in a result."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import UM_PER_MM
from twin.errors.terms import Term, computed_term
from twin.geometry.gear import InvoluteGear
from twin.inspection.characteristics import HELIX_GEARING
from twin.inspection.pitch import single_pitch_um
from twin.machines.change_gears.needs import SLIGHT_ERROR_UM, Need
from twin.machines.change_gears.rig import left_alone_um, wave_range_um
from twin.machines.hobber.drive import Drive, Task, needs_of
from twin.machines.hobber.table import Table
from twin.machines.trains.interval import interval_bounds
from twin.machines.trains.report import gear_ranking, ratio_details
from twin.processes.hobbing.cuts import Cuts
from twin.processes.hobbing.meshing import Meshing
from twin.processes.hobbing.probing import Probing
from twin.processes.hobbing.shape import cut_shape
from twin.processes.hobbing.specs import HobbingJob
from twin.tolerances.limits import Limit

HELIX_RATIO = "helix_ratio_error"


def task_of(job: HobbingJob, gear: InvoluteGear) -> Task:
    return Task(
        teeth=gear.teeth,
        starts=job.tool.starts,
        feed_mm=job.setup.feed_mm_per_rev,
        helix_turns_per_mm=_sense(job) * math.tan(gear.helix_angle_rad) / (math.tau * gear.radius_mm),
        slope_um_per_turn_per_mm=math.tau * gear.base_radius_mm * gear.face_width_mm * UM_PER_MM,
        differential_indexing=job.setup.differential_indexing,
    )


def change_gear_needs(job: HobbingJob) -> Sequence[Need]:
    return needs_of(job.machine, task_of(job, cut_shape(job).gear), job.setup.change_gears)


def train_terms(table: Table) -> list[Term]:
    ratio = [computed_term(HELIX_RATIO)] if table.drive.helix_error_turns_per_mm else []
    return [*(wave.term for wave in table.waves), *ratio]


def train_limits(drive: Drive) -> dict[str, Limit]:
    """A limit that leaves the verdict unknown where nothing described on a geared machine can make the helix."""
    why = (
        "The machine's gear trains, as described, cannot make a helix. Describe its differential chain, or if it has "
        "none, its index and feed chains."
    )
    limit = Limit(SLIGHT_ERROR_UM, "what picked change gears leave", why_unknown=why)
    return {HELIX_GEARING.name: limit} if drive.is_helix_unexplained else {}


def train_influences(job: HobbingJob, table: Table, meshing: Meshing, cuts: Cuts) -> dict[str, Floats]:
    """By term name. Each cut takes the trains as they stand at its instant."""
    um_per_rad = (cuts.points.side * meshing.gear.base_radius_mm * UM_PER_MM)[:, None]
    table_rad, slide_mm = cuts.table_rad, cuts.slide_mm
    # The slide's direction against the table's matters only where the table must follow a helix.
    direction = -_sense(job) if meshing.twist_rad_per_mm else 1
    turn = np.rint(direction * slide_mm / meshing.feed_mm - table_rad / math.tau)
    errors_rad = table.errors_rad(table_rad + math.tau * turn)
    if error_turns_per_mm := table.drive.helix_error_turns_per_mm:
        errors_rad[HELIX_RATIO] = -_sense(job) * math.tau * error_turns_per_mm * slide_mm[:, None]
    return {name: um_per_rad * error_rad for name, error_rad in errors_rad.items()}


def train_details(table: Table, meshing: Meshing, probing: Probing, influences: Mapping[str, Floats]) -> dict[str, Any]:
    drive, gear = table.drive, meshing.gear
    if not drive.trains:
        return {}
    side = probing.points.side[:, None]
    chains = {}
    for name, train in drive.trains.items():
        waves = [wave for wave in table.waves if name in wave.orders]
        rows = slice(None) if name == "index" else probing.first_helix_rows
        effects_um = [wave_range_um((side * influences[wave.term.name])[rows]) for wave in waves]
        chains[name] = ratio_details(train, drive.wanted[name]) | {
            "change_gears": drive.rig.details.get(drive.slots[name] or "")
        }
        if waves:
            chains[name] |= {"gears": gear_ranking(train, waves, effects_um)}
        terms = [wave.term for wave in waves]
        if name == "index":
            one_pitch_turns = Fraction(1, gear.teeth) / train.ratio
            chains[name] |= interval_bounds(drive.rig.machine, train, one_pitch_turns, gear.radius_mm)
            at_pitch = {term.name: influences[term.name][: gear.teeth] for term in terms}
            pitch_um = single_pitch_um(left_alone_um(terms, at_pitch)).mean() if terms else 0
            chains[name] |= _predicted(probing.arc_per_tangent * pitch_um, "single_pitch")
            chains[name] |= {"method": drive.indexing, "indexed_teeth": float(drive.task.starts / train.ratio)}
        elif name == ("feed" if drive.indexing == "tied" else "differential"):
            chains[name] |= _helix_details(drive)
    if "feed" in chains:
        chains["feed"]["feed_mm_per_rev"] = drive.feed_mm
    return {"chains": chains}


def _helix_details(drive: Drive) -> dict[str, Any]:
    details = _predicted(abs(drive.helix_slope_um), "helix_slope")
    if drive.indexing != "tied":
        details["table_runs"] = "faster" if drive.extra_turns_per_mm > 0 else "slower"
    return details


def _predicted(figure_um: float, characteristic: str) -> dict[str, Any]:
    return {"predicted_um": round(float(figure_um), 3), "predicted_characteristic": characteristic}


def _sense(job: HobbingJob) -> int:
    """+1 where a right-hand helix needs the table to run faster: the slide then sinks as the table turns about +z."""
    return (1 if job.tool.hand == "right" else -1) * (1 if job.setup.feed_direction == "conventional" else -1)
