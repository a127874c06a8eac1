"""From a turning job to its prediction."""

from dataclasses import replace

from twin.base.arrays import Floats
from twin.base.problems import Fault, InputError
from twin.base.remarks import Assumption
from twin.errors.owner import Bound, owner_terms
from twin.errors.sizes import ErrorSize
from twin.errors.terms import Draws, Term, computed_term
from twin.geometry.turned_thread import Thread
from twin.inspection.characteristics import ROOT_DIAMETER, THICKNESS
from twin.machines.change_gears.rig import GENERIC
from twin.machines.feed_axis import Stretch, feed_stretch
from twin.processes.prediction import Prediction, Scatter
from twin.processes.threading.details import dimensions, flank_errors
from twin.processes.threading.edge import EDGE_SOURCES, STRAIGHT_EDGE
from twin.processes.threading.motion import Motion
from twin.processes.threading.probing import Probing
from twin.processes.threading.shape import fixed_figures, warnings
from twin.processes.threading.sizes import SIZE_SOURCES, with_sizes
from twin.processes.threading.specs import ThreadingJob
from twin.processes.threading.train import ripple_waves, thread_train, train_details
from twin.tolerances.limits import by_name

USUAL_LEADSCREW_PITCH_MM = 6.0
USUAL_CENTRE_HEIGHT_UM = 100.0
TREND = "leadscrew_error_um_per_m"


def predict(job: ThreadingJob) -> Prediction:
    thread = job.part.thread()
    if faults := _obstacles(job, thread):
        raise InputError.of(faults)
    motion = Motion(thread, job.part.threaded_length_mm, job.machine.screw_lead_mm or USUAL_LEADSCREW_PITCH_MM)
    wires = job.part.pin_gauge()
    allowances_um = wires.allowances_um()
    nominal = {THICKNESS: allowances_um.middle} if allowances_um else {}
    nominal |= {ROOT_DIAMETER: 2 * thread.root_radius_mm} if job.part.root_diameter_mm else {}
    thickness, size_warnings = wires.for_operator(allowances_um) if allowances_um else ({}, [])
    if not nominal and {*job.setup.errors, *job.tool.errors} & {*SIZE_SOURCES}:
        size_warnings = ["The drawing gives no thickness or root diameter, so depth and wear are held against nothing."]
    terms = _terms(job, motion, has_sizes=bool(nominal))
    if train := thread_train(job):
        motion = replace(motion, ratio_error=train.ratio_error, waves=train.waves)
        terms |= train.terms
    else:
        motion = replace(motion, waves=ripple_waves(job, thread.lead_mm / motion.leadscrew_pitch_mm))
        terms |= {wave.term.name: wave.term for wave in motion.waves}
    stretch, axis_assumptions, axis_warnings = feed_stretch(job.machine, job.setup, motion.length_mm, job.options)
    if stretch:
        stretch, terms[TREND] = _one_trend(stretch, terms[TREND])
        motion = replace(motion, stretch=stretch)
        terms |= stretch.terms
    probing = Probing(motion)

    def make(draws: Draws) -> Floats:
        return probing.make({source: draws[term.name] for source, term in terms.items()})

    return Prediction(
        scatter=with_sizes(Scatter(list(terms.values()), make, probing.gauges), thread, nominal, terms),
        fixed=by_name(*fixed_figures(job.part, thread, nominal.get(THICKNESS, 0))),
        details={"worm": dimensions(thread), "flank": flank_errors(motion, terms)}
        | ({"thickness": thickness} if thickness else {})
        | (train_details(job, train, motion) if train else {}),
        assumptions=[
            *[GENERIC] * job.machine.generic,
            *_assumptions(job),
            *axis_assumptions,
            *(train.rig.assumptions if train else ()),
        ],
        warnings=[*warnings(thread), *size_warnings, *axis_warnings, *(train.rig.warnings if train else ())],
    )


def _terms(job: ThreadingJob, motion: Motion, *, has_sizes: bool) -> dict[str, Term]:
    thread = motion.thread
    headroom_um = 1000 * (thread.lowest_radius_mm - thread.base_radius_mm)
    bounds = {"centre_height_um": Bound(min(USUAL_CENTRE_HEIGHT_UM, headroom_um / 2), "an estimate")}
    lengths = {"start_spacing_um": thread.starts}
    terms = (
        owner_terms("machine", job.machine, job.options)
        | owner_terms("tool", job.tool, job.options)
        | owner_terms("setup", job.setup, job.options, bounds=bounds, pattern_lengths=lengths)
    )
    acting = (*EDGE_SOURCES, *motion.sources, *(SIZE_SOURCES if has_sizes else ()))
    form = {STRAIGHT_EDGE: computed_term(STRAIGHT_EDGE)} if thread.design else {}
    return {name: term for name, term in terms.items() if name in acting} | form


def _one_trend(stretch: Stretch, trend: Term) -> tuple[Stretch, Term]:
    """The axis's curve holds the leadscrew's trend, unless that has been measured since."""
    when, curve_when = trend.size.measured_at, stretch.curve.measured_at
    if when is not None and (curve_when is None or when.timestamp() > curve_when.timestamp()):
        return stretch.without_trend(), trend
    return stretch, replace(trend, basis="computed", size=ErrorSize(value=0), estimate=None)


def _obstacles(job: ThreadingJob, thread: Thread) -> list[Fault]:
    faults = []
    for field, largest_mm, what, size_mm in (
        ("max_diameter_mm", job.machine.max_diameter_mm, "tip diameter", 2 * thread.tip_radius_mm),
        ("max_length_mm", job.machine.max_length_mm, "threaded length", job.part.threaded_length_mm),
    ):
        if largest_mm is not None and round(size_mm, 6) > largest_mm:
            message = f"the worm's {what}, {size_mm:g} mm, is more than the lathe's {largest_mm:g} mm"
            faults.append(Fault(f"machine.{field}", message))
    if height := job.setup.errors.get("centre_height_um"):
        centres_um = (thread.height_sign(side) * height.centre for side in (1, -1))
        offset_mm = max(abs(float(thread.flank.offset_mm) + um / 1000) for um in centres_um) + height.reach / 1000
        if offset_mm > thread.highest_edge_mm:
            message = (
                f"puts the edge up to {offset_mm:.5g} mm from the axis, "
                f"so it cannot cut the flank down to a radius of {thread.lowest_radius_mm:.5g} mm"
            )
            faults.append(Fault("setup.errors.centre_height_um", message))
    return faults


def _assumptions(job: ThreadingJob) -> list[Assumption]:
    text = f"Not given; taken as {USUAL_LEADSCREW_PITCH_MM:g} mm, a common value."
    screw = [] if job.machine.screw_lead_mm else [Assumption(field="machine.leadscrew_pitch_mm", text=text)]
    return screw + job.part.assumptions("part")
