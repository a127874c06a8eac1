import re

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select

from api.gate.rights import READING_METHODS, role_needed
from api.web.app import ROUTERS
from api.web.journal import UNKNOWN_DEED, deed
from tests.services.worm_shop import JOB, edge
from twin.services.access.journal import JournalEntry
from twin.services.shared.times import now
from twin.store.tables import metadata

OPEN = {("GET", "/login"), ("POST", "/login")} | {(m, path) for m in ("GET", "HEAD") for path in ("/health", "/ready")}


def declared(routes, prefix=""):
    for route in routes:
        if inner := getattr(route, "original_router", None):
            yield from declared(inner.routes, prefix + route.include_context.prefix)
        else:
            path = prefix + route.path + ("" if hasattr(route, "methods") else "/file")
            yield from ((method, re.sub(r"\{.*?\}", "1", path)) for method in getattr(route, "methods", ["GET"]))


@pytest.fixture
def routes(client):
    """Of the API, the pages and the documentation, also those that the schema leaves out."""
    found = {*declared(client.app.routes), *declared(route for router in ROUTERS for route in router.routes)}
    in_schema = {re.sub(r"\{.*?\}", "1", path) for path in client.app.openapi()["paths"]}
    assert in_schema | {"/", "/docs", "/metrics", "/machines/new"} <= {path for _, path in found}
    return sorted(found)


def everything(client):
    with client.app.state.shop.reading() as connection:
        return {table.name: connection.execute(select(table)).all() for table in metadata.sorted_tables}


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer twin_wrong"}, {"Cookie": "twin_session=wrong"}])
def test_no_route_answers_a_stranger(client, routes, as_role, headers):
    before = everything(client)
    for method, path in set(routes) - OPEN:
        reply = client.request(method, path, headers=headers)
        is_sent_to_log_in = reply.headers.get("location", "").startswith("/login?next=")
        assert reply.status_code in (401, 403) or is_sent_to_log_in, (method, path)
    assert everything(client) == before


def test_every_route_refuses_a_foreign_host_and_a_cross_site_write(client, routes):
    for method, path in routes:
        assert client.request(method, path, headers={"Host": "shop.example"}).status_code == 403, (method, path)
        if method not in ("GET", "HEAD"):
            reply = client.request(method, path, headers={"Origin": "http://shop.example"})
            assert (reply.status_code, "another site" in reply.text) == (403, True), (method, path)


def test_a_viewer_stores_nothing_by_any_route(client, routes, as_role):
    check = client.post("/api/v1/checks", json=JOB, headers=as_role["editor"])
    assert check.json()["id"] == 1
    before, let_in = everything(client), set()
    for method, path in routes:
        if path not in ("/login", "/password"):
            reply = client.request(method, path, headers=as_role["viewer"])
            if method not in ("GET", "HEAD") and reply.status_code != 403:
                let_in.add(path.removeprefix("/api/v1"))
    assert everything(client) == before
    questions = "rankings change-gears hob-designs exports singular-points files/read checks/1/replay logout"
    questions += " diagnoses diagnose"
    assert let_in == {f"/{name}" for name in questions.split()}


def test_the_journal_has_words_for_every_route_that_stores(client, routes):
    for method, path in routes:
        if method not in READING_METHODS and role_needed(method, path) in ("editor", "administrator"):
            line = JournalEntry(id=1, written_at=now(), author="ola", action=f"{method} {path}", record_id="1")
            text = deed(client.app.state.shop, line).text
            assert "/" not in text
            assert text != UNKNOWN_DEED or path.endswith("/preview"), (method, path)


def test_only_an_administrator_reaches_accounts_tokens_and_the_journal(client, routes, as_role):
    theirs = [(method, path) for method, path in routes if re.search("account|token|journal", path)]
    assert len(theirs) > 10
    for method, path in theirs:
        assert client.request(method, path, headers=as_role["editor"]).status_code == 403, (method, path)
        assert client.request(method, path, headers=as_role["administrator"]).status_code != 403, (method, path)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8000"}, 201),
        ({"Host": "[::1]:8000"}, 201),
        ({"Host": "localhost.shop.example"}, 403),
        ({"Host": "[::1"}, 403),
        ({"Origin": "http://localhost"}, 201),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-origin"}, 201),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_who_may_write_with_no_accounts(client, headers, status):
    assert client.post("/api/v1/measurements", json=edge(5), headers=headers).status_code == status


def test_another_computer_is_served_only_once_there_are_accounts(client, request):
    far = TestClient(client.app, base_url="http://localhost", client=("192.0.2.7", 1))
    assert far.get("/api/v1/tools").status_code == 403
    viewer = request.getfixturevalue("as_role")["viewer"]
    assert far.get("/api/v1/tools", headers=viewer | {"Host": "twin.example"}).status_code == 200
