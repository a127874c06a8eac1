"""Which machine? Every registered machine and tool that could cut a part, best first. Nothing is stored."""

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import product
from statistics import geometric_mean
from typing import Any

from twin.base.assets import Role
from twin.base.models import Record
from twin.base.problems import InputError, suggest
from twin.base.reuse import reusing
from twin.inspection.characteristics import TOOL_WEAR
from twin.processes.registry import CUTTING, kind_taken, kinds_taken, parse_asset, processes_for
from twin.processes.setups import carried_over
from twin.services.records import entries
from twin.services.records.resolving import resolve
from twin.services.records.states import States
from twin.services.shared.computing.calls import computed
from twin.services.shared.lookup import fold
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.times import read_as_of
from twin.services.shared.views import Entry
from twin.verdict.decision import judge
from twin.verdict.result import Result, Verdict

FIELDS = ("part", "setup", "assume", "pass_probability", "parts_per_day", "as_of", "after_parts")
NOT_ASKED = ("machine", "tool", "name", "description", "advise")
MOST_COMBINATIONS = 10_000
LONGEST_S = 60
# Below what a checker resolves, so that a deviation of zero does not outweigh all others.
LEAST_DEVIATION_UM = 0.1
VERDICT_ORDER = ("pass", "marginal", "unknown", "fail")


class Candidate(Record):
    machine: str
    tool: str
    verdict: Verdict
    probability: float | None
    provisional: bool
    reason: str
    limit_used: float | None
    """The largest share of a limit in µm that 95 % of parts stay within."""
    mean_deviation_um: float | None = None
    """The geometric mean of the deviations that 95 % of parts stay within, of those that every candidate predicts."""


class RuledOut(Record):
    machine: str | None
    tool: str | None
    """None where the other one is ruled out whatever it is paired with."""
    reason: str


class Ranking(Record):
    setup: dict[str, Any]
    """The setup that the combinations were given. Each process takes the fields and errors that it has."""
    candidates: list[Candidate]
    """By verdict, then those that are not provisional, then by probability and by the room left."""
    ruled_out: list[RuledOut]
    assumptions: list[str]
    has_tolerance: bool = True
    """Without one, the order is by the mean deviation, with pairs that fail last."""
    as_of: datetime | None = None
    after_parts: int | None = None


def rank_job(shop: Shop, job: Mapping[str, Any]) -> Ranking:
    """Rank for a whole job. All of it holds but the choice of machine and tool."""
    question = {name: value for name, value in job.items() if name not in NOT_ASKED}
    own = job.get("machine")
    return rank(shop, question, set_up_on=own if isinstance(own, str) else "")


@computed
@reusing()
def rank(shop: Shop, question: Mapping[str, Any], *, set_up_on: str | None = None) -> Ranking:
    """`question` is a job without machine and tool. With `set_up_on`, its change gears are for that machine alone."""
    if stray := next((name for name in question if name not in FIELDS), None):
        raise InputError(str(stray), f"unknown field; {suggest(str(stray), FIELDS)}")
    part, given = question.get("part"), question.get("setup") or {}
    if part is None:
        raise InputError("part", "is required")
    if not isinstance(given, Mapping):
        raise InputError("setup", "must be a table of fields")
    drawing = entries.get(shop, "part", part).data if isinstance(part, str) else part
    kind = parse_asset("part", drawing, at="part").kind
    as_of, batch = read_as_of(question.get("as_of"), future=True), question.get("after_parts")
    asked = {name: value for name, value in question.items() if name not in ("as_of", "after_parts")}
    processes = [process for process in processes_for(kind) if process.machine and process.tool]
    if not processes:
        raise InputError("part", f"a {kind} is checked without a machine")
    setup, assumptions = dict(given), []
    if set_up_on is not None and setup.get("change_gears"):
        assumptions.append("The setup's change gears are for its own machine. Each other one takes the best in stock.")

    ruled_out: list[RuledOut] = []
    machines, tools = (_of_kinds(shop, role, kinds_taken(processes, role), kind, ruled_out) for role in CUTTING)
    if len(machines) * len(tools) > MOST_COMBINATIONS:
        raise InputError("part", f"{len(machines) * len(tools):,} pairs are more than {MOST_COMBINATIONS:,}")
    results, refusals = {}, {}
    states: States = {}
    by_kinds = {(kind_taken(process, "machine"), kind_taken(process, "tool")): process for process in processes}
    pairs = [pair for pair in product(machines, tools) if _kinds_of(*pair) in by_kinds]
    paired = list(dict.fromkeys(_kinds_of(*pair) for pair in pairs)) or list(by_kinds)[:1]
    for kinds in paired:
        if (feed := by_kinds[kinds].usual_feed) and feed.field not in setup:
            setup[feed.field] = feed.size
            whose = f" for {by_kinds[kinds].name}" * (len(paired) > 1)
            assumptions.append(f"No feed is given{whose}, so {feed.size:g} {feed.unit} is taken.")
    deadline = time.monotonic() + LONGEST_S
    for tried, (machine, tool) in enumerate(pairs):
        if tried and time.monotonic() > deadline:
            assumptions.append(
                f"This ranking is incomplete: it stopped after {LONGEST_S} s and {tried:,} of {len(pairs):,} pairs. "
                f"The machines from {machine.name} on, by name, were not tried with every tool."
            )
            break
        try:
            own_setup = carried_over(setup, by_kinds[_kinds_of(machine, tool)])
            if set_up_on is not None and fold(set_up_on) not in (fold(machine.name), machine.id):
                own_setup.pop("change_gears", None)
            job = asked | {"setup": own_setup, "machine": machine.id, "tool": tool.id}
            resolved = resolve(shop, job, as_of=as_of, after_parts=batch, states=states)
            results[machine.name, tool.name] = judge(resolved.job, quick=True)
        except StoreError:
            raise
        except InputError as error:
            refusals[machine.name, tool.name] = str(error)
    if len(refusals) == len(pairs):
        _raise_if_the_question_is_at_fault(refusals)
    ruled_out += _condensed(refusals, [(machine.name, tool.name) for machine, tool in pairs])
    has_tolerance = any((drawing.get("tolerance") or {}).values())
    return Ranking(
        setup=setup,
        candidates=sorted(_candidates(results), key=_merit if has_tolerance else _accuracy),
        ruled_out=ruled_out,
        assumptions=assumptions,
        has_tolerance=has_tolerance,
        as_of=as_of,
        after_parts=batch if type(batch) is int else None,
    )


def _kinds_of(machine: Entry, tool: Entry) -> tuple[str, str]:
    return machine.data["kind"], tool.data["kind"]


def _of_kinds(shop: Shop, role: Role, wanted: list[str], part_kind: str, ruled_out: list[RuledOut]) -> list[Entry]:
    found, choices = [], " or a ".join(wanted)
    for entry in every(entries.page, shop, role):
        if entry.data["kind"] in wanted:
            found.append(entry)
        else:
            reason = f"It is a {entry.data['kind']}, and a {part_kind} needs a {choices}.".replace("_", " ")
            ruled_out.append(
                RuledOut.model_validate({"machine": None, "tool": None, role: entry.name, "reason": reason})
            )
    return found


def _candidates(results: Mapping[tuple[str, str], Result]) -> list[Candidate]:
    deviations = {pair: _deviations_um(result) for pair, result in results.items()}
    shared = [name for name in next(iter(deviations.values()), ()) if all(name in own for own in deviations.values())]
    return [_candidate(*pair, result, [deviations[pair][name] for name in shared]) for pair, result in results.items()]


def _deviations_um(result: Result) -> dict[str, float]:
    """What 95 % of parts stay within, for each characteristic of the flanks of which less is better."""
    return {
        name: max(found.p95, LEAST_DEVIATION_UM)
        for name, found in result.characteristics.items()
        if found.unit == "µm" and found.scatters and found.p95 is not None and found.p05 is None
        if name != TOOL_WEAR.name
    }


def _candidate(machine: str, tool: str, result: Result, deviations_um: Sequence[float]) -> Candidate:
    scattered = (found.limit_used() for found in result.characteristics.values() if found.limit and found.unit == "µm")
    return Candidate(
        machine=machine,
        tool=tool,
        verdict=result.verdict,
        probability=result.probability,
        provisional=result.provisional,
        reason=result.reason,
        limit_used=max((round(used, 3) for used in scattered if used is not None), default=None),
        mean_deviation_um=round(geometric_mean(deviations_um), 2) if deviations_um else None,
    )


def _merit(candidate: Candidate) -> tuple[int, bool, float, float]:
    is_doubtful_pass = candidate.verdict == "pass" and candidate.provisional
    probability = round(candidate.probability or 0, 2)
    return VERDICT_ORDER.index(candidate.verdict), is_doubtful_pass, -probability, candidate.limit_used or 0


def _accuracy(candidate: Candidate) -> tuple[bool, bool, float]:
    return candidate.verdict == "fail", candidate.verdict == "marginal", candidate.mean_deviation_um or 0


def _raise_if_the_question_is_at_fault(refusals: Mapping[tuple[str, str], str]) -> None:
    reasons = set(refusals.values())
    if len(reasons) == 1 and (reason := reasons.pop()).startswith(("setup.", "part.tolerance", *FIELDS[2:])):
        field, _, message = reason.partition(": ")
        raise InputError(field, message)


def _condensed(refusals: dict[tuple[str, str], str], pairs: list[tuple[str, str]]) -> list[RuledOut]:
    """A machine or tool that every pairing refuses for the same reason is listed once."""
    found, left = [], dict(refusals)
    for place, role in enumerate(CUTTING):
        for name, pairings in Counter(pair[place] for pair in pairs).items():
            reasons = [reason for pair, reason in refusals.items() if pair[place] == name]
            if len(reasons) == pairings > 1 and len(set(reasons)) == 1:
                found.append(RuledOut.model_validate({"machine": None, "tool": None, role: name, "reason": reasons[0]}))
                left = {pair: reason for pair, reason in left.items() if pair[place] != name}
    return found + [RuledOut(machine=machine, tool=tool, reason=reason) for (machine, tool), reason in left.items()]
