import pytest

from api.http.studies.spatial_mesh import EXAMPLES

(EXAMPLE,) = EXAMPLES.values()


def test_the_flanks_are_each_others_image(empty_client):
    """Half a turn about the line of centres swaps them."""
    answer = empty_client.post("/singular-points", json=EXAMPLE).json()
    first, second = ([point["face_mm"] for point in flank["limit_lines"][0]] for flank in answer["flanks"])
    assert answer["undercut"] is True
    assert (min(first), max(first)) == pytest.approx((-max(second), -min(second)), abs=1e-4)


def test_a_problem_names_the_field(empty_client):
    reply = empty_client.post("/singular-points", json=EXAMPLE | {"axes": {"centre_distance_mm": 5}})
    assert reply.status_code == 422
    assert "axes.centre_distance_mm" in reply.text
