"""The check form on a phone, behind a proxy's path, for someone who may only look."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_planning import ECCENTRICITY, verdict
from tests.browser.using import field, press, type_in
from twin.services.access import accounts, journal
from twin.services.records import entries
from twin.services.shared.shop import open_shop

GEOMETRY = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
ASSETS = {
    "machine": {"name": "hobber", "kind": "hobber"},
    "tool": GEOMETRY | {"name": "hob", "kind": "hob", "tip_diameter_mm": 70, "gashes": 12},
    "part": GEOMETRY | {"name": "gear", "kind": "cylindrical_gear", "teeth": 40, "face_width_mm": 20},
}
ASSETS["part"] |= {"tolerance": {"standard": "ISO 1328-1:2013", "class": 8}}
FEED, CLASS = "setup.feed_mm_per_rev", "part.tolerance.class"
VIEWER = {"name": "planner", "password": "a long enough phrase"}


@pytest.fixture
def under_a_path(monkeypatch):
    monkeypatch.setenv("TWIN_BASE_PATH", "/twin")


@pytest.fixture
def shop(sqlite_url):
    with open_shop(sqlite_url) as opened:
        for role, fields in ASSETS.items():
            entries.register(opened, role, fields)
        accounts.add(opened, VIEWER | {"name": "head", "role": "administrator"})
        accounts.add(opened, VIEWER | {"role": "viewer"})
        yield opened


def test_the_verdict_follows_a_feed_a_class_and_an_error(under_a_path, shop, open_page):
    page = open_page(viewport={"width": 390, "height": 700})
    page.goto(f"/twin/checks/new?part=gear&assume=perfect&{FEED}=1")
    type_in(page, VIEWER)
    press(page, "Log in")
    expect(verdict(page)).to_contain_text("pass")
    written, asked = journal.page(shop).items, []
    page.on("request", lambda request: request.resource_type == "fetch" and asked.append(request))

    # Feed marks are f² sin α / (4 d) deep: 1 µm at 1 mm, and 44 µm at 6 mm. Class 8 allows about 20 µm of helix form.
    type_in(page, {FEED: "6"})
    expect(verdict(page)).to_contain_text("fail")
    type_in(page, {FEED: "1"})
    expect(verdict(page)).to_contain_text("pass")
    # 50 µm off centre is 100 µm of runout. Class 8 allows under 50 µm, and class 11 over 120.
    asked.clear()
    field(page, ECCENTRICITY).evaluate(
        "it => ['5', '50'].map(text => { it.value = text; it.dispatchEvent(new Event('input', {bubbles: true})) })"
    )
    field(page, ECCENTRICITY).focus()
    expect(verdict(page)).to_contain_text("fail")
    assert [(each.method, "/twin/checks/new?" in each.url) for each in asked] == [("GET", True)]
    expect(verdict(page)).to_be_in_viewport(ratio=1)
    expect(field(page, ECCENTRICITY)).to_be_in_viewport()
    type_in(page, {CLASS: "11"})
    announced = page.locator("#verdict[aria-live=polite]")
    expect(announced).to_contain_text("class 11, not the drawing's 8")
    expect(verdict(page)).to_contain_text("pass")
    type_in(page, {CLASS: "14"})
    expect(announced).to_contain_text("has the classes 1 to 11, not 14")
    assert verdict(page).count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not any("_once" in each.url for each in asked)
    assert journal.page(shop).items == written

    page.context.clear_cookies()
    type_in(page, {CLASS: "9"})
    expect(announced).to_contain_text("You are logged out")
