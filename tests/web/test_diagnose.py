"""The page and the route. The table error is that of the closed forms in tests/learning/drawn_by_hand.py."""

import base64

import pytest

from tests.learning.drawn_by_hand import drawn, spur_job


@pytest.fixture
def check_id(empty_client):
    return empty_client.post("/api/v1/checks", json=spur_job() | {"advise": False}).json()["id"]


def report_json(seed, **fields):
    return drawn(seed, waves=[(1, 150)], traced=()).model_copy(update=fields).model_dump_json()


def test_dropped_reports_are_diagnosed_with_their_charts(empty_client, check_id):
    assert f'value="check:{check_id}" selected' in empty_client.get(f"/diagnose?check={check_id}").text
    files = [("file", ("a.json", report_json(0, piece="<b>")))]
    files += [("file", (f"{um}.json", f'{{"piece": "F{um}", "figures": {{"Fr": {um}}}}}')) for um in (3, 4)]
    reply = empty_client.post("/diagnose", data={"job": f"check:{check_id}"}, files=files)
    assert "lies in the machine: table error" in reply.text
    assert reply.text.count('src="data:image/svg+xml') == 2
    assert "<b>" not in reply.text


def test_the_page_asks_again_without_a_report(empty_client, check_id):
    reply = empty_client.post("/diagnose", data={"job": f"check:{check_id}"})
    assert (reply.status_code, "at least one report" in reply.text) == (422, True)


def test_the_route_takes_files(empty_client, check_id):
    files = [{"name": "a.json", "content_base64": base64.b64encode(report_json(0).encode()).decode()}]
    found = empty_client.post("/api/v1/diagnoses", json={"job": {"check": check_id}, "files": files}).json()
    assert found["learned"]["machine"]["table_error_arcsec"]["value"] == pytest.approx(150, abs=8)
