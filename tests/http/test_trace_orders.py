import pytest

from tests.instruments.samples import trace

# With 24/48 in the slot, the hob turns 48 times for one turn of the table.
TRACE = trace(range(360), waves=((1, 10), (48, 2)))
ASKED = {"machine": "h1", "chain": "index", "change_gears": "index=24/48"}


@pytest.fixture
def read(empty_client):
    assert empty_client.post("/machines", json={"name": "h1", "template": "plain-hobber"}).status_code == 201
    return lambda query: empty_client.post("/files/read", content=TRACE, params=query)


def test_a_traces_orders_are_matched_to_the_machines_gears(read):
    orders = read(ASKED).json()["details"]["matches"]["orders"]
    assert [each["causes"][0]["gears"] for each in orders] == [["index_wheel"], ["hob_gear"]]
    assert "matches" not in read({}).json()["details"]


def test_a_refusal_names_the_parameter(read):
    for query, status, field in (
        ({"machine": "h1"}, 422, "chain"),
        (ASKED | {"machine": "h2"}, 404, "machine"),
        (ASKED | {"chain": "idnex"}, 422, "chain"),
        (ASKED | {"change_gears": "index=24"}, 422, "change_gears"),
        (ASKED | {"change_gears": "idnex=24/48"}, 422, "change_gears.idnex"),
    ):
        reply = read(query)
        assert (reply.status_code, reply.json()["errors"][0]["field"]) == (status, field)
