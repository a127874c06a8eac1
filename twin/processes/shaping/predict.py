"""The shaping model: from a job to its virtual gears."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import cos, pi, tan

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.remarks import Assumption
from twin.base.units import RAD_PER_ARCMIN, UM_PER_MM
from twin.errors.owner import Bound, owner_terms
from twin.errors.terms import Draws, Term, computed_term
from twin.geometry.solving import ConvergenceError
from twin.inspection.characteristics import ROOT_DIAMETER, THICKNESS
from twin.inspection.sizes import Root
from twin.machines.change_gears.rig import GENERIC
from twin.machines.workholding import worm_wheel_teeth
from twin.parts.gear.gauging import gauge_over_pins, gauge_span, roll_test_assumptions, unmeasurable_thickness
from twin.parts.gear.involute import default_undercut_assumptions
from twin.parts.gear.running import mate_assumptions, running_warnings
from twin.parts.gear.tip import tip_warnings
from twin.processes.prediction import Prediction, Scatter, nominal_sizes
from twin.processes.shaping import influences
from twin.processes.shaping.cutting import Stroke
from twin.processes.shaping.envelope import FLATS, maker
from twin.processes.shaping.meshing import Cuts, Meshing
from twin.processes.shaping.probing import Probing
from twin.processes.shaping.specs import ShapingJob
from twin.processes.shaping.tooth.faults import Judged, judge_tooth
from twin.processes.shaping.tooth.figures import assumed_sizes, tooth_sizes
from twin.processes.shaping.tooth.remedies import Trials
from twin.processes.shaping.tooth.setting import set_cutter, tip_clearance_rad
from twin.tolerances.limits import by_name

CYCLIC = "table_cyclic_arcsec", "spindle_cyclic_arcsec"
# An estimate of how far a cutter's profile may slope, over two modules of height.
USUAL_SLOPE_UM = 4
FEWEST_STROKES_PER_PITCH = 4


def predict(job: ShapingJob) -> Prediction:
    part = job.part
    try:
        judged = judge_tooth(set_cutter(job, part.finished_gear()))
    except ConvergenceError as error:
        raise InputError("part", f"the tooth's shape could not be solved, so it is not judged ({error})") from error
    cut, tooth, trials = judged.setting.cut, judged.setting.tooth, Trials(judged)
    meshing, stroke = Meshing(cut, job.setup.rotary_feed_mm_per_stroke), Stroke(job, cut)
    _refuse_coarse_feed(meshing)
    terms = _terms(job, stroke)
    wheels, wheel_assumptions = _worm_wheels(job, terms)
    span, span_warnings = gauge_span(tooth, part.span_teeth)
    pins, pin_warnings = gauge_over_pins(tooth, part.pin_diameter_mm)
    sizes = tooth_sizes(judged)
    details = sizes | {"span": span, "over_pins": pins, "cutting": stroke.details()}
    return Prediction(
        _scatter(judged, meshing, stroke, terms, wheels),
        fixed=trials.fixed() | by_name(*stroke.characteristics()),
        details={"generating_flat_um": meshing.flat_um(meshing.pitch_roll_mm)}
        | details
        | {"sharpening": trials.sharpening()},
        assumptions=[
            *[GENERIC] * job.machine.generic,
            *wheel_assumptions,
            *_stroke_assumptions(job, stroke),
            *assumed_sizes(judged),
            *(default_undercut_assumptions(part) if cut.is_undercut else ()),
            *(mate_assumptions(part, judged.mesh) if judged.mesh else ()),
            *roll_test_assumptions(part.limits()),
        ],
        warnings=[
            *tip_warnings(sizes["tip_thickness_mm"], part.module_mm),
            *(running_warnings(judged.mesh) if judged.mesh else ()),
            *_spent_cutter(job),
            *span_warnings,
            *pin_warnings,
            *unmeasurable_thickness(tooth, part),
        ],
    )


def _spent_cutter(job: ShapingJob) -> Iterator[str]:
    if (most_mm := job.tool.max_ground_back_mm) and job.tool.ground_back_mm > most_mm:
        yield f"The cutter is ground back beyond its usable width of {most_mm:g} mm, so its teeth may break."


def _refuse_coarse_feed(meshing: Meshing) -> None:
    largest_mm = pi * meshing.cut.gear.module_mm / FEWEST_STROKES_PER_PITCH
    if meshing.feed_mm > largest_mm:
        message = f"{meshing.feed_mm:g} mm is too coarse for this module; the model holds up to {largest_mm:.3g} mm"
        raise InputError("setup.rotary_feed_mm_per_stroke", message)


def _terms(job: ShapingJob, stroke: Stroke) -> dict[str, Term]:
    """By source name."""
    edge_um = 2 * UM_PER_MM * job.tool.module_mm / cos(stroke.cut.gear.normal_pressure_angle_rad)
    bounds = {"pressure_angle_error_arcmin": Bound(USUAL_SLOPE_UM / edge_um / RAD_PER_ARCMIN, "an estimate")}
    computed = [FLATS, *["guide_mismatch"] * bool(stroke.lead_mismatch_rad_per_mm)]
    terms = (
        owner_terms("machine", job.machine, job.options)
        | owner_terms("tool", job.tool, job.options, bounds=bounds, pattern_lengths={"pitch_step_um": job.tool.teeth})
        | owner_terms("setup", job.setup, job.options)
        | {name: computed_term(name) for name in computed}
    )
    if not (job.part.thickness or job.part.root_diameter_mm):
        del terms["depth_um"]
    return terms


def _worm_wheels(job: ShapingJob, terms: Mapping[str, Term]) -> tuple[tuple[int, int], list[Assumption]]:
    """The teeth of the table's and the spindle's."""
    machine, (of_table, of_spindle) = job.machine, (terms[name] for name in CYCLIC)
    table, first = worm_wheel_teeth("index_wheel_teeth", machine.index_wheel_teeth, of_table, job.part.teeth)
    spindle, second = worm_wheel_teeth("spindle_wheel_teeth", machine.spindle_wheel_teeth, of_spindle, job.tool.teeth)
    return (table, spindle), first + second


def _stroke_assumptions(job: ShapingJob, stroke: Stroke) -> Iterator[Assumption]:
    if job.setup.overrun_mm is None and (job.part.shoulder or job.machine.max_stroke_mm):
        yield Assumption(field="setup.overrun_mm", text=f"Not given; taken as {stroke.overrun_mm:.1f} mm, an estimate.")
    if job.part.helix_angle_deg and job.machine.guides is None:
        yield Assumption(
            field="machine.guides", text="Not given; the machine is taken to have a guide of the exact lead."
        )


def _scatter(
    judged: Judged, meshing: Meshing, stroke: Stroke, terms: Mapping[str, Term], wheels: tuple[int, int]
) -> Scatter:
    job, tooth = judged.setting.job, judged.setting.tooth
    clearance_rad, orders = tip_clearance_rad(job.tool), (wheels[0], wheels[1] * meshing.ratio)

    def slow(cuts: Cuts) -> dict[str, Floats]:
        found = influences.motion_influences(meshing, cuts, stroke.lead_mismatch_rad_per_mm)
        found |= influences.edge_influences(meshing, cuts, clearance_rad)
        return {terms[name].name: columns for name, columns in found.items() if name in terms}

    def cyclic(cuts: Cuts) -> dict[str, Floats]:
        waves = influences.drive_waves(meshing, cuts, *wheels)
        return {terms[name].name: columns for name, columns in zip(CYCLIC, waves, strict=True)}

    probing = Probing(meshing, tooth.gear, (judged.start_roll_mm, tooth.tip_form_roll_mm), max(orders))
    make = maker(meshing, probing, slow, cyclic, {term.name: term for term in terms.values()}, orders)
    scatter = Scatter(list(terms.values()), make, probing.gauges)
    if allowances_um := job.part.allowances_um():
        # The first part is gauged with its flats, so the cutter is set deeper by their mean: a third of their height.
        flat_um = meshing.flat_um(probing.pitch_roll_mm)
        nominal = nominal_sizes(
            {THICKNESS: allowances_um.middle - 2 * probing.thickness.thickness_per_normal * flat_um / 3}
        )
        scatter = replace(scatter, gauges=[*scatter.gauges, probing.thickness], nominal=nominal)
    if not job.part.root_diameter_mm:
        return scatter

    def with_root(draws: Draws) -> Floats:
        """Wear takes the cutter's tips back. Its runout cuts some gaps deeper and as many less deep."""
        depth_um, wear_um = (draws[terms[name].name] for name in ("depth_um", "flank_wear_um"))
        return np.vstack([make(draws), tooth.gear.sense * (wear_um * tan(clearance_rad) - depth_um)])

    nominal = {**scatter.nominal, **nominal_sizes({ROOT_DIAMETER: 2 * tooth.root_radius_mm})}
    return replace(scatter, make=with_root, gauges=[*scatter.gauges, Root(-1)], nominal=nominal)
