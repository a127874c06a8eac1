import pytest


def test_the_shops_index_gears_are_found(empty_client):
    reply = empty_client.post("/change-gears", json={"ratio": "12/50", "gears": [24, 40, 50, 80], "exact": True})
    (solution,) = reply.json()["solutions"]
    assert (sorted(solution["gears"]), solution["fraction"], solution["error_ppm"]) == ([24, 40, 50, 80], "6/25", 0)


def test_no_exact_set_is_an_answer(empty_client):
    answer = empty_client.post("/change-gears", json={"ratio": 0.04, "gears": "24-100", "exact": True}).json()
    assert answer["solutions"] == []
    assert not answer["wanted"][0]["has_exact_set"]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"ratio": True, "gears": [20, 30]}, "ratio"),
        ({"ratio": [1], "gears": [20, 30]}, "ratio"),
        ({"ratio": -1, "gears": [20, 30]}, "ratio"),
        ({"ratio": 1, "gears": [20, 30.5]}, "gears.1"),
        ({"ratio": 1, "gears": [20, 30], "cuont": 1}, "cuont"),
        ({"ratio": 1, "machine": "absent"}, "machine"),
        ({"ratio": 1, "machine": 5}, "machine"),
        ({"ratio": 1, "machine": {"kind": "hobber"}}, "machine"),
        ({"job": {}}, "part"),
    ],
)
def test_bad_input_names_its_field(empty_client, fields, field):
    reply = empty_client.post("/change-gears", json=fields)
    assert reply.is_client_error
    assert reply.json()["errors"][0]["field"] == field
