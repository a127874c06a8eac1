"""From a bevel job to its prediction."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from twin.base.problems import Fault, InputError
from twin.base.remarks import Assumption
from twin.geometry.cone import Cone
from twin.inspection.characteristics import PROFILE_TOTAL
from twin.machines.change_gears.choice import Mounted
from twin.parts.bevel_gear import USUAL_ADDENDUM_FACTOR
from twin.processes.bevel.details import chain_details, dimensions
from twin.processes.bevel.effects import DRIVE_SOURCES, Effects
from twin.processes.bevel.gearing import set_up
from twin.processes.bevel.marks import Marks
from twin.processes.bevel.probing import Probing
from twin.processes.bevel.shape import assumed_sizes, fixed_figures, has_profile_limit, profile_limit
from twin.processes.bevel.specs import GENERATING, BevelJob
from twin.processes.prediction import Prediction, Scatter
from twin.processes.templates import with_template
from twin.tolerances.limits import by_name

USUAL_BLADES_PER_FLANK = 6
USUAL_CUTTER_TURNS_PER_GAP = 30
NOTABLE_RATIO_ERROR_PPM = 1000
NO_CONTACT_PATTERN = (
    "The contact pattern is not predicted, and the machine's settings are taken as correct. "
    "Roll the pair on a tester before you release it."
)


def predict(job: BevelJob) -> Prediction:
    cone = job.part.cone()
    if faults := list(_obstacles(job, cone)):
        raise InputError.of(faults)
    mounted, trains = set_up(job)
    details = dimensions(job, cone)
    roll_per_turn_deg = job.setup.roll_per_cutter_turn_deg or details["cradle_roll_deg"] / USUAL_CUTTER_TURNS_PER_GAP
    marks = Marks(cone, job.tool.blades_per_flank or USUAL_BLADES_PER_FLANK, math.radians(roll_per_turn_deg))
    probing = Probing(cone)
    effects = Effects(job, trains, probing, marks)
    details |= {"generating_flats_um": marks.true_cutter_um, "one_blade_flats_um": marks.one_blade_um}
    if trains:
        details |= {"chains": chain_details(job, trains, mounted, effects)}
    return Prediction(
        scatter=Scatter(effects.terms, effects.make, probing.gauges),
        fixed=by_name(*fixed_figures(job)),
        details=details,
        assumptions=[*_assumptions(job, mounted, roll_per_turn_deg), *assumed_sizes(job)],
        warnings=[*_warnings(job, cone, details), *mounted.warnings],
        limits={PROFILE_TOTAL.name: profile_limit(job)},
    )


def _obstacles(job: BevelJob, cone: Cone) -> Iterator[Fault]:
    machine = job.machine
    for field, largest_mm, what, size_mm in (
        ("max_diameter_mm", machine.max_diameter_mm, "gear's outer pitch diameter", cone.outer_diameter_mm),
        ("max_module_mm", machine.max_module_mm, "gear's mean normal module", cone.normal_module_mm),
        ("max_cutter_diameter_mm", machine.max_cutter_diameter_mm, "cutter's diameter", job.tool.diameter_mm),
    ):
        if largest_mm is not None and round(size_mm, 6) > largest_mm:
            yield Fault(f"machine.{field}", f"the {what}, {size_mm:g} mm, is more than the machine's {largest_mm:g} mm")
    if not cone.cutter_spans_face(job.tool.diameter_mm / 2):
        yield Fault(
            "tool.diameter_mm",
            f"a cutter of {job.tool.diameter_mm:g} mm cannot reach from toe to heel at this spiral angle and face "
            f"width; one near twice the mean cone distance, {2 * cone.distance_mm:.0f} mm, is usual",
        )


def _assumptions(job: BevelJob, mounted: Mounted, roll_per_turn_deg: float) -> Iterator[Assumption]:
    for field, given, usual in (
        ("part.addendum_factor", job.part.addendum_factor, f"{USUAL_ADDENDUM_FACTOR:g}, a common value"),
        ("tool.blades_per_flank", job.tool.blades_per_flank, f"{USUAL_BLADES_PER_FLANK}, a common value"),
        (
            "setup.roll_per_cutter_turn_deg",
            job.setup.roll_per_cutter_turn_deg,
            f"{roll_per_turn_deg:.2g}°, an estimate from {USUAL_CUTTER_TURNS_PER_GAP} cutter turns for each gap",
        ),
    ):
        if given is None:
            yield Assumption(field=field, text=f"Not given; taken as {usual}.")
    for text in mounted.assumptions:
        yield Assumption(field="setup.change_gears", text=text)
    # By its content, since a registered machine no longer names its template.
    if job.machine.change_gears.stock == with_template({"template": "zftkk250x5"}, field="")["change_gears"]["stock"]:
        text = "The template's stock of change gears is generic, not this machine's own; list the gears that you have."
        yield Assumption(field="machine.change_gears.stock", text=text)


def _warnings(job: BevelJob, cone: Cone, details: Mapping[str, Any]) -> Iterator[str]:
    machine = job.machine
    yield NO_CONTACT_PATTERN
    if not has_profile_limit(job):
        yield "The drawing gives no limit for the whole profile, so it is held only against a wide estimate."
    if cone.mate_reaches_below_base:
        yield "The mate's tip reaches below this gear's base cone. The profile is evaluated from the base cone up."
    if not machine.chains:
        return
    generating = details["chains"][GENERATING]
    if abs(generating["ratio_error_ppm"]) > NOTABLE_RATIO_ERROR_PPM:
        yield (
            f"The generating ratio is off by {generating['ratio_error_ppm']:+.0f} ppm. That tilts the profile by "
            f"{abs(generating['ratio_error_profile_um']):.1f} µm and the tooth's length by "
            f"{abs(generating['ratio_error_lengthwise_um']):.1f} µm."
        )
    for name, spoken in zip(DRIVE_SOURCES, ("table error", "roll error"), strict=True):
        if name in machine.errors:
            yield (
                f"The machine's {spoken} is added to the errors of the chains' gears. If it was measured through a "
                "chain, state it as that chain's transmission error instead, so that nothing counts twice."
            )
