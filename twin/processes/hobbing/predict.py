"""The hobbing model: from a job to its virtual gears."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.base.units import UM_PER_MM
from twin.errors.owner import owner_terms
from twin.errors.terms import Term, computed_term
from twin.inspection.characteristics import TWIST
from twin.machines.change_gears.rig import GENERIC
from twin.machines.feed_axis import feed_stretch
from twin.machines.hob.bounds import hob_bounds
from twin.machines.hobber.drive import set_up
from twin.machines.hobber.table import TABLE_SOURCES, table_of
from twin.machines.workholding import worm_wheel_teeth
from twin.processes.hobbing import influences
from twin.processes.hobbing.competing_cuts import Spread, competing_cuts, spread_of
from twin.processes.hobbing.crowning import Plunge, plunge_of, working_roll_length_mm
from twin.processes.hobbing.cuts import Cuts, Passes
from twin.processes.hobbing.cutting import cutting_details, cutting_warnings
from twin.processes.hobbing.envelope import Envelope
from twin.processes.hobbing.linear import IdealCuts
from twin.processes.hobbing.marks import feed_mark_um, generating_flat_um, mean_feed_mark_um, refuse_coarse_feed
from twin.processes.hobbing.meshing import FlankPoints, Meshing
from twin.processes.hobbing.probing import Probing
from twin.processes.hobbing.shape import Shape, cut_shape
from twin.processes.hobbing.sizes import Sizes
from twin.processes.hobbing.specs import HobbingJob
from twin.processes.hobbing.trains import task_of, train_details, train_influences, train_limits, train_terms
from twin.processes.prediction import BLOCK_PARTS, Prediction, Scatter
from twin.tolerances.limits import Fixed, by_name

THINNING_WARNED_UM = 10
MOST_READINGS_AT_ONCE, FEWEST_PARTS_AT_ONCE = 1_000_000, 32
HOB_FORM, PLUNGE = "hob_form", "crowning_plunge"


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
    plunge, crowning_assumptions = plunge_of(job, meshing)
    sizes = Sizes.of(job, shape, plunge, mean_feed_mark_um(meshing))
    terms = _terms(job, sizes) | sizes.terms()
    terms |= {
        name: computed_term(name) for name, acts in ((HOB_FORM, shape.profile_error_mm), (PLUNGE, plunge)) if acts
    }
    wheel_teeth, assumptions = worm_wheel_teeth(
        "index_wheel_teeth", job.machine.wheel_teeth, terms["table_cyclic_arcsec"], job.part.teeth
    )
    table = table_of(drive, terms, job.options)
    table_terms = {name: terms[name] for name in TABLE_SOURCES}
    if "index" in drive.trains:
        terms = {name: term for name, term in terms.items() if name not in TABLE_SOURCES}
    terms |= {term.name: term for term in train_terms(table)}
    stretch, axis_assumptions, axis_warnings = feed_stretch(job.machine, job.setup, gear.face_width_mm, job.options)
    terms |= stretch.terms if stretch else {}
    named_terms = {term.name: term for term in terms.values()}
    clearance_rad = shape.hob.tip_clearance_rad

    def named(by_source: Mapping[str, Floats]) -> dict[str, Floats]:
        return {terms[name].name: columns for name, columns in by_source.items() if name in terms}

    def of_cuts(cuts: Cuts) -> dict[str, Floats]:
        motions = influences.motion_influences(meshing, cuts, wheel_teeth)
        found = motions | influences.edge_influences(meshing, cuts, clearance_rad)
        found |= train_influences(job, table, meshing, cuts)
        # The two table errors keep their own influences, so that a phase means the same with or without a chain.
        found |= {term.name: motions[name] for name, term in table_terms.items() if term.name in terms}
        if stretch:
            upwards = meshing.normal(cuts.points.side)[2][:, None]
            found |= {name: upwards * um for name, um in stretch.influences_um(cuts.slide_mm).items()}
        return named(found)

    def gradual(points: FlankPoints, table_rad: Floats, slide_mm: Floats) -> dict[str, Floats]:
        return named(influences.gradual_influences(meshing, points, table_rad, slide_mm, clearance_rad))

    def at_instants(cuts: Cuts) -> dict[str, Floats]:
        return of_cuts(cuts) | gradual(cuts.points, cuts.table_rad, cuts.slide_mm)

    def on_involute_um(points: FlankPoints) -> Floats:
        crowned_um = (
            plunge.cut_um * (2 * points.height_mm / gear.face_width_mm) ** 2 if plunge else 0 * points.height_mm
        )
        return sum((um[:, 0] for um in _nominal_form_um(shape, plunge, points).values()), -crowned_um)

    table_orders = {wave.term.name: wave.orders.get("index", 0.0) for wave in table.waves}
    table_orders[table_terms["table_cyclic_arcsec"].name] = wheel_teeth
    spread = spread_of(meshing, named_terms, at_instants)
    turns_differ = bool(table.waves or stretch)
    profile_mm = shape.profile_start_roll_mm, shape.profile_end_roll_mm
    probing = Probing(meshing, job.part.gear(), profile_mm, wheel_teeth, turns_differ=turns_differ, dense=dense)
    passes = Passes(meshing, probing.points)
    competing = competing_cuts(passes, spread, probing.pitch_points)
    nominal = _nominal_form_um(shape, plunge, probing.points)
    flanks = Envelope(
        passes, competing, probing.line_of_point, of_cuts, gradual, nominal, sum(term.rows for term in terms.values())
    )
    winners = competing.cuts(passes, competing.first)
    marks = {"feed_mark_um": feed_mark_um(meshing), "generating_flat_um": generating_flat_um(meshing)}
    cutting = cutting_details(job, shape, drive.feed_mm)
    scatter = _scatter(probing, terms, flanks, sizes)
    twist = by_name(Fixed(TWIST, plunge.twist_um(working_roll_length_mm(gear)))) if plunge else {}

    def detailed() -> Scatter:
        # A job near the limit on cuts is drawn from the points that judged it.
        with suppress(InputError):
            return predict(job, dense=True).scatter or scatter
        return scatter

    return Prediction(
        replace(scatter, detailed=detailed),
        fixed=shape.fixed | twist,
        details=marks
        | shape.details
        | {"cutting": cutting}
        | ({"twist_um": twist[TWIST.name].value, "crowning_plunge_um": plunge.depth_um} if plunge else {})
        | train_details(table, meshing, probing, of_cuts(winners) if drive.trains else {}),
        assumptions=[
            *[GENERIC] * job.machine.generic,
            *assumptions,
            *axis_assumptions,
            *drive.rig.assumptions,
            *shape.assumptions,
            *crowning_assumptions,
            *sizes.assumptions(),
        ],
        warnings=[
            *shape.warnings,
            *cutting_warnings(job, cutting),
            *_idle_errors(job, sizes),
            *([] if job.part.thickness or job.setup.stock_mm else _thinning(spread)),
            *axis_warnings,
            *drive.rig.warnings,
            *table.warnings,
        ],
        limits=train_limits(drive) | sizes.limits(),
        linearise=IdealCuts(meshing, scatter.terms, at_instants, on_involute_um, table_orders),
        left_to_finishing=sizes.left_to_finishing,
    )


def _nominal_form_um(shape: Shape, plunge: Plunge | None, points: FlankPoints) -> dict[str, Floats]:
    """What a faultless hob and machine leave on the design flank, by term name."""
    found = {PLUNGE: plunge.departure_um(points)} if plunge else {}
    if shape.profile_error_mm:
        found[HOB_FORM] = UM_PER_MM * shape.profile_error_mm(shape.gear.roll_mm(shape.gear.radius_mm) + points.roll_mm)
    return {name: column[:, None] for name, column in found.items()}


def _terms(job: HobbingJob, sizes: Sizes) -> dict[str, Term]:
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
    if not sizes.turn_on_depth:
        del terms["depth_um"]
    return terms


def _idle_errors(job: HobbingJob, sizes: Sizes) -> Iterator[str]:
    if job.tool.starts == 1 and "start_spacing_um" in job.tool.errors:
        yield "The hob has one start, so its start spacing error has no effect."
    if "depth_um" in job.setup.errors and not sizes.turn_on_depth:
        yield "The drawing gives no tooth thickness or root diameter, so the depth error is held against nothing."


def _thinning(spread: Spread) -> list[str]:
    change_um = max(spread.by_steps_um[1], spread.by_rounds_um[1])
    text = (
        f"The errors move the hob by up to {change_um:.0f} µm against the work from one cut to the next. The deepest "
        "cuts hide the others, so the teeth come out thin. Give the drawing's tooth thickness to have that judged."
    )
    return [text] if change_um > THINNING_WARNED_UM else []


def _scatter(
    probing: Probing, terms: Mapping[str, Term], flanks: Envelope, sizes: Sizes, names: Collection[str] | None = None
) -> Scatter:
    """The model of the named characteristics, or else of all."""
    readings, gauges = probing.readings_for(names)
    parts = min(BLOCK_PARTS, max(MOST_READINGS_AT_ONCE // len(readings.point), FEWEST_PARTS_AT_ONCE))
    narrowed = partial(_scatter, probing, terms, flanks, sizes)
    scatter = Scatter(list(terms.values()), flanks.maker(readings), gauges, narrowed, block_parts=parts)
    return sizes.added_to(scatter, terms, names)
