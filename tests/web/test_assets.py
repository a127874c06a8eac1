"""Expected figures are those that the test itself recorded."""

import re
import tomllib
from datetime import UTC, datetime, timedelta

import pytest

from api.web import facts
from tests.services.worm_shop import INSERT, JOB, edge
from tests.web.sending import fault_beside, inputs, send, words
from twin.examples import example_text
from twin.services.checks import checks, inspections
from twin.services.records import entries, events, measurements
from twin.services.watch import statuses

MARKUP = '<script>alert("x")</script> & Żuraw/{{7*7}}'


@pytest.fixture
def shop(client):
    return client.app.state.shop


def days_ago(days):
    return (datetime.now(UTC) - timedelta(days=days)).isoformat()


@pytest.mark.parametrize("role", ["machine", "tool", "part"])
def test_an_empty_list_says_what_to_do_first(empty_client, role):
    assert f'<a href="/{role}s/new">Register the first</a>' in empty_client.get(f"/{role}s").text


def test_lists_search_and_page(client, shop, monkeypatch):
    monkeypatch.setattr("api.web.assets.pages.PAGE_LENGTH", 2)
    for name in ("Żuraw 1", "Żuraw 2", "Żuraw 3", "Żuraw 4", "100%"):
        entries.register(shop, "tool", INSERT | {"name": name})
    entries.retire(shop, "tool", "Żuraw 4")
    first = client.get("/tools", params={"search": "żURAW"})
    following = re.search(r'href="(\?[^"]*)">Next page', first.text)[1].replace("&amp;", "&")
    assert re.findall(r"Żuraw (\d)", first.text) == ["1", "2"]
    assert re.findall(r"Żuraw (\d)", client.get("/tools" + following).text) == ["3"]
    assert "Żuraw 4 retired" in words(client.get("/tools", params={"search": "4", "retired": "yes"}))
    assert "insert-1" not in client.get("/tools", params={"search": "%"}).text


def test_users_text_stays_text(client, shop):
    tool = entries.register(shop, "tool", INSERT | {"name": MARKUP, "description": MARKUP})
    measurements.retract(shop, measurements.record(shop, edge(5, tool=MARKUP, origin=MARKUP)).id, reason=MARKUP)
    events.record(shop, {"tool": MARKUP, "kind": "repair", "note": MARKUP})
    ends = ("", "/edit", "/revisions", "/measurements", "/measurements/new", "/events", "/events/new")
    for path in ("/tools", *(f"/tools/{tool.id}{end}" for end in ends)):
        page = client.get(path)
        assert "<script>alert" not in page.text
        assert MARKUP in words(page)


def test_a_part_shows_its_facts_and_revisions(client):
    page = send(client, client.get("/parts/worm-5/edit"), {"threaded_length_mm": "120,12"})
    for fact in (
        "Normal module 5 mm",
        "Lead angle 4°",
        "Profile total Fα 20 µm",
        "threaded length: 100 mm → 120.12 mm",
    ):
        assert fact in words(page)
    assert "/rankings?part=worm-5" in page.text
    assert "/checks/new?part=worm-5" in page.text


def test_a_measurement_is_recorded_shown_with_its_age_and_retracted(client, shop):
    form = client.get("/tools/insert-1/measurements/new?quantity=edge_form_um")
    page = send(client, form, {"value": "12,5", "sd": "1", "measured_at": days_ago(3)[:16]})
    assert "12.5 ± 1 µm 3 days ago 12.5 ± 1.0 µm measured" in words(page)
    (stored,) = measurements.page(shop).items
    assert client.post(f"/machines/lathe-1/measurements/{stored.id}/retract").status_code == 404
    assert "wrong tool" in words(send(client, page, {"reason": "wrong tool"}))
    assert measurements.page(shop).items == []
    assert "3 days ago" not in words(client.get("/tools/insert-1"))


def test_a_refused_measurement_keeps_its_typing(client, shop):
    typed = {"quantity": "edge_form_um", "value": "3", "phase_deg": "40", "origin": "projector"}
    page = send(client, client.get("/tools/insert-1/measurements/new"), typed)
    assert "not periodic" in fault_beside(page, "phase_deg")
    assert inputs(page).items() >= typed.items()
    assert measurements.page(shop).items == []


def test_a_sharpening_ends_a_life_and_grinds_a_hob_back(client, shop):
    entries.register(shop, "tool", tomllib.loads(example_text("spur-gear"))["tool"] | {"name": "hob"})
    measurements.record(shop, edge(9, tool="hob"))
    page = send(client, client.get("/tools/hob/events/new?kind=sharpening"), {"ground_back_mm": "0,4"})
    assert "before its renewal" in words(page)
    assert "now ground back by 0.4 mm" in words(page)
    send(client, client.get("/tools/hob/events/new?kind=repair"), **{"quantities.lead_step_um": "on"})
    assert events.page(shop).items[0].quantities == ["lead_step_um"]
    client.post("/tools/hob/events/1/retract")
    assert [each.kind for each in events.page(shop).items] == ["repair"]


def test_history_is_a_picture(client, shop):
    for week in range(5):
        measurements.record(shop, edge(20 - 3 * week, days_ago(7 * week)))
    (address,) = re.findall(r'<img src="(/tools/[^"]*)"', client.get("/tools/insert-1").text)
    assert client.get(address).text.startswith("<svg")
    assert client.get("/tools/insert-1/history/nothing.svg").status_code == 422


def test_a_chain_gets_its_shares_from_a_check_of_this_revision(client, shop):
    entries.register(shop, "machine", {"name": "geared", "template": "metric-lathe"})
    bare = client.get("/machines/geared/chains/thread.svg").text
    check = checks.run(shop, JOB | {"machine": "geared", "assume": "typical", "advise": False})
    assert f"share of the chain's error in check {check.id}" in words(client.get("/machines/geared"))
    assert client.get("/machines/geared/chains/thread.svg").text != bare
    send(client, client.get("/machines/geared/edit"), {"change_gears.grade": "5"})
    assert "Shares depend on the part" in words(client.get("/machines/geared"))


def test_uses_and_inspections_and_no_stale_verdict(client, shop):
    measurements.record(shop, edge(5, days_ago(1)))
    setup = entries.register(shop, "setup", JOB | {"name": "daily"})
    statuses.reevaluate(shop, [setup.id])
    check = checks.page(shop).items[0]
    assert "Setup daily ✓ pass" in words(client.get("/machines/lathe-1"))
    inspections.record(shop, {"check": check.id, "piece": "A-1", "measured": {"profile_total_um": 26}})
    page = client.get("/machines/lathe-1")
    assert f"/setups/{setup.id}" in page.text
    assert f"/checks/{check.id}" in page.text
    assert "Setup daily out of date" in words(page)
    assert "0 of 1 values" in words(page)
    assert "out of tolerance Characteristic" in words(page)
    statuses.reevaluate(shop, [setup.id])
    assert "Setup daily out of date" not in words(client.get("/machines/lathe-1"))
    measurements.record(shop, edge(30, days_ago(0)))
    assert "Setup daily out of date" in words(client.get("/machines/lathe-1"))


def test_retire_and_restore(client, shop):
    assert client.post("/parts/worm-5/retire", data={"revision": "1"}).status_code == 200
    page = client.get("/parts/worm-5")
    assert "Retired" in words(page)
    assert client.get("/parts/worm-5/edit").status_code == 409
    send(client, page)
    assert not entries.get(shop, "part", "worm-5").retired
    assert client.post("/parts/worm-5/retire", data={"revision": "1"}).status_code == 409


@pytest.mark.parametrize(
    ("value", "sd", "text"),
    [(144.93, 5.02, "145 ± 5"), (12.46, 1.24, "12.5 ± 1.2"), (0.512, 0.14, "0.51 ± 0.14"), (-0.01, 0.5, "0.0 ± 0.5")],
)
def test_a_value_ends_where_its_standard_deviation_does(value, sd, text):
    assert facts.measured(value, sd, "") == text
