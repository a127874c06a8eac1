from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.gate.databases import on_both_databases
from tests.services.worm_shop import INSERT, JOB, edge

API = "/api/v1"
KEY = {"Idempotency-Key": "order 17"}
TABLE = b"tool,quantity,value,measured_at\ninsert-1,edge_form_um,7,2024-01-01"

pytestmark = on_both_databases


def count(client, path):
    return len(client.get(API + path).json()["items"])


def test_each_kind_of_retry_is_answered_as_at_first_and_stores_once(client):
    for path, sent in [
        ("/tools", {"json": INSERT | {"name": "a/b"}}),
        ("/tools/a/b/retire", {}),
        ("/measurements", {"json": edge(5)}),
        ("/measurements/1/retract", {}),
        ("/events", {"json": {"tool": "insert-1", "kind": "sharpening"}}),
        ("/checks", {"json": JOB}),
        ("/inspections", {"json": {"check": 1, "measured": {"profile_total": 9}}}),
        ("/imports", {"content": TABLE}),
        ("/jobs", {"json": {"checks": [JOB]}}),
        ("/jobs/reevaluation", {}),
    ]:
        first = client.post(API + path, headers={"Idempotency-Key": path}, **sent).raise_for_status()
        writes = count(client, "/journal")
        again = client.post(API + path, headers={"Idempotency-Key": path}, **sent)
        assert (again.status_code, again.json()) == (first.status_code, first.json()), path
        assert (again.headers["idempotent-replayed"], count(client, "/journal")) == ("true", writes)


@pytest.mark.parametrize(("path", "fields"), [("/measurements", edge(5)), ("/tools", INSERT | {"name": "insert-2"})])
def test_retries_at_the_same_moment_store_once(client, path, fields):
    before = count(client, path)
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: client.post(API + path, json=fields, headers=KEY), range(8)))
    assert len({(reply.status_code, reply.json()["id"]) for reply in replies}) == 1
    assert count(client, path) == before + 1


def test_a_key_serves_one_request_of_one_account_and_a_refusal_does_not_use_it_up(client, as_role):
    def post(fields, role="editor"):
        return client.post(f"{API}/measurements", json=fields, headers=KEY | as_role[role])

    assert post(edge("five")).status_code == 422
    assert post(edge(5)).json()["id"] == 1
    assert post(edge(6)).json()["errors"][0]["field"] == "Idempotency-Key"
    assert post(edge(6), "administrator").json()["value"] == 6
