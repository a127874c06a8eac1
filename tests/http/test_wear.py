import pytest

from tests.services.test_wear import SAFE_PARTS, wear
from tests.services.worm_shop import JOB


def test_a_wearing_tool_through_the_routes(client):
    """The edge gains 0.005 µm a part from 5 µm, so it reaches 20 µm at 3,000 parts, 1,000 from now."""
    wear(client.app.state.shop)
    client.post("/setups", json=JOB | {"name": "worms/a"}).raise_for_status()
    found = client.get("/forecasts/tools/insert-1/edge_form_um", params={"limit": 20}).json()
    assert found["crossing"]["earliest"] < 3000 < found["crossing"]["latest"]
    assert len(found["readings"]) == 11
    assert client.get("/outlooks/worms/a").json()["stops_passing"]["parts"] == pytest.approx(SAFE_PARTS, rel=0.1)
    assert client.post("/checks", json={"setup": "worms/a"}, params={"after_parts": 2000}).json()["verdict"] == "fail"
    assert client.post("/events", json={"tool": "insert-1", "kind": "sharpening"}).status_code == 201
    assert client.post("/checks", json={"setup": "worms/a", "after_parts": 1000}).json()["verdict"] == "pass"
    assert len(client.get("/forecasts/tools/insert-1/edge_form_um").json()["events"]) == 1
    assert client.get("/forecasts/tools/insert-1/edge").status_code == 422
