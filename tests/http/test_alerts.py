from tests.services.test_statuses import catch_up
from tests.services.worm_shop import JOB, edge
from twin.services.shared.times import now


def test_a_failing_measurement_shows_as_an_alert_and_in_the_standing(client):
    client.post("/setups", json=JOB | {"name": "W/5"}).raise_for_status()
    client.post("/measurements", json=edge(30, now().isoformat())).raise_for_status()
    catch_up(client.app.state.shop)
    (alert,) = client.get("/alerts").json()["items"]
    assert (alert["setup"], alert["kind"], alert["verdict"]) == ("W/5", "verdict", "fail")
    standing = client.get("/standings/W/5").json()
    assert (standing["verdict"], standing["check_id"], standing["due"]) == ("fail", alert["check_id"], False)
    assert client.get("/standings", params={"search": "w/", "verdict": "fail"}).json()["items"] == [standing]
    seen = client.post(f"/alerts/{alert['id']}/acknowledge", json={"note": "Ordered"}).json()
    assert (seen["acknowledgement_note"], seen["closed_at"]) == ("Ordered", None)
    assert client.post(f"/alerts/{alert['id']}/acknowledge").json() == seen
    assert client.get("/alerts?state=unacknowledged").json()["items"] == []


def test_bad_requests_are_refused(client):
    statuses = {"/alerts/7": 404, "/alerts?kind=x": 422, "/standings/x": 404, "/standings?search=%00": 422}
    assert {path: client.get(path).status_code for path in statuses} == statuses
