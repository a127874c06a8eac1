"""A form that is sent twice, and a record that two people edit."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services.worm_shop import JOB
from tests.web.sending import inputs, send, words

MEASURE = "/tools/insert-1/measurements/new?quantity=edge_form_um"
ECCENTRICITY = "setup.errors.blank_eccentricity_um.value"


def listed(client, what):
    return client.get(f"/api/v1/{what}").json()["items"]


@pytest.mark.parametrize(
    ("address", "typed", "what", "count"),
    [
        (MEASURE, {"value": "5"}, "measurements", 1),
        ("/tools/insert-1/events/new?kind=sharpening", {}, "events", 1),
        ("/checks/new?part=worm-5", {}, "checks", 1),
        ("/tools/new?kind=threading_tool", {"name": "new"}, "tools", 2),
        ("/tools/insert-1/edit", {"description": "Bay 2"}, "tools/insert-1/history", 2),
    ],
)
def test_a_form_sent_several_times_stores_once_and_answers_alike(client, address, typed, what, count):
    form = client.get(address)
    with ThreadPoolExecutor(3) as threads:
        answers = [*threads.map(lambda _: send(client, form, typed), range(3)), send(client, form, typed)]
    assert {(each.status_code, each.url) for each in answers} == {(200, answers[0].url)}
    assert answers[0].history
    assert len(listed(client, what)) == count


def test_other_values_or_a_new_form_are_stored(client):
    form = client.get(MEASURE)
    for page, value in ((form, "5"), (form, "6"), (client.get(MEASURE), "5")):
        send(client, page, {"value": value})
    assert len(listed(client, "measurements")) == 3


def test_the_journal_knows_a_repeat_whose_answer_is_forgotten(client, monkeypatch):
    monkeypatch.setattr("api.web.once.ANSWER_KEPT_S", 0)
    form = client.get(MEASURE)
    send(client, form, {"value": "5"})
    assert "Already saved" in words(send(client, form, {"value": "5"}))
    assert len(listed(client, "measurements")) == 1


def test_an_upload_is_known_whatever_its_boundary(client):
    sent = {"data": inputs(client.get("/imports")) | {"action": "store"}}
    sent["files"] = {"file": ("a.csv", b"tool,date,quantity,value\ninsert-1,2026-03-02,edge_form_um,7\n")}
    assert all("1 new" in words(client.post("/imports", **sent)) for _ in range(2))


def test_an_old_file_does_not_undo_a_later_revision(client):
    downloaded = client.get("/api/v1/machines/lathe-1").json() | {"max_length_mm": 900}
    send(client, client.get("/machines/lathe-1/edit"), {"max_diameter_mm": "200"})
    upload = {"data": {"revision": "2", "_upload": "yes"}, "files": {"file": ("lathe.json", json.dumps(downloaded))}}
    clash = client.post("/machines/lathe-1/edit", **upload)
    assert clash.status_code == 409
    assert re.search(r"Max diameter .* 200 mm unchanged Max length .* unchanged 900 mm", words(clash))
    # A third revision comes in while the conflict is on the screen.
    send(client, client.get("/machines/lathe-1/edit"), {"description": "Bay 2"})
    send(client, send(client, clash))
    stored = client.get("/api/v1/machines/lathe-1").json()
    assert (stored["max_length_mm"], stored["max_diameter_mm"], stored["description"]) == (900, 200, "Bay 2")


def test_revising_a_setup_again_keeps_the_other_change(client):
    revise = f"/setups/{client.post('/api/v1/setups', json=JOB | {'name': 'worm'}).json()['id']}/revise"
    typed = inputs(client.get("/checks/new?setup=worm"))
    client.post(revise, data=typed | {ECCENTRICITY: "3"})
    clash = client.post(revise, data=typed | {"pass_probability": "0.9"})
    assert (clash.status_code, inputs(clash)[ECCENTRICITY], inputs(clash)["pass_probability"]) == (409, "3", "0.9")
    client.post(revise, data=inputs(clash))
    stored = client.get("/api/v1/setups/worm").json()
    assert (stored["setup"]["errors"]["blank_eccentricity_um"]["value"], stored["pass_probability"]) == (3, 0.9)


def test_retiring_what_was_changed_meanwhile_shows_the_change_first(client):
    send(client, client.get("/tools/insert-1/edit"), {"description": "Still needed"})
    clash = client.post("/tools/insert-1/retire", data={"revision": "1"})
    assert "Description none Still needed unchanged Retired no unchanged yes" in words(clash)
    send(client, clash)
    assert client.get("/api/v1/tools/insert-1").json()["retired"]
