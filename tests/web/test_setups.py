import re

from tests.services.worm_shop import INSERT, JOB, edge
from tests.web.sending import fault_beside, inputs, words
from tests.web.test_checks import MARKUP, wear
from tests.web.test_checks_new import ECCENTRICITY, START
from twin.services.records import entries, measurements
from twin.services.shared.times import now
from twin.services.watch import alerts, outlooks, statuses


def saved(client, name="worm", **more):
    setup = entries.register(client.app.state.shop, "setup", JOB | {"name": name} | more)
    statuses.reevaluate(client.app.state.shop, [setup.id])
    return f"/setups/{setup.id}"


def test_a_check_is_saved_under_a_name_of_its_own_and_without_its_date(client):
    typed = inputs(client.get(START)) | {"as_of": "2099-01-01"}
    assert "required" in fault_beside(client.post("/setups", data=typed), "name")
    page = client.post("/setups", data=typed | {"name": MARKUP})
    assert f"Setup {MARKUP}" in words(page)
    assert MARKUP not in page.text
    assert 'class="banner pass"' in page.text
    assert entries.get(client.app.state.shop, "setup", MARKUP).data["tool"] == "insert-1"
    twice = client.post("/setups", data=inputs(client.get(START)) | {"name": MARKUP})
    assert (twice.status_code, "already a setup" in fault_beside(twice, "name")) == (409, True)


def test_a_revision_keeps_the_description_and_does_not_overwrite_another_unseen(client):
    address = saved(client, description="For the press")
    typed = inputs(client.get("/checks/new?setup=worm"))
    text = words(client.post(f"{address}/revise", data=typed | {ECCENTRICITY: "3"}))
    assert "revision 2 For the press blank eccentricity 3 µm" in text
    late = client.post(f"{address}/revise", data=typed | {ECCENTRICITY: "4"})
    assert (late.status_code, inputs(late)[ECCENTRICITY]) == (409, "4")
    assert "blank eccentricity 4 µm" in words(client.post(f"{address}/revise", data=inputs(late)))


def test_the_page_tells_when_it_stops_passing_and_why(client):
    wear(client.app.state.shop, first_um=8)
    page = client.get(saved(client))
    turn = outlooks.outlook(client.app.state.shop, "worm").stops_passing
    assert f"Stops passing {turn.on} after about {turn.parts} more parts" in words(page)
    assert "To blame edge form (tool)" in words(page)
    assert client.get(re.search(r'src="(/setups/[^"]+)"', page.text)[1]).text.startswith("<svg")


def test_a_page_and_its_picture_work_the_outlook_out_once(client, monkeypatch):
    shop, real, asked = client.app.state.shop, outlooks.outlook, []
    wear(shop, first_um=8)
    address = saved(client)
    monkeypatch.setattr(outlooks, "outlook", lambda *given: asked.append(given) or real(*given))
    picture = re.search(r'src="(/setups/[^"]+)"', client.get(address).text)[1]
    shown = client.get(picture).text
    assert len(asked) == 1
    # As after a restart of the server.
    assert client.get(f"{address}/outlook.svg?shown=forgotten").text == shown
    measurements.record(shop, edge(19, now()))
    assert picture not in client.get(address).text


def test_a_verdict_older_than_the_records_is_marked_until_it_is_checked(client):
    address = saved(client)
    measurements.record(client.app.state.shop, edge(30))
    assert "Its records have changed" in client.get(address).text
    assert "Apply" in words(client.post(f"{address}/check"))
    page = client.get(address)
    assert 'class="banner fail"' in page.text
    assert "Its records have changed" not in page.text


def test_retiring_closes_its_alerts_and_can_be_undone(client):
    shop = client.app.state.shop
    measurements.record(shop, edge(30))
    address = saved(client)
    assert "no longer watched" in client.post(f"{address}/retire").text
    assert not alerts.page(shop).items
    assert "Acknowledge" in client.post(f"{address}/reinstate").text


def test_what_keeps_a_setup_from_being_watched_is_told(client):
    assert "wear do not reach it" in client.get(saved(client, "frozen", tool=INSERT)).text
    address = saved(client)
    entries.retire(client.app.state.shop, "tool", "insert-1")
    assert "It cannot be evaluated: tool: 'insert-1' was retired" in words(client.get(address))
    assert client.get("/setups/none").status_code == 404
