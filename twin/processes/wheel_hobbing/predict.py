"""The model of wheel hobbing: from a job to its virtual wheels."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from twin.base.arrays import Floats
from twin.base.units import RAD_PER_ARCSEC
from twin.errors.owner import owner_terms
from twin.errors.terms import Draws, Term, computed_term
from twin.inspection.pitch import single_pitch_um
from twin.machines.change_gears.needs import Need
from twin.machines.change_gears.rig import GENERIC, left_alone_um, wave_range_um
from twin.machines.hob.bounds import hob_bounds
from twin.machines.hob.specs import Hob
from twin.machines.hobber.drive import Task, needs_of, set_up
from twin.machines.hobber.table import TABLE_SOURCES, Table, table_of
from twin.machines.trains.interval import interval_bounds
from twin.machines.trains.report import gear_ranking, ratio_details
from twin.machines.workholding import worm_wheel_teeth
from twin.processes.hobbing.envelope import DeepestCut
from twin.processes.prediction import Prediction, Scatter, superpose, wave
from twin.processes.wheel_hobbing import influences
from twin.processes.wheel_hobbing.cutting import cutting_details, cutting_warnings
from twin.processes.wheel_hobbing.fit import ASSUMED_TIP_CLEARANCE_DEG, gashes_of
from twin.processes.wheel_hobbing.probing import Probing
from twin.processes.wheel_hobbing.shape import cut_shape
from twin.processes.wheel_hobbing.sizes import placing_limits, with_sizes
from twin.processes.wheel_hobbing.specs import WheelJob

SLIDE_SOURCES = {"slide_radial_um_per_m": "radial", "slide_tangential_um_per_m": "sideways"}


def change_gear_needs(job: WheelJob) -> Sequence[Need]:
    return needs_of(job.machine, _task(job), job.setup.change_gears)


def predict(job: WheelJob) -> Prediction:
    shape = cut_shape(job)
    drive = set_up(job.machine, _task(job), job.setup.change_gears)
    gashes = gashes_of(job)
    terms, idle_warnings = _terms(job, gashes)
    wheel_teeth, assumptions = worm_wheel_teeth(
        "index_wheel_teeth", job.machine.wheel_teeth, terms["table_cyclic_arcsec"], job.part.teeth, part="wheel"
    )
    table = table_of(drive, terms, job.options)
    probing = Probing(shape.wheel, shape.active_hob_radii_mm, gashes)
    motions = influences.motion_influences(probing.probes, wheel_teeth)
    um_per_rad = influences.um_per_table_rad(probing.probes)[:, None]
    errors_rad = table.errors_rad(probing.probes.table_rad)
    by_train: dict[str, Floats] = {name: um_per_rad * error_rad for name, error_rad in errors_rad.items()}
    # The two table errors keep their own influences, so that a phase means the same with or without a chain.
    by_train |= {terms[name].name: motions[name] for name in TABLE_SOURCES if terms[name].name in by_train}
    if "index" in drive.trains:
        terms = {name: term for name, term in terms.items() if name not in TABLE_SOURCES}
    terms |= {wave.term.name: wave.term for wave in table.waves}
    figures = {"generating_flat_um": probing.generating_flat_um, "measuring_diameter_mm": probing.pitch_diameter_mm}
    scatter = _scatter(job, probing, gashes, terms, motions | by_train)

    def waves_rad(table_rad: Floats) -> dict[str, Floats]:
        orders = dict(zip(TABLE_SOURCES, (1, wheel_teeth), strict=True))
        own = {terms[name].name: n * table_rad for name, n in orders.items() if name in terms}
        return table.errors_rad(table_rad) | {name: wave(rad, 0, RAD_PER_ARCSEC / 2) for name, rad in own.items()}

    return Prediction(
        with_sizes(scatter, job, probing, terms, waves_rad),
        fixed=shape.fixed,
        details=figures | shape.details | cutting_details(job, shape.wheel) | _chain_details(table, probing, by_train),
        assumptions=[
            *[GENERIC] * job.machine.generic,
            *assumptions,
            *drive.rig.assumptions,
            *shape.assumptions,
        ],
        warnings=[
            *shape.warnings,
            *cutting_warnings(job, shape.wheel),
            *idle_warnings,
            *drive.rig.warnings,
            *table.warnings,
        ],
        limits=placing_limits(job, shape.wheel),
    )


def _task(job: WheelJob) -> Task:
    return Task(teeth=job.part.teeth, starts=job.part.worm.starts)


def _terms(job: WheelJob, gashes: int) -> tuple[dict[str, Term], list[str]]:
    """The terms that act, and a warning for each stated error that does not."""
    flank, starts = job.part.worm.surface(), job.part.worm.starts
    gear_hob = Hob.model_construct(
        normal_module_mm=flank.screw.normal_module_mm,
        normal_pressure_angle_deg=math.degrees(flank.normal_pressure_angle_rad),
        tip_diameter_mm=2 * flank.screw.reference_radius_mm,
        starts=starts,
        gashes=gashes,
        accuracy_class=job.tool.accuracy_class,
    )
    bounds = hob_bounds(gear_hob)
    patterns = {"lead_step_um": gashes, "gash_spacing_um": gashes, "start_spacing_um": starts}
    terms = (
        owner_terms("machine", job.machine, job.options)
        | owner_terms("tool", job.tool, job.options, bounds=bounds, pattern_lengths=patterns)
        | owner_terms("setup", job.setup, job.options, bounds=bounds)
        | {"generating_flats": computed_term("generating_flats")}
    )
    idle = {
        name: f"The axial slide stands still while a wheel is cut, so its {lean} lean has no effect."
        for name, lean in SLIDE_SOURCES.items()
    }
    if starts == 1:
        idle["start_spacing_um"] = "The hob has one start, so its start spacing error has no effect."
    warnings = [text for name, text in idle.items() if terms[name].basis != "assumed"]
    # The two say the same thing, so an estimate stands for them only once, and only if neither is known.
    if terms["depth_um"].basis == "assumed":
        del terms["depth_um"]
    elif terms["centre_distance_error_um"].basis == "assumed":
        del terms["centre_distance_error_um"]
    return {name: term for name, term in terms.items() if name not in idle}, warnings


def _scatter(
    job: WheelJob, probing: Probing, gashes: int, terms: Mapping[str, Term], motions: dict[str, Floats]
) -> Scatter:
    """Each point keeps the deepest of the edges that pass it, so a proud edge hides its neighbours."""
    probes, clearance_rad = probing.probes, math.radians(job.tool.tip_clearance_deg or ASSUMED_TIP_CLEARANCE_DEG)
    # The edges' errors repeat with each turn of the hob, so no competing cut is further off than half a turn.
    start, edge, stock_um = probes.competing_edges(gashes, math.ceil(gashes / 2))
    flats_um = stock_um.min(axis=0)
    competing = _count_competing(job, probing, gashes, terms, stock_um - flats_um)
    kept = np.argsort(stock_um, axis=0)[:competing], np.arange(len(flats_um))
    start, edge, stock_um = start[kept], edge[kept], stock_um[kept]

    key = ((edge * job.part.worm.starts + start) * 2 + (probes.side > 0)).ravel()
    closest_first = np.argsort(stock_um, axis=None)
    keys, first = np.unique(key[closest_first], return_index=True)
    closest = closest_first[first]
    choice = DeepestCut(np.searchsorted(keys, key).reshape(edge.shape), (stock_um - flats_um).astype(np.float32))
    cut_at = probes.take(closest % len(probes.gap))

    at_points = (
        motions | influences.hob_shape_influences(probes, clearance_rad) | {"generating_flats": flats_um[:, None]}
    )
    at_edges = influences.edge_influences(cut_at, start.ravel()[closest], edge.ravel()[closest], gashes, clearance_rad)
    smooth_um, edges_um = (
        superpose({terms[name].name: columns for name, columns in found.items() if name in terms})
        for found in (at_points, at_edges)
    )

    def make(draws: Draws) -> Floats:
        deviations_um = smooth_um(draws)
        deviations_um += choice.deepest(edges_um(draws))
        return deviations_um

    return Scatter(list(terms.values()), make, probing.gauges)


def _count_competing(
    job: WheelJob, probing: Probing, gashes: int, terms: Mapping[str, Term], extra_stock_um: Floats
) -> int:
    """The most edges that can be the deepest at one point, going by the root sum square of their largest errors."""
    first = np.zeros(1, dtype=int)
    clearance_rad = math.radians(job.tool.tip_clearance_deg or ASSUMED_TIP_CLEARANCE_DEG)
    ranges_um = [
        2 * float(np.linalg.norm(columns)) * (terms[name].size.centre + terms[name].size.reach)
        for name, columns in influences.edge_influences(
            probing.probes.take(first), first, first, gashes, clearance_rad
        ).items()
        if name in terms
    ]
    return int((extra_stock_um <= math.hypot(*ranges_um)).sum(axis=0).max())


def _chain_details(table: Table, probing: Probing, by_train: Mapping[str, Floats]) -> dict[str, Any]:
    drive, wheel = table.drive, probing.probes.wheel
    if "index" not in drive.trains:
        return {}
    train, terms = drive.trains["index"], [wave.term for wave in table.waves]
    at_pitch = {term.name: by_train[term.name][: wheel.teeth] for term in terms}
    pitch_um = single_pitch_um(left_alone_um(terms, at_pitch)).mean() if terms else 0
    index = ratio_details(train, drive.wanted["index"]) | {
        "change_gears": drive.rig.details.get(drive.slots["index"] or ""),
        "predicted_um": round(float(probing.arc_per_normal * pitch_um), 3),
        "predicted_characteristic": "single_pitch",
        "method": drive.indexing,
        "indexed_teeth": float(drive.task.starts / train.ratio),
    }
    if terms:
        effects_um = [wave_range_um(probing.probes.side[:, None] * by_train[term.name]) for term in terms]
        index["gears"] = gear_ranking(train, table.waves, effects_um)
    index |= interval_bounds(drive.rig.machine, train, Fraction(1, wheel.teeth) / train.ratio, wheel.pitch_radius_mm)
    return {"chains": {"index": index}}
