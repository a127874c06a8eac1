"""The names that a user's program may rely on. Each maps to whether the caller has to give it.

To record a release, run this from its checkout: python -m tests.promises.interface
"""

import json
import tomllib
from collections import defaultdict
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import typer

import twin
from api.app import create_app
from api.cli.app import app
from twin.base.environment import Settings
from twin.base.options import JobOptions
from twin.base.settings import DATABASE_VARIABLE
from twin.examples import example_text, example_titles
from twin.processes.registry import PROCESSES, kinds

RELEASES = Path(__file__).with_name("releases")
MODULES_WITH_SETTINGS = ("api.shared.logs", "jobs.settings", "twin.services.watch.notifying.channels")


def routes(document):
    """By route, its parameters and the top fields of its body."""
    found = {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            names = {each["name"]: each.get("required", False) for each in operation.get("parameters", [])}
            if body := operation.get("requestBody"):
                names["(body)"] = body.get("required", False)
                schema = body["content"].get("application/json", {}).get("schema", {})
                fields = _fields(schema, document["components"]["schemas"], depth=1)
                names |= {f"(body).{name}": required for name, required in fields.items()}
            found[f"{method.upper()} {path}"] = names
    return found


def answers(document):
    """By schema, the top fields of what the routes answer."""
    definitions, found = document["components"]["schemas"], {}

    def visit(node):
        if isinstance(node, dict):
            if (name := str(node.get("$ref", "")).rpartition("/")[2]) and name not in found:
                found[name] = dict.fromkeys(definitions[name].get("properties", {}), False)
                visit(definitions[name])
            node = list(node.values())
        for child in node if isinstance(node, list) else ():
            visit(child)

    visit([operation["responses"] for operations in document["paths"].values() for operation in operations.values()])
    return found


def commands(command=None, words="twin"):
    """By command, its flags, and its arguments with their places."""
    command = command or typer.main.get_command(app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    names = {f"{place}:{each.name}": each.required for place, each in enumerate(arguments, 1)}
    for option in command.params:
        if option not in arguments:
            names |= dict.fromkeys([*option.opts, *option.secondary_opts], option.required)
    found = {words: names}
    for name, subcommand in getattr(command, "commands", {}).items():
        found |= commands(subcommand, f"{words} {name}")
    return found


def settings():
    for module in MODULES_WITH_SETTINGS:
        import_module(module)
    fields = [field for model in Settings.__subclasses__() for field in model.model_fields.values()]
    return {"environment": {DATABASE_VARIABLE: False} | {field.alias: field.is_required() for field in fields}}


def job_fields():
    """The dotted fields of the options, of each kind of machine, tool and part, and of each process's setup."""
    models = {"options": JobOptions} | {f"setup for {process.name}": process.setup for process in PROCESSES}
    models |= {f"{role} {kind}": model for role in ("machine", "tool", "part") for kind, model in kinds(role).items()}
    found = {}
    for title, model in models.items():
        schema = model.model_json_schema()
        found[title] = _fields(schema, schema.get("$defs", {}))
        found[title] |= {f"errors.{source.name}": False for source in getattr(model, "SOURCES", ())}
    return found


def example_results(names):
    """By example, the dotted keys of its characteristics and details."""
    found = {}
    for name in set(names) & set(example_titles()):
        result = twin.check(tomllib.loads(example_text(name)) | {"advise": False}).model_dump(mode="json")
        keys = [*(f"characteristics.{key}" for key in result["characteristics"]), *_keys(result["details"], "details")]
        found[name] = dict.fromkeys(keys, False)
    return found


def python_names():
    schema = twin.Result.model_json_schema(mode="serialization")
    return {
        "twin": {name: False for name in twin.__all__ if hasattr(twin, name)},
        "twin.Result": dict.fromkeys(_fields(schema, schema["$defs"]), False),
    }


def interface(examples):
    with TemporaryDirectory() as folder:
        service = create_app(f"sqlite:///{Path(folder, 'shop.db')}")
        with service.state.shop:
            document = service.openapi()
    return {
        "routes": routes(document),
        "answers": answers(document),
        "commands": commands(),
        "settings": settings(),
        "job fields": job_fields(),
        "example results": example_results(examples),
        "python": python_names(),
    }


def read(file):
    """A release's file holds each group's names in one string. A star marks a required one."""
    return {
        section: {
            title: {name.rstrip("*"): name.endswith("*") for name in text.split()} for title, text in groups.items()
        }
        for section, groups in json.loads(file.read_text(encoding="utf-8")).items()
    }


def write(file, sections):
    packed = defaultdict(dict)
    for section, groups in sections.items():
        for title, names in sorted(groups.items()):
            packed[section][title] = " ".join(name + "*" * required for name, required in sorted(names.items()))
    file.write_text(json.dumps(packed, indent=1) + "\n", encoding="utf-8")


def _fields(schema, definitions, depth=9):
    """A JSON schema's dotted fields. `[]` stands for any item of a list, and `{}` for any key of a table."""
    if not isinstance(schema, dict) or not depth:
        return {}
    if "$ref" in schema:
        return _fields(definitions[schema["$ref"].rpartition("/")[2]], definitions, depth)
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        forms = [fields for form in forms if (fields := _fields(form, definitions, depth))]
        return {name: all(other.get(name) for other in forms) for fields in forms for name in fields}
    found = {}
    children = {"[]": schema.get("items"), "{}": schema.get("additionalProperties"), **schema.get("properties", {})}
    for name, child in children.items():
        if name not in ("[]", "{}"):
            found[name] = name in schema.get("required", ())
        found |= {f"{name}.{below}": required for below, required in _fields(child, definitions, depth - 1).items()}
    return found


def _keys(value, at):
    if isinstance(value, dict):
        for key, child in value.items():
            below = f"{at}.{key.replace(' ', '_')}"
            yield below
            yield from _keys(child, below)
    elif isinstance(value, list):
        for child in value:
            yield from _keys(child, f"{at}.[]")


if __name__ == "__main__":
    write(RELEASES / f"{version('machine-twin')}.json", interface(example_titles()))
