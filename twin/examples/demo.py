"""The fictional shop of demo.toml, entered through the same services as a real one."""

import tomllib
from datetime import timedelta
from importlib.resources import files
from typing import Any

from twin.services import checks, entries, measurements
from twin.services.shop import Shop
from twin.services.times import now
from twin.services.views import ENTRY_ROLES, Check


def read_demo() -> dict[str, Any]:
    return tomllib.loads(files("twin.examples").joinpath("demo.toml").read_text(encoding="utf-8"))


def fill_demo_shop(shop: Shop, demo: dict[str, Any]) -> list[Check]:
    """Enter the records into an empty shop, and check each setup."""
    for role in ENTRY_ROLES:
        for fields in demo[f"{role}s"]:
            entries.register(shop, role, fields)
    for survey in demo["surveys"]:
        shared = {name: value for name, value in survey.items() if name not in ("days_ago", "readings")}
        shared["measured_at"] = now() - timedelta(days=survey["days_ago"])
        for quantity, reading in survey["readings"].items():
            measurements.record(shop, shared | reading | {"quantity": quantity})
    return [checks.run(shop, {"setup": setup["name"]}) for setup in demo["setups"]]
