"""A roller screw as the part of a job, and as the feed drive of any machine."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from twin.base.problems import InputError
from twin.base.remarks import Advice
from twin.inspection.characteristics import (
    CONTACT_LOAD,
    CONTACT_OVERHANG,
    FEED_LOAD,
    FEED_OVERHANG,
    ROLLER_LEAD,
    STATIC_LOAD,
    Characteristic,
)
from twin.machines.machine import MachiningSetup, Setup
from twin.parts.roller_screw import Force, RollerScrew, RollerScrewPart, SafetyFactor
from twin.processes.job import AnyJob, Job
from twin.processes.prediction import Prediction
from twin.processes.roller_screw.rating import Capacity, Rating, likely_others, rate
from twin.tolerances.limits import Fixed, Limit, by_name

# What the rounding of a drawing's diameters may leave between two lead angles.
ROUNDING_DEG = 0.006
CAUSES = {"setup.axial_load_n": "axial_load", "setup.feed_force_n": "feed_force"}


class RollerScrewSetup(Setup):
    axial_load_n: Force
    safety_factor: SafetyFactor = 1
    """The load is multiplied by it before it is judged."""


def predict(job: Job[None, None, RollerScrewPart, RollerScrewSetup]) -> Prediction:
    load_n, factor, field = job.setup.axial_load_n, job.setup.safety_factor, "setup.axial_load_n"

    def figures(rating: Rating) -> dict[str, Fixed]:
        return by_name(
            _load(STATIC_LOAD, rating, rating.static, "the static capacity", load_n, factor, field),
            _load(CONTACT_LOAD, rating, rating.permissible, "the load at the allowed stress", load_n, factor, field),
            *_overhang(CONTACT_OVERHANG, rating, field),
            *_walking(rating, "part"),
        )

    rating = rate(job.part, load_n, factor, at="part")
    fixed = _with_bases(figures, rating, _other_ratings(job.part, load_n, factor))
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
        lacking = "the feed force" if screw else "the machine's feed screw"
        warning = f"The load on the feed screw was not checked, because {lacking} is not given."
        return replace(prediction, warnings=[*prediction.warnings, warning])
    factor = job.setup.feed_safety_factor
    rating = rate(screw, force_n, factor, at="machine.feed_screw")

    def figures(rating: Rating) -> dict[str, Fixed]:
        least = min(rating.static, rating.permissible, key=lambda capacity: capacity.load_n)
        what = "the feed screw's " + ("static capacity" if least is rating.static else "load at the allowed stress")
        return by_name(
            _load(FEED_LOAD, rating, least, what, force_n, factor, field),
            *_overhang(FEED_OVERHANG, rating, field),
            *_walking(rating, "machine.feed_screw"),
        )

    fixed = _with_bases(figures, rating, _other_ratings(screw, force_n, factor))
    return replace(
        prediction,
        fixed={**prediction.fixed, **fixed},
        details={**prediction.details, "feed_screw": rating.details},
        assumptions=[*prediction.assumptions, *rating.assumptions],
        warnings=[*prediction.warnings, *(f"Feed screw: {text}" for text in rating.warnings)],
    )


def _other_ratings(screw: RollerScrew, load_n: float, factor: float) -> Iterator[Rating]:
    for other in likely_others(screw):
        # Sizes that would not fit together are not likely.
        with suppress(InputError):
            yield rate(other, load_n, factor, at="")


def _with_bases(
    figures: Callable[[Rating], dict[str, Fixed]], rating: Rating, others: Iterable[Rating]
) -> dict[str, Fixed]:
    """Each is assumed where one of the other ratings would turn its verdict."""

    def holds(figure: Fixed) -> bool:
        return figure.limit is None or figure.value <= (figure.limit.upper or 0)

    found = figures(rating)
    for other in map(figures, others):
        turned = [name for name in found if holds(found[name]) != holds(other[name])]
        found |= {name: replace(found[name], basis="assumed") for name in turned}
    return found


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
        basis="stated",
        fault="The load is more than the threads can carry.",
    )


def _overhang(judged: Characteristic, rating: Rating, field: str) -> list[Fixed]:
    if rating.model == "line":
        return []
    text = "The contact runs over a crest, where its stress is unknown. Lower the load, or use a smaller crown radius."
    limit = Limit(0, "the contact must stay on the flanks")
    advice, fault = [Advice(field=field, text=text)], "The contact runs over the edge of a thread."
    return [Fixed(judged, rating.overhang_mm, limit, cause=CAUSES[field], advice=advice, fault=fault)]


def _walking(rating: Rating, at: str) -> list[Fixed]:
    """Only for rollers that walk."""
    if (rating.lead_mismatch_deg or 0) <= ROUNDING_DEG:
        return []
    text = "Make the rollers' starts and diameter give the nut's lead angle, or the screw's in the other hand."
    return [
        Fixed(
            ROLLER_LEAD,
            rating.lead_mismatch_deg or 0,
            Limit(ROUNDING_DEG, "the rollers must stay in the nut"),
            advice=[Advice(field=f"{at}.roller.starts", text=text)],
            fault="The rollers' lead angle matches neither the nut's nor the screw's, so they will walk out.",
        )
    ]
