import json
import re
from pathlib import Path

import pytest

from tests.services.worm_shop import ASSETS
from twin.base.assets import ROLES
from twin.processes.registry import kinds
from twin.services.access import accounts, tokens
from twin.services.watch import statuses

ORIGIN = "http://localhost"


@pytest.fixture
def document(empty_client):
    return empty_client.get(f"{ORIGIN}/openapi.json").json()


def test_the_docs_page_loads_everything_from_the_service(empty_client):
    page = empty_client.get(f"{ORIGIN}/docs").text
    assert "swagger" in page
    assert "://" not in page
    for address in re.findall(r'(?:src|href)="([^"]+)"', page):
        assert empty_client.get(ORIGIN + address).status_code == 200


def raise_an_alert(client):
    worn = ASSETS["tool"] | {"errors": {"edge_form_um": 30}}
    saved = client.post("/setups", json=ASSETS | {"name": "worn", "tool": worn}).json()
    statuses.reevaluate(client.app.state.shop, [saved["id"]])


def test_every_operation_works_with_its_examples_from_top_to_bottom(empty_client, document):
    for path, operations in document["paths"].items():
        if path.endswith("/alerts"):
            raise_an_alert(empty_client)
        if path.endswith("/accounts"):
            accounts.add(shop := empty_client.app.state.shop, {"name": "office", "role": "administrator"})
            tokens.add(shop, {"account": "office", "label": "for the example to revoke"})
            empty_client.headers["Authorization"] = f"Bearer {tokens.add(shop, {'account': 'office'}).secret}"
        for method, operation in operations.items():
            in_path = [parameter for parameter in operation.get("parameters", []) if parameter["in"] == "path"]
            url = path.format(**{each["name"]: next(iter(each["examples"].values()))["value"] for each in in_path})
            examples = [{"value": None}]
            if "requestBody" in operation:
                examples = operation["requestBody"]["content"]["application/json"]["examples"].values()
            for example in examples:
                reply = empty_client.request(method, ORIGIN + url, json=example["value"])
                assert reply.is_success, (method, url, reply.text)
                assert str(reply.status_code) in operation["responses"]


def test_every_reference_resolves(document):
    referred = set(re.findall(r'"\$ref": "([^"]+)"', json.dumps(document)))
    assert referred - {f"#/components/schemas/{name}" for name in document["components"]["schemas"]} == set()


@pytest.mark.parametrize("role", ROLES)
def test_request_schemas_hold_every_registered_kind(document, role):
    choices = document["paths"][f"/api/v1/{role}s"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    schemas = [document["components"]["schemas"][each["$ref"].rpartition("/")[2]] for each in choices["anyOf"]]
    assert set(kinds(role)) <= {schema["properties"].get("kind", {}).get("const") for schema in schemas}


def test_the_manuals_first_check_passes_and_then_fails(empty_client):
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "http-api.md").read_text(encoding="utf-8")
    posts = re.findall(r"^post (\w+) '([^']+)'", manual, re.MULTILINE)
    replies = [empty_client.post(path, json=json.loads(body)).raise_for_status().json() for path, body in posts]
    assert [reply["verdict"] for reply in replies if "verdict" in reply] == ["pass", "fail"]
