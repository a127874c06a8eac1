"""The known processes, and reading a job into the models of the one that makes its part."""

from collections.abc import Mapping
from typing import Any

from twin.base.assets import ROLES, Asset, Role
from twin.base.models import join_fields, parse
from twin.base.options import JobOptions
from twin.base.problems import Fault, InputError, suggest
from twin.machines.templates import with_template
from twin.processes import bevel, hobbing, roller_screw, threading, wheel_hobbing
from twin.processes.job import AnyJob, Job
from twin.processes.prediction import Prediction
from twin.processes.process import Process
from twin.processes.roller_screw.predict import with_feed_load

PROCESSES: tuple[Process, ...] = (
    hobbing.PROCESS,
    threading.PROCESS,
    bevel.PROCESS,
    wheel_hobbing.PROCESS,
    roller_screw.PROCESS,
)


def kind_of(model: type[Asset]) -> str:
    return model.model_fields["kind"].default


def kinds(role: Role) -> dict[str, type[Asset]]:
    return {kind_of(model): model for process in PROCESSES if (model := getattr(process, role))}


def process_for(part_kind: str) -> Process:
    return next(process for process in PROCESSES if kind_of(process.part) == part_kind)


def process_of(job: AnyJob) -> Process:
    return process_for(job.part.kind)


def predict(job: AnyJob) -> Prediction:
    return with_feed_load(process_for(job.part.kind).predict(job), job)


def parse_asset(role: Role, data: Any, *, at: str = "") -> Asset:
    if isinstance(data, str):
        raise InputError(at, f"{data!r} names a registered {role}, which needs the database; give its fields instead")
    if not isinstance(data, Mapping):
        raise InputError(at, f"must be a table of the {role}'s fields")
    if role == "machine" and data.get("template") is not None:
        data = with_template(data, field=join_fields(at, "template"))
    models = kinds(role)
    kind = data.get("kind")
    if not isinstance(kind, str):
        trouble = "is required" if kind is None else "must be text"
        raise InputError(join_fields(at, "kind"), f"{trouble}; {suggest('', models)}")
    if kind not in models:
        raise InputError(join_fields(at, "kind"), f"{kind!r:.60} is no kind of {role}; {suggest(kind, models)}")
    return parse(models[kind], data, at=at)


def parse_job(data: Any) -> AnyJob:
    """Validate a job whose assets are all given inline. Faults in all of its pieces are reported together."""
    if not isinstance(data, Mapping):
        raise InputError("", "a job must be a table of fields: machine, tool, part and setup")
    pieces = (*ROLES, "setup")
    known = [*JobOptions.model_fields, *pieces]
    faults = [Fault(str(key), "unknown field; " + suggest(str(key), known)) for key in data if key not in known]
    read: dict[str, Any] = {}

    def attempt(piece: str, reader: Any, *arguments: Any, at: str) -> None:
        try:
            read[piece] = reader(*arguments, at=at)
        except InputError as error:
            faults.extend(error.faults)

    attempt("options", parse, JobOptions, {key: data[key] for key in JobOptions.model_fields if key in data}, at="")
    for role in ROLES:
        if data.get(role) is not None:
            attempt(role, parse_asset, role, data[role], at=role)
    if "part" in read:
        process = process_for(read["part"].kind)
        faults += _mismatches(process, data, read)
        attempt("setup", parse, process.setup, {} if data.get("setup") is None else data["setup"], at="setup")
    elif data.get("part") is None:
        faults.append(Fault("part", "is required"))
    if faults:
        raise InputError.of(faults)
    return Job(read["options"], read.get("machine"), read.get("tool"), read["part"], read["setup"])


def _mismatches(process: Process, data: Mapping[str, Any], read: Mapping[str, Any]) -> list[Fault]:
    faults = []
    part = kind_of(process.part)
    for role, model in (("machine", process.machine), ("tool", process.tool)):
        if model is None:
            if data.get(role) is not None:
                faults.append(Fault(role, f"a {part} is checked without a {role}"))
        elif data.get(role) is None:
            faults.append(Fault(role, f"is required: a {part} needs a {kind_of(model)}"))
        elif role in read and not isinstance(read[role], model):
            faults.append(Fault(f"{role}.kind", f"a {part} needs a {kind_of(model)}, not a {read[role].kind}"))
    return faults
