"""Which machine? Every registered machine and tool that could cut a part, best first. Nothing is stored."""

import time
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from twin.base.assets import Role
from twin.base.models import Record
from twin.base.problems import InputError, suggest
from twin.processes.process import Process
from twin.processes.registry import CUTTING, kind_taken, kinds_taken, parse_asset, processes_for
from twin.services.records import entries
from twin.services.records.resolving import resolve
from twin.services.records.states import States
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop, StoreError
from twin.services.shared.views import Entry
from twin.verdict.decision import judge
from twin.verdict.result import Result, Verdict

FIELDS = ("part", "setup", "assume", "pass_probability")
MOST_COMBINATIONS = 10_000
LONGEST_S = 60
ASSUMED_FEED_MM = 1.5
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


class RuledOut(Record):
    machine: str | None
    tool: str | None
    """None where the other one is ruled out whatever it is paired with."""
    reason: str


class Ranking(Record):
    setup: dict[str, Any]
    """The setup that every combination was given."""
    candidates: list[Candidate]
    """By verdict, then those that are not provisional, then by probability and by the room left."""
    ruled_out: list[RuledOut]
    assumptions: list[str]


def rank(shop: Shop, question: Mapping[str, Any]) -> Ranking:
    """`question` is a job without machine and tool."""
    if stray := next((name for name in question if name not in FIELDS), None):
        raise InputError(str(stray), f"unknown field; {suggest(str(stray), FIELDS)}")
    part, given = question.get("part"), question.get("setup") or {}
    if part is None:
        raise InputError("part", "is required")
    if not isinstance(given, Mapping):
        raise InputError("setup", "must be a table of fields")
    kind = parse_asset("part", entries.get(shop, "part", part).data if isinstance(part, str) else part, at="part").kind
    processes = [process for process in processes_for(kind) if process.machine and process.tool]
    if not processes:
        raise InputError("part", f"a {kind} is checked without a machine")
    setup, assumptions = dict(given), []
    feeds = (process.setup.model_fields.get("feed_mm_per_rev") for process in processes)
    if any(feed and feed.is_required() for feed in feeds) and "feed_mm_per_rev" not in setup:
        setup["feed_mm_per_rev"] = ASSUMED_FEED_MM
        assumptions.append(f"No feed is given, so {ASSUMED_FEED_MM} mm/rev is taken.")

    ruled_out: list[RuledOut] = []
    machines, tools = (_of_kinds(shop, role, kinds_taken(processes, role), kind, ruled_out) for role in CUTTING)
    if len(machines) * len(tools) > MOST_COMBINATIONS:
        raise InputError("part", f"{len(machines) * len(tools):,} pairs are more than {MOST_COMBINATIONS:,}")
    candidates, refusals = [], {}
    states: States = {}
    setups = {
        (kind_taken(process, "machine"), kind_taken(process, "tool")): _own_setup(setup, process, processes)
        for process in processes
    }
    pairs = [pair for pair in product(machines, tools) if _kinds_of(*pair) in setups]
    deadline = time.monotonic() + LONGEST_S
    for tried, (machine, tool) in enumerate(pairs):
        if tried and time.monotonic() > deadline:
            assumptions.append(
                f"This ranking is incomplete: it stopped after {LONGEST_S} s and {tried:,} of {len(pairs):,} pairs. "
                f"The machines from {machine.name} on, by name, were not tried with every tool."
            )
            break
        job = {**question, "setup": setups[_kinds_of(machine, tool)], "machine": machine.id, "tool": tool.id}
        try:
            candidates.append(_candidate(machine, tool, judge(resolve(shop, job, states=states).job, quick=True)))
        except StoreError:
            raise
        except InputError as error:
            refusals[machine.name, tool.name] = str(error)
    if len(refusals) == len(pairs):
        _raise_if_the_question_is_at_fault(refusals)
    ruled_out += _condensed(refusals, machines, tools)
    return Ranking(setup=setup, candidates=sorted(candidates, key=_merit), ruled_out=ruled_out, assumptions=assumptions)


def _kinds_of(machine: Entry, tool: Entry) -> tuple[str, str]:
    return machine.data["kind"], tool.data["kind"]


def _own_setup(setup: Mapping[str, Any], process: Process, processes: Sequence[Process]) -> dict[str, Any]:
    """The setup without the fields that only the other processes have."""
    foreign = {name for each in processes for name in each.setup.model_fields} - process.setup.model_fields.keys()
    return {name: value for name, value in setup.items() if name not in foreign}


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


def _candidate(machine: Entry, tool: Entry, result: Result) -> Candidate:
    scattered = (found.limit_used() for found in result.characteristics.values() if found.limit and found.unit == "µm")
    return Candidate(
        machine=machine.name,
        tool=tool.name,
        verdict=result.verdict,
        probability=result.probability,
        provisional=result.provisional,
        reason=result.reason,
        limit_used=max((round(used, 3) for used in scattered if used is not None), default=None),
    )


def _merit(candidate: Candidate) -> tuple[int, bool, float, float]:
    is_doubtful_pass = candidate.verdict == "pass" and candidate.provisional
    probability = round(candidate.probability or 0, 2)
    return VERDICT_ORDER.index(candidate.verdict), is_doubtful_pass, -probability, candidate.limit_used or 0


def _raise_if_the_question_is_at_fault(refusals: Mapping[tuple[str, str], str]) -> None:
    reasons = set(refusals.values())
    if len(reasons) == 1 and (reason := reasons.pop()).startswith(("setup.", "part.tolerance", *FIELDS[2:])):
        field, _, message = reason.partition(": ")
        raise InputError(field, message)


def _condensed(refusals: dict[tuple[str, str], str], machines: list[Entry], tools: list[Entry]) -> list[RuledOut]:
    """A machine or tool that every pairing refuses for the same reason is listed once."""
    found, left = [], dict(refusals)
    for place, (role, own, others) in enumerate((("machine", machines, tools), ("tool", tools, machines))):
        for entry in own:
            reasons = [reason for pair, reason in refusals.items() if pair[place] == entry.name]
            if len(reasons) == len(others) > 1 and len(set(reasons)) == 1:
                found.append(
                    RuledOut.model_validate({"machine": None, "tool": None, role: entry.name, "reason": reasons[0]})
                )
                left = {pair: reason for pair, reason in left.items() if pair[place] != entry.name}
    return found + [RuledOut(machine=machine, tool=tool, reason=reason) for (machine, tool), reason in left.items()]
