"""The job that a request stands for, where nothing is to be stored."""

from collections.abc import Mapping
from typing import Any

from twin.base.problems import InputError
from twin.processes.job import AnyJob
from twin.processes.registry import parse_job
from twin.services.checks import checks
from twin.services.records.resolving import resolve
from twin.services.shared.shop import Shop


def job_of(shop: Shop, fields: Mapping[str, Any]) -> AnyJob:
    """The full job for `fields`, which are a job, `{"setup": NAME}` or `{"check": NUMBER}`."""
    if "check" not in fields:
        return resolve(shop, fields).job
    if other := next((name for name in fields if name != "check"), None):
        raise InputError("check", f"a stored check holds a whole job, so {other!r:.60} cannot go with it")
    if type(fields["check"]) not in (int, str):
        raise InputError("check", "must be a stored check's number")
    return parse_job(checks.get(shop, fields["check"]).job)
