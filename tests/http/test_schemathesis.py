"""Requests made up from the OpenAPI schema, fitting it or not. No reply may be a 5xx or break the schema.

For a longer search, on both databases: TWIN_TEST_SEED=7 pytest tests/http/test_schemathesis.py
"""

import copy
import os
import random

import pytest
import schemathesis
from fastapi.testclient import TestClient
from openapi_spec_validator import validate
from schemathesis.engine import events, from_schema
from schemathesis.python.asgi import shutdown_lifespans

from api.app import create_app
from api.http.examples import EXAMPLE_NAMES, entry_example, measurement_example
from tests.services.worm_shop import ASSETS
from twin.services.access import accounts, tokens
from twin.services.checks import checks, inspections
from twin.services.imports import imports
from twin.services.records import entries, measurements
from twin.services.records import events as asset_events
from twin.services.shared.views import ENTRY_ROLES
from twin.services.watch import statuses

SEED = os.environ.get("TWIN_TEST_SEED")
REQUESTS_PER_OPERATION = 20 if SEED else 3
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)
ODD_NUMBERS = (0, -1, 0.001, 0.5, 1, 3, 12, 45, 1000, 50_000, 1e9, 2**63 - 1)


@pytest.fixture(params=["sqlite", "postgresql"] if SEED else ["sqlite"])
def app(request):
    app = create_app(request.getfixturevalue(f"{request.param}_url"))
    with app.state.shop:
        yield app
        shutdown_lifespans()


def fill(shop):
    """The records that the schema's examples name, so that requests get past 404."""
    for role in ENTRY_ROLES:
        entries.register(shop, role, entry_example(role))
    worn = ASSETS["tool"] | {"errors": {"edge_form_um": 30}}
    statuses.reevaluate(shop, [entries.register(shop, "setup", ASSETS | {"name": "worn", "tool": worn}).id])
    measurements.record(shop, measurement_example())
    asset_events.record(shop, {"tool": EXAMPLE_NAMES["tool"], "kind": "sharpening"})
    checks.run(shop, {"setup": "worn"})
    inspections.record(shop, {"check": 1, "measured": {"runout_um": 18.5}})
    table = b"measured_at,tool,quantity,value\n2026-03-02,hob-1,edge_form_um,5\n"
    imports.store(shop, table, file_name="edges.csv", options={})
    accounts.add(shop, {"name": "gear-checker", "role": "viewer"})
    tokens.add(shop, {"account": "gear-checker"})
    accounts.add(shop, {"name": "office", "role": "administrator"})


@pytest.fixture
def schema(app, tmp_path, monkeypatch):
    # Schemathesis keeps a cache in the working folder.
    monkeypatch.chdir(tmp_path)
    fill(shop := app.state.shop)
    token = tokens.add(shop, {"account": "office"})
    settings = {
        "seed": int(SEED or 1),
        "headers": {"Authorization": f"Bearer {token.secret}"},
        "suppress-health-check": ["all"],
        "request-timeout": 120,
        "checks": {"enabled": False} | {name: {"enabled": True} for name in CHECKS},
        "phases": {name: {"enabled": False} for name in ("examples", "coverage", "stateful")},
        "generation": {"max-examples": REQUESTS_PER_OPERATION, "deterministic": not SEED, "database": "none"},
        # A setup sheet takes seconds to draw.
        "operations": [{"include-operation-id": "get_setup_sheet", "generation": {"max-examples": 2}}],
    }
    schema = schemathesis.openapi.from_dict(app.openapi(), config=schemathesis.Config.from_dict(settings))
    schema.app = app

    @schema.hook
    def map_case(context, case):
        if case.path.endswith("/revoke") and str(case.path_parameters["id"]).lstrip("0") == str(token.id):
            case.path_parameters["id"] = "1"
        return case

    yield schema
    assert tokens.holder(shop, token.secret, "script").role == "administrator"


def test_the_schema_is_valid_openapi(app):
    validate(app.openapi())


def test_a_405_lists_the_methods_of_its_path(app):
    client = TestClient(app, base_url="http://localhost")
    for path, operations in app.openapi()["paths"].items():
        reply = client.request("TRACE", path.replace("{", "").replace("}", ""))
        assert (reply.status_code, reply.headers["allow"]) == (405, ", ".join(sorted(operations)).upper()), path


def test_made_up_requests(schema):
    failures, codes = [], {}
    for event in from_schema(schema).execute():
        if isinstance(event, events.FatalError):
            raise event.exception
        if isinstance(event, events.NonFatalError):
            failures.append(f"{event.label}: {event.info.format()}")
        elif isinstance(event, events.ScenarioFinished):
            found = event.recorder
            failed = [each.failure_info for made in found.checks.values() for each in made if each.failure_info]
            failures += [f"{each.failure}\n{each.code_sample}" for each in failed]
            codes[found.label] = {each.response.status_code for each in found.interactions.values() if each.response}
    assert not failures, "\n\n".join(failures)
    assert {label for label, seen in codes.items() if seen} == {each.ok().label for each in schema.get_all_operations()}
    assert {200, 404, 422} <= set().union(*codes.values())


def places_of_numbers(table):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict | list):
            yield from places_of_numbers(value)
        elif type(value) in (int, float):
            yield table, key


def test_the_examples_with_an_odd_number(schema, app):
    """A made-up body seldom gets past validation, and these reach the models."""
    chance = random.Random(SEED or 1)
    # The ranking goes first, or it would try every machine and tool that this test registers.
    for path, operations in sorted(app.openapi()["paths"].items(), key=lambda item: "rankings" not in item[0]):
        if "{" in path or "requestBody" not in operations.get("post", {}):
            continue
        examples = list(operations["post"]["requestBody"]["content"]["application/json"]["examples"].values())
        for _ in range(REQUESTS_PER_OPERATION):
            body = copy.deepcopy(chance.choice(examples)["value"])
            if not (places := list(places_of_numbers(body))):
                continue
            table, key = chance.choice(places)
            table[key] = chance.choice(ODD_NUMBERS)
            if path.endswith("/checks"):
                body["advise"] = False
            elif "name" in body:
                body["name"] += f" {chance.random()}"
            case = schema[path]["POST"].Case(body=body, media_type="application/json")
            assert case.call_and_validate(headers=schema.config.headers).status_code != 401
