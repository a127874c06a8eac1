import html
import re

from tests.services.worm_shop import INSERT, edge
from tests.web.sending import inputs, words
from tests.web.test_checks import EXAMPLES, MARKUP
from twin.services.records import entries, measurements


def register_gear(shop):
    for role in ("machine", "tool", "part"):
        entries.register(shop, role, EXAMPLES["spur-gear"][role] | {"name": f"gear {role}"})


def test_the_better_tool_comes_first_and_the_rest_have_their_reasons(client):
    shop = client.app.state.shop
    register_gear(shop)
    entries.register(shop, "tool", INSERT | {"name": MARKUP})
    measurements.record(shop, edge(60, tool=MARKUP))
    measurements.record(shop, edge(2))
    page = client.get("/rankings?part=worm-5")
    assert re.search(f"lathe-1 insert-1 .* lathe-1 {re.escape(MARKUP)} ✕ fail", words(page))
    assert "gear machine any It is a hobber, and a worm needs a lathe." in words(page)
    assert MARKUP not in page.text


def test_a_candidate_opens_as_a_check_with_the_same_feed(client):
    register_gear(client.app.state.shop)
    page = client.get("/rankings?part=gear part&feed=0,8")
    typed = inputs(client.get(html.unescape(re.search(r'href="(/checks/new\?[^"]+)"', page.text)[1])))
    assert (typed["tool"], typed["setup.feed_mm_per_rev"]) == ("gear tool", "0.8")


def test_a_bad_feed_or_part_is_told(client):
    register_gear(client.app.state.shop)
    page = client.get("/rankings?part=gear part&feed=fast")
    assert (page.status_code, 'value="fast"' in page.text, 'id="feed-fault"' in page.text) == (422, True, True)
    assert "did you mean 'worm-5'" in words(client.get("/rankings?part=worm-6"))
    assert "Choose a part" in client.get("/rankings").text


def test_a_check_is_ranked_with_its_setups_errors_and_its_batch(client):
    register_gear(client.app.state.shop)
    job = {role: f"gear {role}" for role in ("machine", "tool", "part")} | {"advise": False}
    setup = {"feed_mm_per_rev": 1, "errors": {"blank_eccentricity_um": 200}}
    client.post("/api/v1/checks", json=job | {"setup": setup, "after_parts": 20, "parts_per_day": 10})
    page = client.get(re.search(r'href="(/rankings[^"]+)"', client.get("/checks/1").text)[1])
    assert re.search("batch of 20.*blank eccentricity 200 µm.*gear machine gear tool ✕ fail", words(page))
    typed = inputs(client.get(html.unescape(re.search(r'href="(/checks/new\?[^"]+)"', page.text)[1])))
    assert (typed["after_parts"], typed["setup.errors.blank_eccentricity_um.value"]) == ("20", "200")
