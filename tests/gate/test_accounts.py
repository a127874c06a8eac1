import re
from datetime import timedelta

import pytest
from sqlalchemy import select

from tests.gate.databases import on_both_databases
from tests.services.worm_shop import INSERT, JOB, edge
from twin.services.access import accounts, logins
from twin.services.shared.times import now
from twin.services.watch import analysis_jobs
from twin.store.tables import metadata

API = "/api/v1"


def log_in(client, name, password=None, **more):
    return client.post("/login", data={"name": name, "password": password or 2 * name, **more})


@on_both_databases
def test_every_write_names_its_author(client, as_role):
    def post(path, role="editor", **sent):
        return client.post(API + path, headers=as_role[role], **sent).raise_for_status().json()

    assert post("/tools", json=INSERT | {"name": "insert-2"})["revised_by"] == "editor"
    assert post("/tools/insert-2/retire", "administrator")["revised_by"] == "administrator"
    post("/measurements", json=edge(5))
    retracted = post("/measurements/1/retract", "administrator")
    assert (retracted["recorded_by"], retracted["retracted_by"]) == ("editor", "administrator")
    assert post("/events", json={"tool": "insert-1", "kind": "sharpening"})["recorded_by"] == "editor"
    assert post("/checks", json=JOB)["created_by"] == "editor"
    assert post("/inspections", json={"check": 1, "measured": {"profile_total": 9}})["recorded_by"] == "editor"
    table = b"tool,quantity,value,measured_at\ninsert-1,edge_form_um,7,2024-01-01"
    post("/imports/preview", content=table)
    assert post("/imports", content=table)["created_by"] == "editor"
    job = post("/jobs", "administrator", json={"checks": [JOB]})
    analysis_jobs.work_on(client.app.state.shop, job["id"], range(1))
    client.headers.update(as_role["administrator"])
    assert client.get(f"{API}/checks/2").json()["created_by"] == "administrator"
    assert client.get(f"{API}/measurements").json()["items"][0]["recorded_by"] == "editor"
    journal = client.get(f"{API}/journal").json()["items"]
    assert len(journal) == 9
    assert [journal[-3][name] for name in ("author", "action", "record_id")] == [
        "editor",
        f"POST {API}/measurements",
        "1",
    ]


@on_both_databases
def test_no_secret_is_stored(client, as_role):
    log_in(client, "editor")
    log_in(client, "a password typed as the name", "x")
    with client.app.state.shop.reading() as connection:
        stored = repr([connection.execute(select(table)).all() for table in metadata.sorted_tables])
    token = as_role["editor"]["Authorization"].split()[1]
    assert not any(each in stored for each in ("editoreditor", "typed as", token, client.cookies["twin_session"]))


@on_both_databases
def test_a_revocation_and_a_new_role_hold_at_once(client, as_role):
    client.headers.update(as_role["administrator"])
    assert client.post(f"{API}/tokens/1/revoke").json()["account"] == "viewer"
    assert client.get(f"{API}/tools", headers=as_role["viewer"]).status_code == 401
    client.patch(f"{API}/accounts/EDITOR", json={"role": "viewer"})
    assert client.post(f"{API}/measurements", json=edge(5), headers=as_role["editor"]).status_code == 403
    for disabled in (True, False):
        client.patch(f"{API}/accounts/editor", json={"disabled": disabled}).raise_for_status()
        assert client.get(f"{API}/tools", headers=as_role["editor"]).status_code == 401
    assert client.patch(f"{API}/accounts/administrator", json={"disabled": True}).status_code == 409


@on_both_databases
def test_a_log_in_lasts_until_log_out_a_new_password_or_its_end(client, as_role, monkeypatch):
    shop = client.app.state.shop
    assert client.get("/checks?verdict=fail").headers["location"] == "/login?next=%2Fchecks%3Fverdict%3Dfail"
    for end in (
        lambda: client.post("/logout"),
        lambda: accounts.change(shop, "viewer", {"password": "viewerviewer"}),
        lambda: monkeypatch.setattr("twin.services.access.tokens.now", lambda: now() + timedelta(hours=13)),
    ):
        reply = log_in(client, "viewer", next="/checks")
        assert (reply.headers["location"], "HttpOnly" in reply.headers["set-cookie"]) == ("/checks", True)
        cookie = {"Cookie": f"twin_session={client.cookies['twin_session']}"}
        assert client.get(f"{API}/tools", headers=cookie).status_code == 200
        end()
        assert client.get(f"{API}/tools", headers=cookie).status_code == 401


@pytest.mark.parametrize("elsewhere", ["//shop.example", "/\\shop.example", "https://shop.example", "/\t/shop.example"])
def test_a_log_in_leads_to_no_other_site(client, as_role, elsewhere):
    assert log_in(client, "viewer", next=elsewhere).headers["location"] == "/"


@on_both_databases
def test_guessing_is_throttled_for_a_while(client, as_role, monkeypatch):
    assert [log_in(client, "editor", "guess").status_code for _ in range(6)] == [403] * 5 + [429]
    assert log_in(client, "editor").status_code == 429
    assert log_in(client, "viewer").status_code == 303
    assert logins.log_in(client.app.state.shop, "editor", "editoreditor", address="192.0.2.7")
    assert {log_in(client, f"nobody-{number}").status_code for number in range(25)} == {403, 429}
    monkeypatch.setattr("twin.services.access.logins.now", lambda: now() + timedelta(minutes=16))
    assert log_in(client, "editor").status_code == 303


def test_a_new_password_ends_that_accounts_lock_out_and_no_other(client, as_role):
    for name in 5 * ["Editor", "viewer"]:
        log_in(client, name, "guess")
    assert log_in(client, "editor").status_code == 429
    client.patch(f"{API}/accounts/editor", json={"role": "editor"}, headers=as_role["administrator"])
    assert log_in(client, "editor").status_code == 429
    client.patch(f"{API}/accounts/EDITOR", json={"password": "a fresh start"}, headers=as_role["administrator"])
    assert log_in(client, "editor", "a fresh start").status_code == 303
    assert log_in(client, "viewer").status_code == 429


@on_both_databases
def test_the_pages_lead_from_no_accounts_to_a_working_token(client):
    assert client.post("/accounts", data={"name": "<b>office"}).status_code == 422
    client.post("/accounts", data={"name": "<b>office", "password": "mật khẩu dài hơn"})
    assert client.get("/accounts").status_code == 303
    log_in(client, "<B>Office", "mật khẩu dài hơn")
    client.post("/accounts", data={"name": "checker", "role": "editor", "password": ""})
    shown = client.post("/tokens", data={"account": "checker"}).text
    assert "<b>" not in shown
    token = {"Authorization": "Bearer " + re.search(r"twin_[\w-]{43}", shown)[0]}
    assert client.post(f"{API}/measurements", json=edge(5), headers=token).json()["recorded_by"] == "checker"
    change = {"password": "mật khẩu dài hơn", "new": "another long one", "again": "another long one"}
    assert client.post("/password", data=change).status_code == 303
    assert client.get("/password").status_code == 200
    assert client.post("/password", data=change).status_code == 403
