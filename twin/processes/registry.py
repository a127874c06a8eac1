"""The list of processes, and reading a job into the models of the one that its machine and tool pick."""

from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import Any

from twin.base.assets import ROLES, Asset, Role
from twin.base.models import join_fields, parse
from twin.base.options import JobOptions
from twin.base.problems import Fault, InputError, suggest
from twin.inspection.characteristics import BUILT_IN, Characteristic
from twin.processes.job import AnyJob, Job
from twin.processes.named_gears import with_named_gears
from twin.processes.prediction import Prediction
from twin.processes.process import Process
from twin.processes.roller_screw.predict import with_feed_load
from twin.processes.templates import with_template
from twin.processes.tool_wear import with_tool_wear
from twin.processes.unexplained import with_unexplained

CUTTING: tuple[Role, ...] = ("machine", "tool")
# A new process adds the name of its folder here.
FOLDERS = (
    "hobbing",
    "shaping",
    "threading",
    "bevel",
    "wheel_hobbing",
    "roller_screw",
)
PROCESSES: tuple[Process, ...] = tuple(import_module(f"twin.processes.{name}").PROCESS for name in FOLDERS)


def kind_of(model: type[Asset]) -> str:
    return model.model_fields["kind"].default


def kinds(role: Role) -> dict[str, type[Asset]]:
    return {kind_of(model): model for process in PROCESSES if (model := getattr(process, role))}


def characteristics() -> dict[str, Characteristic]:
    """The built-in ones and those that a part declares for itself, by name."""
    own = (each for process in PROCESSES for each in process.part.CHARACTERISTICS)
    return {each.name: each for each in (*BUILT_IN, *own)}


def processes_for(part_kind: str) -> list[Process]:
    """All that can make this kind of part."""
    return [process for process in PROCESSES if kind_of(process.part) == part_kind]


def process_for(part_kind: str, machine_kind: str | None, tool_kind: str | None) -> Process:
    """The one that makes the part with this machine and tool, or else the one that comes nearest."""

    def matches(process: Process) -> tuple[bool, bool]:
        return kind_taken(process, "machine") == machine_kind, kind_taken(process, "tool") == tool_kind

    return max(processes_for(part_kind), key=matches)


def process_of(job: AnyJob) -> Process:
    return process_for(job.part.kind, *(asset.kind if asset else None for asset in (job.machine, job.tool)))


def kind_taken(process: Process, role: Role) -> str | None:
    """None where the process takes no machine, or no tool."""
    model = getattr(process, role)
    return kind_of(model) if model else None


def kinds_taken(processes: Iterable[Process], role: Role) -> list[str]:
    return list(dict.fromkeys(filter(None, (kind_taken(process, role) for process in processes))))


def predict(job: AnyJob) -> Prediction:
    prediction = with_unexplained(with_tool_wear(process_of(job).predict(job), job.tool), job.machine)
    return with_named_gears(with_feed_load(prediction, job), job)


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
        process = process_for(read["part"].kind, *(read[role].kind if role in read else None for role in CUTTING))
        faults += _mismatches(process, data, read)
        attempt("setup", parse, process.setup, {} if data.get("setup") is None else data["setup"], at="setup")
    elif data.get("part") is None:
        faults.append(Fault("part", "is required"))
    if faults:
        raise InputError.of(faults)
    return Job(read["options"], read.get("machine"), read.get("tool"), read["part"], read["setup"])


def _mismatches(process: Process, data: Mapping[str, Any], read: Mapping[str, Any]) -> list[Fault]:
    """Where the job's machine or tool does not suit the process that comes nearest."""
    faults, part = [], kind_of(process.part)
    able, subject, where = processes_for(part), f"a {part}", ""
    for role in CUTTING:
        wanted, given = kinds_taken(able, role), read[role].kind if role in read else None
        needs = f"{subject} needs a {' or a '.join(wanted)}{where}"
        if kind_taken(process, role) is None:
            if data.get(role) is not None:
                faults.append(Fault(role, f"{subject} is checked without a {role}"))
        elif data.get(role) is None:
            faults.append(Fault(role, f"is required: {needs}"))
        elif given is not None and given not in wanted:
            faults.append(Fault(f"{role}.kind", f"{needs}, not a {given}"))
        elif given is not None and len(wanted) > 1:
            able, where = [each for each in able if kind_taken(each, role) == given], f" on a {given}"
    return faults
