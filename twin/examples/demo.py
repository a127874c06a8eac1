"""The fictional shop of demo.toml, entered through the same services as a real one."""

import json
import tomllib
from datetime import datetime, timedelta
from importlib.resources import files
from typing import Any

from twin.base.models import Record
from twin.services.checks import checks, inspections
from twin.services.records import entries, events, knowledge, measurements
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import ENTRY_ROLES, Check, Quantity
from twin.services.watch import statuses


class Finding(Record):
    """The same job on the machine that nobody has measured, before and after its reports."""

    before: Check
    after: Check
    source: Quantity
    """The learned error that lies farthest beyond what was assumed."""


def read_demo() -> dict[str, Any]:
    return tomllib.loads(files("twin.examples").joinpath("demo.toml").read_text(encoding="utf-8"))


def fill_demo_shop(shop: Shop, demo: dict[str, Any]) -> list[Check]:
    """Enter the records into an empty shop, evaluate the setups as the schedule would, and check each with advice."""
    today = now()

    def ago(days: int) -> datetime:
        return today - timedelta(days=days)

    for role in ENTRY_ROLES:
        for fields in demo[f"{role}s"]:
            entries.register(shop, role, fields)
    for survey in demo["surveys"]:
        shared = {name: value for name, value in survey.items() if name not in ("days_ago", "readings")}
        shared["measured_at"] = ago(survey["days_ago"])
        for quantity, reading in survey["readings"].items():
            measurements.record(shop, shared | reading | {"quantity": quantity})
    for log in demo["logs"]:
        for days_ago, parts, *values in log["rows"]:
            shared = {"tool": log["tool"], "origin": log["origin"], "measured_at": ago(days_ago), "usage_parts": parts}
            for (quantity, sd), value in zip(log["sds"].items(), values, strict=True):
                measurements.record(shop, shared | {"quantity": quantity, "value": value, "sd": sd})
    for event in demo["events"]:
        fields = {name: value for name, value in event.items() if name != "days_ago"}
        events.record(shop, fields | {"happened_at": ago(event["days_ago"])})
    statuses.reevaluate(shop, statuses.all_setup_ids(shop))
    return [checks.run(shop, {"setup": setup["name"]}) for setup in demo["setups"]]


def learn_from_reports(shop: Shop, story: dict[str, Any]) -> Finding:
    """Register the unmeasured machine, check a job on it, store the reports against that check, and check again."""
    machine = entries.register(shop, "machine", story["machine"]).name
    job = {"machine": machine, "advise": False} | {name: story[name] for name in ("tool", "part", "setup")}
    before = checks.run(shop, job)
    stored = {"check": before.id, "measured_at": now() - timedelta(days=story["days_ago"]), "origin": "simulated"}
    for name in story["reports"]:
        report = json.loads(files("twin.examples").joinpath("reports", name).read_text(encoding="utf-8"))
        inspections.record(shop, report | stored)
    after = checks.run(shop, job)
    return Finding(before=before, after=after, source=max(knowledge.sources(shop, "machine", machine), key=_excess))


def _excess(source: Quantity) -> float:
    return abs(source.learned.value) / source.assumed["max"] if source.learned and source.assumed else 0
