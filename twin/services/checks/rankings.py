"""Which machine? Every registered machine and tool that could cut a part, best first. Nothing is stored."""

import time
from collections.abc import Mapping
from itertools import product
from typing import Any

from twin.base.assets import Asset, Role
from twin.base.models import Record
from twin.base.problems import InputError, suggest
from twin.processes.registry import kind_of, parse_asset, process_for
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
    process = process_for(kind)
    if process.machine is None or process.tool is None:
        raise InputError("part", f"a {kind} is checked without a machine")
    setup, assumptions = dict(given), []
    feed = process.setup.model_fields.get("feed_mm_per_rev")
    if feed and feed.is_required() and "feed_mm_per_rev" not in setup:
        setup["feed_mm_per_rev"] = ASSUMED_FEED_MM
        assumptions.append(f"No feed is given, so {ASSUMED_FEED_MM} mm/rev is taken.")

    ruled_out: list[RuledOut] = []
    machines = _of_kind(shop, "machine", process.machine, kind, ruled_out)
    tools = _of_kind(shop, "tool", process.tool, kind, ruled_out)
    if len(machines) * len(tools) > MOST_COMBINATIONS:
        raise InputError("part", f"{len(machines) * len(tools):,} pairs are more than {MOST_COMBINATIONS:,}")
    candidates, refusals = [], {}
    states: States = {}
    pairs, deadline = list(product(machines, tools)), time.monotonic() + LONGEST_S
    for tried, (machine, tool) in enumerate(pairs):
        if tried and time.monotonic() > deadline:
            assumptions.append(
                f"This ranking is incomplete: it stopped after {LONGEST_S} s and {tried:,} of {len(pairs):,} pairs. "
                f"The machines from {machine.name} on, by name, were not tried with every tool."
            )
            break
        job = {**question, "setup": setup, "machine": machine.id, "tool": tool.id}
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


def _of_kind(shop: Shop, role: Role, model: type[Asset], part_kind: str, ruled_out: list[RuledOut]) -> list[Entry]:
    wanted, found = kind_of(model), []
    for entry in every(entries.page, shop, role):
        if entry.data["kind"] == wanted:
            found.append(entry)
        else:
            reason = f"It is a {entry.data['kind']}, and a {part_kind} needs a {wanted}.".replace("_", " ")
            ruled_out.append(
                RuledOut.model_validate({"machine": None, "tool": None, role: entry.name, "reason": reason})
            )
    return found


def _candidate(machine: Entry, tool: Entry, result: Result) -> Candidate:
    scattered = (found for found in result.characteristics.values() if found.limit and found.unit == "µm")
    return Candidate(
        machine=machine.name,
        tool=tool.name,
        verdict=result.verdict,
        probability=result.probability,
        provisional=result.provisional,
        reason=result.reason,
        limit_used=max((round((found.p95 or 0) / (found.limit or 1), 3) for found in scattered), default=None),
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
