"""Request schemas, derived from the models of the registered processes."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from api.shared.problems import Problem
from twin.base.assets import ROLES
from twin.base.inches import inch_form
from twin.base.options import JobOptions
from twin.processes.process import Process
from twin.processes.registry import PROCESSES, kinds
from twin.services.records.measurements import NewMeasurement, Retraction
from twin.services.records.same_day import Order
from twin.services.shared.views import EntryRole
from twin.services.watch.alerts import Acknowledgement

Schema = dict[str, Any]

REFERENCE = "#/components/schemas/{model}"
NAME: Schema = {"type": "string", "description": "The name or id of a stored one."}
CHECK_TIME: dict[str, Schema] = {
    "as_of": {"type": "string", "description": "A past or future time, or a date for the end of that day."},
    "after_parts": {"type": "integer", "description": "Check for the end of a batch of this many parts."},
}
BOUNDS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Any text that is new for this write. A retry with the same key stores nothing more.",
    "schema": {"type": "string", "pattern": "^[ -~]{1,255}$"},
}


def request_body(schema: Schema, examples: dict[str, Any], *, required: bool = True) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    schema = _with_inches(_inlined(schema, schema.get("$defs", {})))
    titled = {title: {"summary": title, "value": value} for title, value in examples.items()}
    content = {"application/json": {"schema": schema, "examples": titled}}
    return {"requestBody": {"required": required, "content": content}}


def _inlined(node: Any, definitions: Schema) -> Any:
    """The schema with its `$defs` written in place, since the whole document cannot refer to them."""
    if isinstance(node, list):
        return [_inlined(item, definitions) for item in node]
    if not isinstance(node, dict):
        return node
    rest = {key: _inlined(value, definitions) for key, value in node.items() if key != "$defs"}
    if str(node.get("$ref")).startswith("#/$defs/"):
        return _inlined(definitions[rest.pop("$ref").rpartition("/")[2]], definitions) | rest
    return rest


def _with_inches(node: Any) -> Any:
    """The schema with the inch form beside each field that has one. Of a required field, either form will do."""
    if isinstance(node, list):
        return [_with_inches(item) for item in node]
    if not isinstance(node, dict):
        return node
    schema = {key: _with_inches(value) for key, value in node.items()}
    for form in filter(None, map(inch_form, node.get("properties", ()))):
        metric = {
            key: value
            for key, value in schema["properties"][form.metric_name].items()
            if key not in ("title", "default")
        }
        description = f"In place of {form.metric_name}, as which it is stored. Giving both is refused."
        schema["properties"][form.name] = _bounds_over(metric, form.factor) | {"description": description}
        if form.metric_name in schema.get("required", ()):
            schema["required"].remove(form.metric_name)
            schema.setdefault("allOf", []).append(
                {"anyOf": [{"required": [form.metric_name]}, {"required": [form.name]}]}
            )
    return schema


def _bounds_over(node: Any, factor: float) -> Any:
    if isinstance(node, list):
        return [_bounds_over(item, factor) for item in node]
    if not isinstance(node, dict):
        return node
    return {key: value / factor if key in BOUNDS else _bounds_over(value, factor) for key, value in node.items()}


def reference(model: type[BaseModel]) -> Schema:
    return {"$ref": REFERENCE.format(model=model.__name__)}


def entry_schema(role: EntryRole) -> Schema:
    if role == "setup":
        return {"anyOf": [_job_schema(process, {}) for process in PROCESSES]}
    return {"anyOf": [reference(model) for model in kinds(role).values()]}


def check_schema() -> Schema:
    saved = _object("A saved setup", {"setup": NAME, **CHECK_TIME}, required=["setup"])
    return {"anyOf": [*(_job_schema(process, CHECK_TIME) for process in PROCESSES), saved]}


def _job_schema(process: Process, more_fields: dict[str, Schema]) -> Schema:
    assets = {role: {"anyOf": [reference(model), NAME]} for role in ROLES if (model := getattr(process, role))}
    fields = JobOptions.model_json_schema()["properties"] | assets | {"setup": reference(process.setup)} | more_fields
    needs_setup = any(field.is_required() for field in process.setup.model_fields.values())
    return _object(f"A job for {process.name}", fields, required=[*assets, "setup"] if needs_setup else [*assets])


def _object(title: str, fields: dict[str, Schema], *, required: list[str]) -> Schema:
    return {"type": "object", "title": title, "properties": fields, "required": required, "additionalProperties": False}


def add_request_schemas(app: FastAPI) -> None:
    """Add the request models' schemas to the document, since FastAPI never sees those models."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        if "Problem" not in document["components"]["schemas"]:
            document["components"]["schemas"] |= _request_schemas()
            _describe_the_gate(document)
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _describe_the_gate(document: dict[str, Any]) -> None:
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    # A service with no accounts asks for none.
    document["security"] = [{"token": []}, {}]
    for operations in document["paths"].values():
        if "post" in operations:
            operations["post"].setdefault("parameters", []).append(IDEMPOTENCY_KEY)


def _request_schemas() -> dict[str, Schema]:
    models: list[type[BaseModel]] = [Problem, Acknowledgement, NewMeasurement, Order, Retraction]
    models += [model for role in ROLES for model in kinds(role).values()]
    models += [process.setup for process in PROCESSES]
    _, schema = models_json_schema([(model, "validation") for model in models], ref_template=REFERENCE)
    return {name: _with_inches(each) for name, each in schema["$defs"].items()}
