"""A roller screw as the part of a job, and as the feed drive of any machine."""

import math
from dataclasses import replace

from twin.base.remarks import Advice
from twin.inspection.characteristics import (
    CONTACT_LOAD,
    CONTACT_OVERHANG,
    FEED_LOAD,
    FEED_OVERHANG,
    STATIC_LOAD,
    Characteristic,
)
from twin.machines.machine import MachiningSetup, Setup
from twin.parts.roller_screw import Force, RollerScrewPart, SafetyFactor
from twin.processes.job import AnyJob, Job
from twin.processes.prediction import Prediction
from twin.processes.roller_screw.rating import Capacity, Rating, rate
from twin.tolerances.limits import Fixed, Limit, by_name

CAUSES = {"setup.axial_load_n": "axial_load", "setup.feed_force_n": "feed_force"}


class RollerScrewSetup(Setup):
    axial_load_n: Force
    safety_factor: SafetyFactor = 1
    """The load is multiplied by it before it is judged."""


def predict(job: Job[None, None, RollerScrewPart, RollerScrewSetup]) -> Prediction:
    load_n, factor, field = job.setup.axial_load_n, job.setup.safety_factor, "setup.axial_load_n"
    rating = rate(job.part, load_n, factor, at="part")
    fixed = by_name(
        _load(STATIC_LOAD, rating, rating.static, "the static capacity", load_n, factor, field),
        _load(CONTACT_LOAD, rating, rating.permissible, "the load at the allowed stress", load_n, factor, field),
        *_overhang(CONTACT_OVERHANG, rating, field),
    )
    return Prediction(
        fixed=fixed,
        details=rating.details,
        assumptions=rating.assumptions,
        warnings=rating.warnings,
    )


def with_feed_load(prediction: Prediction, job: AnyJob) -> Prediction:
    """The prediction, with the load on the machine's feed screw where both are known."""
    if job.machine is None or not isinstance(job.setup, MachiningSetup):
        return prediction
    screw, force_n, field = job.machine.feed_screw, job.setup.feed_force_n, "setup.feed_force_n"
    if screw is None and force_n is None:
        return prediction
    if screw is None or force_n is None:
        lacking = field if screw else "machine.feed_screw"
        warning = f"The load on the feed screw was not checked, because {lacking} is not given."
        return replace(prediction, warnings=[*prediction.warnings, warning])
    factor = job.setup.feed_safety_factor
    rating = rate(screw, force_n, factor, at="machine.feed_screw")
    least = min(rating.static, rating.permissible, key=lambda capacity: capacity.load_n)
    what = "the feed screw's " + ("static capacity" if least is rating.static else "load at the allowed stress")
    fixed = by_name(
        _load(FEED_LOAD, rating, least, what, force_n, factor, field), *_overhang(FEED_OVERHANG, rating, field)
    )
    return replace(
        prediction,
        fixed={**prediction.fixed, **fixed},
        details={**prediction.details, "feed_screw": rating.details},
        assumptions=[*prediction.assumptions, *rating.assumptions],
        warnings=[*prediction.warnings, *(f"Feed screw: {text}" for text in rating.warnings)],
    )


def _load(
    judged: Characteristic, rating: Rating, capacity: Capacity, what: str, load_n: float, factor: float, field: str
) -> Fixed:
    most_n = math.floor(min(rating.static.load_n, rating.permissible.load_n) / factor)
    return Fixed(
        judged,
        load_n * factor,
        Limit(capacity.load_n, f"{what}, at {capacity.where(rating.model)}"),
        cause=CAUSES[field],
        advice=[
            Advice(
                field=field,
                text=f"Keep the load to {most_n} N, or use more rollers or turns in contact.",
                changes={field: most_n},
            )
        ],
        basis="assumed" if rating.has_assumed_geometry else "stated",
    )


def _overhang(judged: Characteristic, rating: Rating, field: str) -> list[Fixed]:
    if rating.model == "line":
        return []
    text = "The contact runs over a crest, where its stress is unknown. Lower the load, or use a smaller crown radius."
    limit = Limit(0, "the contact must stay on the flanks")
    return [Fixed(judged, rating.overhang_mm, limit, cause=CAUSES[field], advice=[Advice(field=field, text=text)])]
