"""The hobbing model: from a job to its virtual gears."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from twin.arrays import Floats
from twin.chains.rig import GENERIC
from twin.inspection.printout import Printout
from twin.processes.feed_axis import feed_stretch
from twin.processes.hobbing import influences
from twin.processes.hobbing.bounds import hob_bounds
from twin.processes.hobbing.checker import GROUPS, Checker
from twin.processes.hobbing.drive import set_up
from twin.processes.hobbing.envelope import envelope, perfect_marks_um
from twin.processes.hobbing.marks import feed_mark_um, generating_flat_um, refuse_coarse_feed
from twin.processes.hobbing.meshing import Meshing
from twin.processes.hobbing.shape import Shape, cut_shape
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.hobbing.table import TABLE_SOURCES, table_of
from twin.processes.hobbing.trains import task_of, train_details, train_influences, train_terms
from twin.tolerances import iso1328
from twin.units import UM_PER_MM
from twin.verdict.draws import is_zero
from twin.verdict.prediction import Draws, Prediction, Scatter, Term, superpose
from twin.verdict.result import Assumption
from twin.verdict.terms import computed_term, owner_terms

USUAL_INDEX_WHEEL_TEETH = (72, 90, 96, 120, 144, 180)


def predict(job: HobbingJob, *, dense: bool = False) -> Prediction:
    """`dense` probes enough points to draw the traces, which would slow a check."""
    shape = cut_shape(job)
    gear = shape.gear
    drive = set_up(job.machine, task_of(job, gear), job.setup.change_gears)
    meshing = Meshing(
        gear,
        hob_radius_mm=shape.hob.radius_mm,
        hob_addendum_mm=shape.hob.addendum_mm,
        hob_lead_angle_rad=shape.hob.lead_angle_rad * (1 if job.tool.hand == "right" else -1),
        starts=job.tool.starts,
        gashes=job.tool.gashes,
        feed_mm=drive.feed_mm,
    )
    refuse_coarse_feed(meshing)
    terms = _terms(job)
    if shape.details["hob_form_um"]:
        terms["hob_form"] = computed_term("hob_form")
    wheel_teeth, assumptions = _index_wheel(job, terms["table_cyclic_arcsec"])
    table = table_of(drive, terms, job.options)
    checker = Checker(meshing, shape.profile_start_roll_mm, wheel_teeth, turns_differ=bool(table.waves), dense=dense)
    motions = influences.motion_influences(meshing, checker.points, wheel_teeth)
    # The two table errors keep their own influences, so that a phase means the same with or without a chain.
    by_trains = train_influences(job, table, meshing, checker.points)
    by_trains |= {terms[name].name: motions[name] for name in TABLE_SOURCES if terms[name].name in by_trains}
    if "index" in drive.trains:
        terms = {name: term for name, term in terms.items() if name not in TABLE_SOURCES}
    terms |= {term.name: term for term in train_terms(table)}
    stretch, axis_assumptions, axis_warnings = feed_stretch(job.machine, job.setup, gear.face_width_mm)
    if stretch:
        terms |= stretch.terms
        upwards = meshing.normal(checker.points.side)[2][:, None]
        motions |= {name: upwards * um for name, um in stretch.influences_um(meshing.slide_mm(checker.points)).items()}
    standards = iso1328.standards(
        teeth=gear.teeth,
        module_mm=gear.module_mm,
        diameter_mm=2 * gear.radius_mm,
        face_width_mm=gear.face_width_mm,
        helix_angle_deg=job.part.helix_angle_deg,
    )
    marks = {"feed_mark_um": feed_mark_um(meshing), "generating_flat_um": generating_flat_um(meshing)}
    scatter = _scatter(meshing, shape, checker, terms, motions | by_trains)

    def printout(draws: Draws) -> Printout:
        if not dense and (finer := predict(job, dense=True).scatter) and finer.printout:
            return finer.printout(draws)
        return checker.printout(scatter.make(draws)[:, 0])

    return Prediction(
        replace(scatter, printout=printout),
        fixed=shape.fixed,
        standards=standards,
        details=marks | shape.details | train_details(table, meshing, checker, by_trains),
        assumptions=[
            *[GENERIC] * job.machine.generic,
            *assumptions,
            *axis_assumptions,
            *drive.rig.assumptions,
            *shape.assumptions,
        ],
        warnings=[*shape.warnings, *_idle_errors(job), *axis_warnings, *drive.rig.warnings, *table.warnings],
    )


def _terms(job: HobbingJob) -> dict[str, Term]:
    hob, bounds = job.tool, hob_bounds(job.tool)
    patterns = {"lead_step_um": hob.gashes, "gash_spacing_um": hob.gashes, "start_spacing_um": hob.starts}
    terms = (
        owner_terms("machine", job.machine, job.options)
        | owner_terms("tool", hob, job.options, bounds=bounds, pattern_lengths=patterns)
        | owner_terms("setup", job.setup, job.options, bounds=bounds)
        | {name: computed_term(name) for name in ("feed_marks", "generating_flats")}
    )
    if hob.starts == 1:
        del terms["start_spacing_um"]
    return terms


def _idle_errors(job: HobbingJob) -> list[str]:
    if job.tool.starts == 1 and "start_spacing_um" in job.tool.errors:
        return ["The hob has one start, so its start spacing error has no effect."]
    return []


def _index_wheel(job: HobbingJob, cyclic: Term) -> tuple[int, list[Assumption]]:
    if job.machine.wheel_teeth is not None or is_zero(cyclic):
        return job.machine.wheel_teeth or 1, []
    teeth = max(USUAL_INDEX_WHEEL_TEETH, key=lambda teeth: abs(math.sin(math.pi * teeth / job.part.teeth)))
    text = f"Not given; taken as {teeth}, of the usual counts the one that harms this gear's single pitch most."
    return teeth, [Assumption(field="machine.index_wheel_teeth", text=text)]


def _scatter(
    meshing: Meshing, shape: Shape, checker: Checker, terms: Mapping[str, Term], motions: dict[str, Floats]
) -> Scatter:
    clearance_rad = shape.hob.tip_clearance_rad
    cuts = envelope(meshing, checker.points, checker.pitch_points, _edge_spread_um(meshing, terms, clearance_rad))
    feed_marks_um, flats_um = perfect_marks_um(meshing, checker.points)
    roll_mm = shape.gear.roll_mm(shape.gear.radius_mm) + checker.points.roll_mm
    at_points = (
        motions
        | influences.hob_shape_influences(meshing, checker.points, clearance_rad)
        | {"feed_marks": feed_marks_um[:, None], "generating_flats": flats_um[:, None]}
        | {"hob_form": UM_PER_MM * shape.cut.profile_error_mm(roll_mm)[:, None]}
    )
    at_edges = influences.edge_influences(meshing, cuts.side, cuts.start, cuts.edge, clearance_rad)
    edges_um = superpose({terms[name].name: columns for name, columns in at_edges.items() if name in terms})

    def narrowed(characteristics: Collection[str]) -> Scatter:
        rows, groups = checker.rows_for(characteristics)
        smooth_um = superpose({terms[name].name: columns[rows] for name, columns in at_points.items() if name in terms})
        cuts_there = cuts.only(rows)

        def make(draws: Draws) -> Floats:
            deviations_um = smooth_um(draws)
            deviations_um += cuts_there.added_um(edges_um(draws))
            return deviations_um

        return Scatter(list(terms.values()), make, partial(checker.inspect, groups=groups), narrowed)

    return narrowed(GROUPS)


def _edge_spread_um(meshing: Meshing, terms: Mapping[str, Term], tip_clearance_rad: float) -> float:
    """The root sum square of the ranges that the edges' errors have at their largest."""
    zero = np.zeros(1, dtype=int)
    ranges_um = [
        (2 if terms[name].nature == "periodic" else 1.2)
        * float(np.linalg.norm(columns))
        * (terms[name].size.centre + terms[name].size.reach)
        for name, columns in influences.edge_influences(meshing, zero + 1, zero, zero, tip_clearance_rad).items()
        if name in terms
    ]
    return math.hypot(*ranges_um)
