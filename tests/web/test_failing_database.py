"""A database that fails is no fault of the typing, and loses none of it."""

import pytest

from tests.services.worm_shop import JOB
from tests.web.sending import inputs, send, words
from twin.services.records import entries
from twin.services.shared.shop import StoreError
from twin.services.watch import statuses


def fail(*_, **__):
    raise StoreError.because("the database is too busy; try again")


@pytest.mark.parametrize(
    ("path", "typed"),
    [
        ("/tools/new?kind=threading_tool", {"name": "insert-2"}),
        ("/tools/insert-1/edit", {"description": "Bay 2"}),
        ("/tools/insert-1/measurements/new", {"quantity": "edge_form_um", "value": "12,5"}),
        ("/tools/insert-1/events/new", {"kind": "sharpening", "note": "By hand"}),
        ("/checks/new?part=worm-5", {"name": "first"}),
    ],
)
def test_a_form_that_cannot_be_stored_returns_as_typed(client, monkeypatch, path, typed):
    monkeypatch.setattr(client.app.state.shop, "writing", fail)
    page = send(client, client.get(path), typed)
    assert (page.status_code, inputs(page) | typed) == (503, inputs(page))
    assert "Nothing was saved. The database is too busy" in words(page)


def test_an_upload_that_cannot_be_stored_can_be_sent_again(client, monkeypatch):
    table = b"measured_at,tool,quantity,value\n2024-03-01,insert-1,edge_form_um,5\n"
    preview = client.post("/imports", files={"file": ("wear.csv", table)})
    with monkeypatch.context() as broken:
        broken.setattr(client.app.state.shop, "writing", fail)
        refused = send(client, preview, action="store")
    assert (refused.status_code, "The database is too busy" in words(refused)) == (503, True)
    assert send(client, refused, action="store").url.path == "/imports/1"


def test_where_not_even_the_form_can_be_drawn_the_page_says_how_to_keep_the_typing(client, monkeypatch):
    form = client.get("/tools/insert-1/measurements/new")
    monkeypatch.setattr(client.app.state.shop, "reading", fail)
    page = send(client, form, {"value": "5"})
    assert (page.status_code, "stay on this page, and reload it" in words(page)) == (503, True)


def test_a_setup_that_was_stored_is_not_called_unsaved(client, monkeypatch):
    monkeypatch.setattr(statuses, "reevaluate", fail)
    reply = client.post("/setups", data=JOB | {"name": "worms"}, follow_redirects=False)
    assert reply.headers["location"] == f"/setups/{entries.get(client.app.state.shop, 'setup', 'worms').id}"
