from tests.services.worm_shop import INSERT, JOB, WORM, edge
from twin import Result
from twin.examples import example_text


def test_a_newer_measurement_of_a_worn_tool_fails_the_part_and_leaves_the_earlier_check(client):
    assert client.post("/measurements", json=edge(5)).status_code == 201
    earlier = client.post("/checks", json=JOB)
    assert (earlier.status_code, earlier.json()["verdict"]) == (201, "pass")
    assert set(Result.model_fields) < set(earlier.json())

    worn = client.post("/measurements", json=edge(30, "2024-06-01T08:00:00Z")).json()
    assert client.post("/checks", json=JOB).json()["verdict"] == "fail"

    path = f"/checks/{earlier.json()['id']}"
    assert client.get(path).json() == earlier.json()
    assert client.post(f"{path}/replay").json()["same"]
    assert client.post("/checks?as_of=2024-05-01", json=JOB).json()["verdict"] == "pass"
    assert client.post(f"/measurements/{worn['id']}/retract").json()["retracted_at"]
    assert client.post("/checks", json=JOB).json()["verdict"] == "pass"
    assert [check["verdict"] for check in client.get("/checks").json()["items"]] == ["pass", "pass", "fail", "pass"]


def test_an_entry_is_read_changed_and_sent_back(client):
    created = client.post("/parts", json=WORM | {"name": "W 5/1 ü"}).json()
    path = "/parts/W 5%2F1 ü"
    assert client.get(path).json() == client.get(f"/parts/{created['id']}").json() == created

    assert client.put(path, json=created | {"starts": 2}).json()["revision"] == 2
    assert client.put(path, json=created | {"starts": 3}).status_code == 409
    assert client.post(f"{path}/retire?revision=1").status_code == 409
    assert client.post(f"{path}/retire").json()["retired"]
    history = [(entry["starts"], entry["retired"]) for entry in client.get(f"{path}/history").json()["items"]]
    assert history == [(2, True), (2, False), (1, False)]


def test_lists_are_paged(client):
    client.post("/tools", json=INSERT | {"name": "insert-2"})
    first = client.get("/tools?limit=1").json()
    last = client.get("/tools", params={"limit": 1, "cursor": first["next"]}).json()
    assert [tool["name"] for tool in first["items"] + last["items"]] == ["insert-1", "insert-2"]
    assert last["next"] is None


def test_sources_show_what_was_measured(client):
    client.post("/measurements", json=edge(5))
    sources = {source["name"]: source for source in client.get("/tools/insert-1/sources").json()["items"]}
    assert (sources["edge_form_um"]["unit"], sources["edge_form_um"]["measurement"]["value"]) == ("µm", 5)
    assert sources["edge_angle_arcmin"]["measurement"] is None


def test_a_job_file_is_posted_as_it_stands(client):
    reply = client.post("/checks", content=example_text("turned-worm"), headers={"content-type": "application/toml"})
    assert (reply.status_code, reply.json()["job"]["part"]["kind"]) == (201, "worm")
