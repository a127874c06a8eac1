"""The adjustments that advice may try on a job: of the setup, the tool, the machine or the drawing."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice, product
from typing import Any

from twin.base.assets import Role
from twin.base.problems import InputError
from twin.base.units import UM_PER_MM
from twin.errors.terms import Term
from twin.inspection.characteristics import CROWNING, STOCK_LEFT
from twin.machines.change_gears.choice import mount
from twin.machines.tool_condition import BY_ESTIMATED_RATE, WEAR_FIELD
from twin.processes.job import AnyJob
from twin.processes.prediction import Prediction
from twin.processes.process import FeedRange, Process
from twin.processes.registry import CUTTING, kind_taken, process_of, processes_for
from twin.processes.setups import carried_over
from twin.studies.advice.changes import SHARPEN_EVERY, Changes
from twin.studies.advice.trials import Others
from twin.verdict.phrases import amount, label
from twin.verdict.result import Result

ROUND_FIGURES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
LEAST_SHARE = 0.04
MOST_ERRORS_ADJUSTED = 4
MOST_OTHER_PAIRS = 6
# Estimates of the least that a shop can set and measure, by unit.
LEAST_SIZES = {"µm": 1.0, "µm/m": 10.0, "µm/100 mm": 10.0, "arcsec": 2.0, "arcmin": 0.5}
GEAR_ERROR = re.compile(r"machine\.errors\.(\w+)_per_(turn|tooth)_um")
CONDITION = "tool.condition"
MOST_SHARPENINGS = 20
FEWEST_PARTS_A_LIFE = 10
STOCK_MARGINS = (1.05, 1.2, 1.5)


class Cost(IntEnum):
    """How much trouble an adjustment is. A shop tries the lowest first."""

    STATEMENT = -1
    SETUP = 0
    TOOL = 1
    OTHER_ASSET = 2
    MACHINE = 3
    DRAWING = 4


@dataclass(frozen=True)
class Step:
    """One size of an adjustment: the job's fields that change, and the instruction in words."""

    changes: Changes
    text: str


@dataclass(frozen=True)
class Adjustment:
    """One thing that can be changed, such as the feed, in steps from the mildest to the strongest."""

    field: str
    steps: Sequence[Step]

    @property
    def cost(self) -> Cost:
        if self.field == CONDITION:
            return Cost.STATEMENT
        role = self.field.partition(".")[0]
        if self.field in ("machine", "tool"):
            return Cost.OTHER_ASSET
        return {"setup": Cost.SETUP, "tool": Cost.TOOL, "machine": Cost.MACHINE}.get(role, Cost.DRAWING)


def adjustments_for(
    job: AnyJob, prediction: Prediction, result: Result, others: Others, feeds: FeedRange | None, batch: int = 0
) -> list[Adjustment]:
    """The adjustments that may help a part that misses its drawing, the cheapest first."""
    risk_shares = _risk_shares(result)
    found = [
        *_shape_remedies(prediction, result),
        *_change_gears(job),
        *_smaller_errors(prediction, risk_shares, batch),
        *_more_stock(job, result),
        *_crowning(job, result),
    ]
    if feeds and risk_shares.get(feeds.marks, 0) >= LEAST_SHARE:
        lower = round_figures(feeds.least, min(getattr(job.setup, feeds.field), feeds.most))
        steps = [feed_step(feeds, feed, "Lower the feed to {}.") for feed in lower]
        found.append(Adjustment(f"setup.{feeds.field}", steps))
    found += _other_assets(job, others)
    return sorted((each for each in found if each.steps), key=lambda each: each.cost)


def _other_assets(job: AnyJob, others: Others) -> Iterator[Adjustment]:
    """Another machine or tool of the job's kinds, and then the machine and tool of another process together."""
    own = process_of(job)

    def named(process: Process, role: Role) -> list[str]:
        return [name for name, fields in others.get(role, {}).items() if fields["kind"] == kind_taken(process, role)]

    for role in CUTTING:
        yield from (Adjustment(role, [Step({role: name}, f"Use the {role} {name!r}.")]) for name in named(own, role))
    for process in (each for each in processes_for(job.part.kind) if each is not own):
        for machine, tool in islice(product(named(process, "machine"), named(process, "tool")), MOST_OTHER_PAIRS):
            with suppress(InputError):
                changes = {"machine": machine, "tool": tool, "setup": carried_over(job.setup.as_data(), process)}
                feed = (
                    f", at a feed of {process.usual_feed.size:g} {process.usual_feed.unit}"
                    if process.usual_feed
                    else ""
                )
                text = f"Cut it by {process.name}, on the machine {machine!r} with the tool {tool!r}{feed}."
                yield Adjustment("machine", [Step(changes, text)])


def feed_step(feeds: FeedRange, feed: float, text: str) -> Step:
    return Step({f"setup.{feeds.field}": feed}, text.format(f"{feed:g} {feeds.unit}"))


def round_figures(least: float, below: float) -> list[float]:
    """The round figures (1, 1.2, 1.5, 2 … times a power of ten) from just under `below` down to `least`."""
    if below <= least:
        return []
    decades = range(math.floor(math.log10(least)), math.ceil(math.log10(below)) + 1)
    figures = (float(f"{figure * 10.0**decade:.3g}") for decade in decades for figure in ROUND_FIGURES)
    return sorted((figure for figure in figures if least <= figure < below), reverse=True)


def _risk_shares(result: Result) -> dict[str, float]:
    """Each error source's part in the risk of a miss, largest first.

    That is its share of a characteristic, weighted by that characteristic's risk over the greatest risk. The
    characteristic that gives most counts.
    """
    risk_shares: dict[str, float] = defaultdict(float)
    risks = {
        name: 1 - found.probability for name, found in result.characteristics.items() if found.probability is not None
    }
    for name, risk in risks.items():
        for cause in result.characteristics[name].contributions:
            risk_shares[cause.source] = max(risk_shares[cause.source], cause.share * risk / (max(risks.values()) or 1))
    return dict(sorted(risk_shares.items(), key=lambda pair: -pair[1]))


def _shape_remedies(prediction: Prediction, result: Result) -> Iterator[Adjustment]:
    """The changes that the process itself proposes for a faulty shape, such as an undercut."""
    missed = (fixed for name, fixed in prediction.fixed.items() if result.characteristics[name].verdict == "fail")
    by_field = {advice.field: advice for fixed in missed for advice in fixed.advice if advice.changes}
    for field, advice in by_field.items():
        yield Adjustment(field, [Step(advice.changes, advice.text)])


def _change_gears(job: AnyJob) -> Iterator[Adjustment]:
    """The best change gears in stock, in place of named sets whose ratio need not be exact."""
    named = getattr(job.setup, "change_gears", {})
    if not named:
        return
    machine: Any = job.machine
    try:
        needs = process_of(job).change_gear_needs(job)
        inexact = {need.slot for need in needs if not need.exact} & named.keys()
        best = mount(machine, needs, {slot: gears for slot, gears in named.items() if slot not in inexact}).sets
    except InputError:
        return
    for slot in sorted(inexact):
        if list(gears := best[slot]) != named[slot]:
            pairs = " × ".join(f"{a}/{b}" for a, b in zip(gears[::2], gears[1::2], strict=True))
            field = f"setup.change_gears.{slot}"
            yield Adjustment(field, [Step({field: list(gears)}, f"Mount {pairs} as the {slot} change gears.")])


def _smaller_errors(prediction: Prediction, risk_shares: dict[str, float], batch: int) -> list[Adjustment]:
    """Reductions of the errors that add most risk. A gear's two errors go together, since it is replaced whole."""
    terms = {term.name: term for term in prediction.scatter.terms} if prediction.scatter else {}
    groups: dict[str, list[Term]] = defaultdict(list)
    for name, share in risk_shares.items():
        if share >= LEAST_SHARE and ".errors." in name and name in terms:
            gear = GEAR_ERROR.fullmatch(name)
            groups[gear[1] if gear else name].append(terms[name])
    return [_smaller_error(group, batch) for group in list(groups.values())[:MOST_ERRORS_ADJUSTED]]


def _smaller_error(terms: Sequence[Term], batch: int) -> Adjustment:
    """Steps that reduce the first error to round figures, and the others in proportion."""
    first = terms[0]
    if first.name == WEAR_FIELD:
        return _sharp_hob(first, batch)
    largest = [abs(term.size.centre) + term.size.reach for term in terms]
    steps = []
    for bound in round_figures(LEAST_SIZES.get(first.unit, 1), largest[0]):
        bounds = [bound, *(max(float(f"{other * bound / largest[0]:.2g}"), 1) for other in largest[1:])]
        sizes = {term.name: _at_most(term, each) for term, each in zip(terms, bounds, strict=True)}
        steps.append(Step(sizes, _instruction(terms, bounds)))
    return Adjustment(first.name, steps)


def _sharp_hob(wear: Term, batch: int) -> Adjustment:
    if wear.basis == "assumed" and wear.estimate != BY_ESTIMATED_RATE:
        text = "Use the tool new or freshly sharpened, and state its condition, which is not known, as sharp."
        return Adjustment(CONDITION, [Step({CONDITION: "sharp"}, text)])
    sharp = {wear.name: {"value": 0}}
    watch = " Measure the tool's wear as it cuts, since its rate is only estimated." * (wear.basis == "assumed")
    steps = [Step(sharp, f"Sharpen the tool{' before the batch' * bool(batch)}.{watch}")]
    for parts in map(round, round_figures(max(batch / MOST_SHARPENINGS, FEWEST_PARTS_A_LIFE), batch)):
        text = f"Sharpen the tool before the batch, and again after every {parts:,} parts.{watch}"
        steps.append(Step(sharp | {SHARPEN_EVERY: parts}, text))
    return Adjustment(wear.name, steps)


def _more_stock(job: AnyJob, result: Result) -> Iterator[Adjustment]:
    """Enough stock for grinding to reach the lowest point of the flanks."""
    left, stock_mm = result.characteristics.get(STOCK_LEFT.name), getattr(job.setup, "stock_mm", None)
    if stock_mm and left and left.p05 is not None and left.verdict in ("marginal", "fail"):
        needed_mm = stock_mm + max((left.lower_limit or 0) - left.p05, 0) / UM_PER_MM
        stocks_mm = sorted({math.ceil(100 * margin * needed_mm) / 100 for margin in STOCK_MARGINS})
        steps = [Step({"setup.stock_mm": mm}, f"Leave {mm:g} mm of stock on each flank.") for mm in stocks_mm]
        yield Adjustment("setup.stock_mm", steps)


def _crowning(job: AnyJob, result: Result) -> Iterator[Adjustment]:
    found = result.characteristics.get(CROWNING.name)
    if found and found.verdict == "fail" and getattr(job.machine, "can_crown", None) is False:
        text = "This machine cannot crown: fit a crowning attachment, or use a machine that has one."
        yield Adjustment("machine.can_crown", [Step({"machine.can_crown": True}, text)])


def _at_most(term: Term, bound: float) -> dict[str, float]:
    """An error's size at its bound, so that the advice holds for whatever is achieved within it."""
    return {"min": -bound, "max": bound} if term.nature == "signed" else {"value": bound}


def _instruction(terms: Sequence[Term], bounds: Sequence[float]) -> str:
    """What the shop must do to bring the errors within their bounds."""
    term, bound = terms[0], bounds[0]
    name = label(term.name) + " error" * term.name.endswith(".depth_um")
    if gears := [match for each in terms if (match := GEAR_ERROR.fullmatch(each.name))]:
        limits = " and ".join(f"{size:g} µm per {gear[2]}" for gear, size in zip(gears, bounds, strict=True))
        text = f"replace the gear {gears[0][1]} with one whose error is at most {limits}."
    elif name.endswith(" eccentricity"):
        text = f"true the {name.removesuffix(' eccentricity')} to a runout of at most {2 * bound:g} µm on the dial."
    else:
        verb = "regrind the tool to bring" if term.name.startswith("tool.") else "bring"
        text = (
            f"{verb} the {name} to {'within ±' if term.nature == 'signed' else 'at most '}{amount(bound, term.unit)}."
        )
    if term.basis == "assumed":
        return f"Measure the {name}, which is only assumed; if need be, {text}"
    return text[0].upper() + text[1:]
