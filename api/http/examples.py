"""The documentation's request bodies, cut from the example job files."""

import tomllib
from typing import Any

from twin.base.assets import ROLES
from twin.examples import example_text, example_titles
from twin.services.shared.views import EntryRole

EXAMPLE_NAMES: dict[EntryRole, str] = {
    "machine": "hobber-1",
    "tool": "hob-1",
    "part": "gear-60",
    "setup": "gear-60-job",
}


def _job(name: str = "spur-gear") -> dict[str, Any]:
    return tomllib.loads(example_text(name))


def _job_by_names() -> dict[str, Any]:
    return _job() | {role: EXAMPLE_NAMES[role] for role in ROLES}


def entry_example(role: EntryRole) -> dict[str, Any]:
    fields = _job_by_names() if role == "setup" else _job()[role]
    if role == "machine":
        fields["axes"] = {"feed": {"targets_mm": [0, 150, 300], "forward_um": [0, 2, 5], "reverse_um": [-2, 1, 3]}}
    return {"name": EXAMPLE_NAMES[role], **fields}


def measurement_example() -> dict[str, Any]:
    return {
        "tool": EXAMPLE_NAMES["tool"],
        "quantity": "edge_form_um",
        "value": 4,
        "sd": 1,
        "measured_at": "2026-03-01T08:00:00Z",
        "usage_parts": 120,
        "origin": "Hob checker",
    }


def check_examples() -> dict[str, dict[str, Any]]:
    return {title: _job(name) for name, title in example_titles().items()} | {
        "A registered machine, tool and part": _job_by_names(),
        "A saved setup": {"setup": EXAMPLE_NAMES["setup"]},
        "A saved setup on a past day": {"setup": EXAMPLE_NAMES["setup"], "as_of": "2026-02-01"},
    }
