import json

import pytest

from api.http.examples import entry_example
from tests.services.worm_shop import ASSETS, INSERT, JOB, edge
from tests.thorough import quick_and_thorough

JSON = {"content-type": "application/json"}
AWKWARD_VALUES = (
    *("NaN", "1e999", "-1e308", "9" * 400, "9" * 18, "true", "null", "[]", "[[1]]", "{}", '{"\\ud800": 1}', '""'),
    *('{"\\u0000": 1}', '"a\\u0000"', '"\\ud800"', f'"{"x" * 5000}"', "[" * 40 + "]" * 40, "[" * 900 + "]" * 900),
)


def problem(reply, status):
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert reply.json()["status"] == status
    return reply.json()


def fields(reply, status=422):
    return [error["field"] for error in problem(reply, status)["errors"]]


def spoiled(body):
    """The body with each of its values in turn replaced by a mark."""
    for name, value in body.items():
        yield body | {name: "@"}
        if isinstance(value, dict):
            yield from (body | {name: inner} for inner in spoiled(value))


def test_problems_name_the_field_and_nothing_is_stored(client):
    assert fields(client.post("/tools", json=INSERT), 409) == ["name"]
    assert fields(client.post("/tools", json=INSERT | {"name": "b", "eros": {}})) == ["eros"]
    assert fields(client.post("/checks", json=JOB | {"tool": "absent"}), 404) == ["tool"]
    assert fields(client.post("/checks", json=JOB | {"as_of": "soon"})) == ["as_of"]
    bad_part = ASSETS["part"] | {"normal_module_mm": -5}
    assert fields(client.post("/checks", json=JOB | {"part": bad_part})) == ["part.normal_module_mm"]
    for number in ("NaN", "1e999", "9" * 400):
        body = json.dumps(edge("@")).replace('"@"', number)
        assert fields(client.post("/measurements", content=body, headers=JSON)) == ["value"]
    assert [len(client.get(path).json()["items"]) for path in ("/tools", "/measurements", "/checks")] == [1, 0, 0]


@pytest.mark.parametrize("service", quick_and_thorough(["postgresql", "sqlite"], quick=1), indirect=True)
def test_no_awkward_value_in_any_field_fails_the_service(client):
    for method, path, body in (
        ("POST", "/measurements", edge(5, usage_parts=1, usage_hours=1, origin="o")),
        ("POST", "/measurements/1/retract", {"reason": "r"}),
        ("POST", "/machines", entry_example("machine")),
        ("PUT", "/tools/insert-1", INSERT | {"revision": 1, "description": "d"}),
        ("POST", "/setups", JOB | {"name": "job", "setup": {}}),
        ("POST", "/checks", JOB | {"part": ASSETS["part"], "as_of": "2024-01-01"}),
    ):
        for marked in spoiled(body):
            for value in AWKWARD_VALUES:
                reply = client.request(method, path, content=json.dumps(marked).replace('"@"', value), headers=JSON)
                assert reply.is_success or problem(reply, reply.status_code)["status"] < 500, (marked, value)


def test_bodies_that_cannot_be_read(client):
    for body in (b"{", b"[1]", b"null", b"\xff\xfe\x00", b'{"a": 1, "a": 2}', b'{"a":' * 50_000, b" "):
        assert "body" in problem(client.post("/checks", content=body, headers=JSON), 400)["detail"]
    assert fields(client.post("/checks")) == ["part"]
    assert "Content-Type" in problem(client.post("/checks", data={"a": "1"}), 415)["detail"]
    assert fields(client.post("/checks", json={"part": [0] * 300_000})) == ["part"]
    for body in (b" " * 2_000_001, iter([b" " * 1_000_000] * 3)):
        assert "2 MB" in problem(client.post("/checks", content=body, headers=JSON), 413)["detail"]


def test_bad_parameters_and_paths(client):
    for path in ("/tools", "/tools/insert-1/history", "/measurements", "/checks"):
        for cursor in ("x", "-1", "9" * 30, "²", "%00", ""):
            assert fields(client.get(f"{path}?cursor={cursor}")) == ["cursor"]
        for limit in ("0", "1001", "x", "9" * 30):
            assert fields(client.get(f"{path}?limit={limit}")) == ["limit"]
        assert fields(client.get(f"{path}?tol=insert-1")) == ["tol"]
        assert client.get(f"{path}?cursor={'9' * 18}").status_code in (200, 422)
    assert fields(client.get("/measurements?quantity=%00")) == ["quantity"]
    assert fields(client.get("/checks/x")) == ["id"]
    for path in ("/tools/%00", "/tools/%ED%A0%80", "/checks/0", f"/checks/{'9' * 30}", "/measurements/-1", "/absent"):
        problem(client.get(path), 404)
    problem(client.delete("/measurements/1"), 405)


def test_a_broken_database_is_not_blamed_on_the_request(client):
    with client.app.state.shop.writing() as connection:
        connection.exec_driver_sql("ALTER TABLE checks RENAME TO lost")
    assert "cannot be used" in problem(client.post("/checks", json=JOB), 503)["detail"]
