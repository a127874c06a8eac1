import re

from tests.services.worm_shop import INSERT, JOB, edge
from tests.web.sending import send, words
from tests.web.test_checks import MARKUP, wear
from tests.web.test_setups import saved
from twin.services.records import entries, measurements
from twin.services.watch import alerts


def listed(page):
    return re.findall(r'<th scope="row" class="named"><a [^>]*>(.*?)</a>', page.text)


def test_an_empty_shop_says_what_to_do_first(empty_client):
    page = empty_client.get("/")
    assert "What to do first" in page.text
    assert 'href="/machines/new"' in page.text


def test_setups_come_worst_first_and_page_and_search(client, monkeypatch):
    shop = client.app.state.shop
    for name in ("worn", "wearing"):
        entries.register(shop, "tool", INSERT | {"name": name})
    measurements.record(shop, edge(30, tool="worn"))
    wear(shop, "wearing", first_um=8)
    for name, tool in (("a-good", "insert-1"), ("b-soon", "wearing"), ("d-bad", "worn")):
        saved(client, name, tool=tool)
    entries.register(shop, "setup", JOB | {"name": "c-new"})
    page = client.get("/")
    assert listed(page) == ["d-bad", "c-new", "b-soon", "a-good"]
    assert re.search(r"c-new not yet checked .* It stops passing .* Watch wearing", words(page))
    assert listed(client.get("/?search=GOOD")) == ["a-good"]
    monkeypatch.setattr("api.web.overview.ROWS_PER_PAGE", 3)
    assert listed(client.get("/" + re.search(r'href="(\?cursor=\d+)"', client.get("/").text)[1])) == ["a-good"]
    assert client.get("/?cursor=x").status_code == 422


def test_a_pass_older_than_the_records_is_marked(client):
    saved(client)
    assert "out of date" not in client.get("/").text
    measurements.record(client.app.state.shop, edge(30))
    assert "pass out of date" in words(client.get("/"))


def test_alerts_and_stale_measurements_are_shown_and_acknowledged(client):
    shop = client.app.state.shop
    measurements.record(shop, edge(30, "2020-03-01T08:00:00Z"))
    saved(client, MARKUP)
    page = client.get("/")
    assert re.search(r"Open alerts \(1\).* Stale measurements \(1\) insert-1 .* on 2020-03-01", words(page))
    assert MARKUP not in page.text
    assert "Acknowledged" in send(client, page).text
    (stale,) = alerts.page(shop, state="unacknowledged").items
    page = send(client, client.get("/alerts?state=unacknowledged"), {"note": "On Monday"})
    assert (page.url.path, alerts.get(shop, stale.id).acknowledgement_note) == ("/alerts", "On Monday")
    away = client.post(f"/alerts/{stale.id}/acknowledge", data={"back": "//elsewhere"}, follow_redirects=False)
    assert away.headers["location"] == "/setups/%2F%2Felsewhere"
