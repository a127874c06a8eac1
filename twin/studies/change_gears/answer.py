"""Answer a request for change gears whose machine or job is given in full. No database is involved."""

from dataclasses import fields, replace

from twin.base.assets import Asset
from twin.base.problems import InputError, suggest
from twin.machines.change_gears.choice import error_um, fewest_gears, pick
from twin.machines.change_gears.mounting import Limits
from twin.machines.change_gears.needs import Need
from twin.machines.change_gears.notation import read_ratio
from twin.machines.change_gears.search import Found, best_sets
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.specs import ChangeGears
from twin.processes.job import AnyJob
from twin.processes.registry import parse_asset, parse_job, process_of
from twin.studies.change_gears.question import ChangeGearAnswer, ChangeGearQuestion, ChangeGearSet, WantedRatio

WORKAROUNDS = (
    "An index ratio must be exact: index differentially for a prime tooth count, or for a helical gear on a machine "
    "without a differential choose another feed, since that changes the index ratio."
)


def answer(question: ChangeGearQuestion, *, job: AnyJob | None = None) -> ChangeGearAnswer:
    """The best sets for a ratio, or for each slot of a job.

    `job` is the question's job, where the caller has resolved the names in it.
    """
    if question.ratio is None:
        return _for_job(question, job or parse_job(question.job))
    ratio = read_ratio(question.ratio)
    may_be_an_index = question.exact or any(sign in str(question.ratio) for sign in "/:")
    need = Need(question.slot or "", ratio, question.exact, None, "", WORKAROUNDS if may_be_an_index else "")
    if question.machine is None:
        return _listed(question, [(need, _overridden(Limits(), question))], question.gears or [])
    held = _change_gears(parse_asset("machine", question.machine, at="machine"))
    return _listed(question, [(need, _limits(held, question.slot, question))], question.gears or held.stock)


def _for_job(question: ChangeGearQuestion, job: AnyJob) -> ChangeGearAnswer:
    """The best sets for each slot by itself, and those that the stock can fill at the same time."""
    held = _change_gears(job.machine)
    needs = {need.slot: need for need in process_of(job).change_gear_needs(job)}
    if not needs:
        raise InputError("job", "needs no change gears")
    if question.slot is not None and question.slot not in needs:
        raise InputError("slot", f"the job needs no gears in {question.slot!r}; {suggest(question.slot, needs)}")
    wanted = [(need, _limits(held, slot, question)) for slot, need in needs.items()]
    stock = question.gears or held.stock
    listed = _listed(question, [each for each in wanted if question.slot in (None, each[0].slot)], stock)
    wanted = [(replace(need, exact=need.exact or question.exact), limits) for need, limits in wanted]
    wanted.sort(key=lambda each: not each[0].exact)
    try:
        picked = pick(tuple(wanted), tuple(sorted(stock)), False)
    except InputError:
        return listed
    together = {need.slot: list(found.gears) for (need, _), found in zip(wanted, picked, strict=True)}
    return listed.model_copy(update={"together": together})


def _change_gears(machine: Asset | None) -> ChangeGears:
    if not isinstance(machine, GearedMachine) or not machine.change_gears.slots:
        raise InputError("machine", "has no change gears")
    return machine.change_gears


def _limits(held: ChangeGears, slot: str | None, question: ChangeGearQuestion) -> Limits:
    """A slot's mounting limits. With no slot named, all of the machine's slots must agree."""
    if slot is not None and slot not in held.slots:
        raise InputError("slot", f"the machine has no slot {slot!r}; {suggest(slot, held.slots)}")
    choices = {_overridden(Limits.of(each), question) for name, each in held.slots.items() if slot in (None, name)}
    if len(choices) > 1:
        raise InputError("slot", f"is required, since the slots' mounting limits differ; {suggest('', held.slots)}")
    return choices.pop()


def _overridden(limits: Limits, question: ChangeGearQuestion) -> Limits:
    limits = replace(limits, six_if_needed=False) if question.most_gears else limits
    return replace(limits, **question.model_dump(include={field.name for field in fields(Limits)}, exclude_none=True))


def _listed(question: ChangeGearQuestion, wanted: list[tuple[Need, Limits]], stock: list[int]) -> ChangeGearAnswer:
    """The best sets for each ratio, with a message where none is exact."""
    ratios, solutions = [], []
    for need, slot_limits in wanted:
        exact = need.exact or question.exact
        limits = fewest_gears(replace(need, exact=exact), slot_limits, stock)
        found = best_sets(need.ratio, stock, limits, exact=exact, count=question.count)
        has_exact_set = bool(found) and not found[0].error
        lack = "exact set" if found or exact else "set"
        message = f"No {lack} of up to {limits.most_gears} gears exists in this stock"
        message += "." if limits == Limits(limits.most_gears) else " within the mounting limits."
        ratios.append(
            WantedRatio(
                slot=need.slot or None,
                ratio=float(need.ratio),
                must_be_exact=exact,
                has_exact_set=has_exact_set,
                effect=need.effect or None,
                message=None if has_exact_set else f"{message} {need.workaround}".strip(),
            )
        )
        solutions += [_solution(need, each) for each in found]
    return ChangeGearAnswer(wanted=ratios, solutions=solutions, together=None)


def _solution(need: Need, found: Found) -> ChangeGearSet:
    return ChangeGearSet(
        slot=need.slot or None,
        gears=list(found.gears),
        ratio=float(found.ratio),
        fraction=f"{found.ratio.numerator}/{found.ratio.denominator}",
        error_ppm=found.error_ppm,
        error_um=error_um(need, found.error_ppm),
    )
