import pytest

from tests.hob_design.pump import pump_job


def test_a_download_is_named_after_the_part_in_safe_letters(empty_client):
    reply = empty_client.post("/exports?what=gear&format=svg", json=pump_job(name='../Zé"; x=1\n'))
    assert reply.headers["content-type"] == "image/svg+xml"
    assert reply.headers["content-disposition"] == (
        "attachment; filename=\"Z_-x-1-gear.svg\"; filename*=UTF-8''Z%C3%A9-x-1-gear.svg"
    )


def test_a_stored_check_can_be_designed_for_and_exported(empty_client):
    stored = {"check": empty_client.post("/checks", json=pump_job()).json()["id"]}
    assert empty_client.post("/hob-designs", json=stored).json()["height_mm"] == pytest.approx(1.272, abs=0.001)
    assert "LWPOLYLINE" in empty_client.post("/exports", json=stored).text


@pytest.mark.parametrize(
    ("path", "body", "status", "field"),
    [
        ("/exports?format=pdf", pump_job(), 422, "format"),
        ("/exports", {"check": 99}, 404, "check"),
        ("/exports", {"check": [1]}, 422, "check"),
        ("/hob-designs", {"setup": "absent"}, 404, "setup"),
        ("/hob-designs", {"machine": "lathe-1", "tool": "insert-1", "part": "worm-5"}, 422, "part.kind"),
    ],
)
def test_a_bad_request_names_its_field(client, path, body, status, field):
    reply = client.post(path, json=body)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (status, field)
