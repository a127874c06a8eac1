"""Seeded jobs at the edges of what the declarations allow, and beyond them."""

import copy
import json
import math
import random
import tomllib

import twin
from twin.examples import example_text, example_titles
from twin.processes.registry import parse_job, process_of

RUBBISH = (
    *(None, True, "", "x", "nan", "\x00", "\ud800", b"1", [], [1], {}, {"x": 1}, {1: 2}, {"value": None}),
    *(math.nan, math.inf, -1, 0, 0.5, 1e-320, 1e308, 10**400, {"min": 2, "max": 1}, {"value": 1, "sd": -1}),
)
SIZES = (0, 1e-30, 1e-3, 1, 30, 1e3, 1e6)


def examples():
    return [tomllib.loads(example_text(name)) for name in example_titles()]


def extreme_job(seed):
    """An example with a few fields and errors moved, each within its own declared range."""
    chance = random.Random(seed)
    job = chance.choice(examples())
    process = process_of(parse_job(job))
    job["assume"] = chance.choice(["typical", "perfect"])
    if chance.random() < 0.5:
        job["part"]["tolerance"] = {"limits": {"runout": chance.choice(SIZES)}}
    for _ in range(chance.randint(1, 4)):
        role = chance.choice([role for role in ("machine", "tool", "part", "setup") if getattr(process, role)])
        model, table = getattr(process, role), job.setdefault(role, {})
        ranges = _ranges(model)
        if getattr(model, "SOURCES", ()) and (not ranges or chance.random() < 0.4):
            source = chance.choice(model.SOURCES)
            size = chance.choice(SIZES)
            sign = chance.choice([1, -1]) if source.nature == "signed" else 1
            forms = [sign * size, {"value": sign * size, "sd": chance.choice(SIZES)}, {"min": 0, "max": size}]
            table.setdefault("errors", {})[source.name] = chance.choice(forms)
        elif ranges:
            name = chance.choice(sorted(ranges))
            low, high, kind = ranges[name]
            between = low + (high - low) * chance.random() ** 4
            table[name] = kind(chance.choice([low, high, between, between]))
            # The tool and the part have to agree, or the job is refused before any model runs.
            for other in ("tool", "part"):
                if name.startswith("normal_") and name in job.get(other, {}):
                    job[other][name] = table[name]
            if name == "helix_angle_deg":
                table["hand"] = chance.choice(["left", "right"])
    return job


def broken_job(seed):
    chance = random.Random(seed)
    job = chance.choice(examples())
    table, key = chance.choice(list(_places(job)))
    action = chance.random()
    if action < 0.1:
        del table[key]
    elif action < 0.2:
        table[chance.choice([key[:-1], "", 7, "\ud800"])] = table.pop(key)
    else:
        table[key] = copy.deepcopy(chance.choice(RUBBISH))
    return job


def outcome(job):
    """The verdict, or "refused". Anything but a sound result or an `InputError` raises."""
    try:
        result = twin.check(job)
    except twin.InputError as error:
        refusal = error
    else:
        json.dumps(result.model_dump(), allow_nan=False, default=lambda moment: moment.isoformat())
        assert twin.Result.model_validate_json(result.model_dump_json()).verdict == result.verdict
        if result.verdict == "pass":
            assert result.probability >= result.pass_probability
            assert {found.verdict for found in result.characteristics.values()} <= {"pass", None}
        return result.verdict
    assert all(fault.message for fault in refusal.faults)
    return "refused"


def _ranges(model):
    schema = model.model_json_schema()["properties"]
    ranges = {}
    for name, field in schema.items():
        for option in field.get("anyOf", [field]):
            if "minimum" in option and "maximum" in option:
                ranges[name] = (option["minimum"], option["maximum"], int if option["type"] == "integer" else float)
    return ranges


def _places(table):
    for key, value in table.items():
        yield table, key
        if isinstance(value, dict):
            yield from _places(value)
