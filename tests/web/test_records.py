import pytest

from tests.web.sending import fault_beside, inputs, send, words

NEW = "/tools/insert-1/measurements/new?quantity=edge_form_um"


def stored(client):
    return client.get("/api/v1/measurements").json()["items"]


@pytest.mark.parametrize(
    ("name", "text", "readings"),
    [
        ("usage_parts", "2.000", "2 or as 2000"),
        ("usage_parts", "2,000", "2 or as 2000"),
        ("usage_hours", "1.500", "1.5 or as 1500"),
        ("usage_hours", "1.125", "1.1250 or as 1125"),
    ],
)
def test_a_number_with_two_readings_is_asked_about(client, name, text, readings):
    page = send(client, client.get(NEW), {"value": "5", name: text})
    assert readings in fault_beside(page, name)
    assert (inputs(page)[name], stored(client)) == (text, [])


def test_a_list_shows_the_digits_that_were_typed(client):
    typed = {"value": "112.345", "sd": "0.00004", "usage_hours": "12345.25", "usage_parts": "1.200.000"}
    shown = words(send(client, client.get(NEW), typed))
    assert "112.345 ± 0.00004 µm" in shown
    assert "1,200,000 parts, 12345.25 h" in shown


def test_a_file_that_is_stored_again_adds_nothing_and_says_so(client):
    table = b"tool,date,quantity,value\ninsert-1,2026-03-02,edge_form_um,7\n"
    first, second = (
        words(client.post("/imports", data={"action": "store"}, files={"file": ("a.csv", table)})) for _ in range(2)
    )
    assert "1 new" in first
    assert "Nothing new" in second
    assert "1 new" not in second


def test_the_page_asks_which_came_first(client):
    client.post("/api/v1/events", json={"tool": "insert-1", "kind": "sharpening", "happened_at": "2026-03-02T14:00"})
    page = send(client, client.get(NEW), {"value": "5", "measured_at": "2026-03-02"})
    assert "Which came first?" in words(page)
    assert "Which came first?" not in words(send(client, page, measured="after"))
    assert [each["measured_at"][11:19] for each in stored(client)] == ["14:00:01"]
