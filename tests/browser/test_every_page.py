"""Sweeps over the demo shop's pages, found by following links, so that a new page is covered unasked."""

import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from api.gate.rights import role_needed
from tests.browser.using import PHONE, from_the_menu, log_in, press, sideways, type_in
from twin.examples.demo import fill_demo_shop, learn_from_reports, read_demo
from twin.services.access import accounts
from twin.services.imports import imports
from twin.services.records import entries
from twin.services.shared.shop import open_shop

PASSWORD = "a long password"
RECORD = r"[0-9a-f-]{36}|\d+"
# Pictures take long to draw, and take the width that they are given.
BLANK = '<svg xmlns="http://www.w3.org/2000/svg" width="700" height="300"/>'


@pytest.fixture(scope="module")
def demo_file(tmp_path_factory, migrated):
    file, story = tmp_path_factory.mktemp("demo") / "demo.db", read_demo()
    with open_shop(migrated(f"sqlite:///{file}")) as shop:
        fill_demo_shop(shop, story)
        learn_from_reports(shop, story["unmeasured"])
        table = b"measured_at,quantity,value\n2024-03-01,Planlauf,4\n2024-03-01,table_error_arcsec,9\n"
        options = {"machine": story["machines"][0]["name"], "map": {"Planlauf": "ignore"}}
        imports.store(shop, table, file_name="a_survey_with_a_long_name_and_no_spaces_2024.csv", options=options)
        for role in ("setup", "tool"):
            entries.retire(shop, role, entries.register(shop, role, story[f"{role}s"][0] | {"name": f"old {role}"}).id)
        for role in ("viewer", "administrator"):
            accounts.add(shop, {"name": role, "role": role, "password": PASSWORD})
    return file


@pytest.fixture
def sqlite_url(demo_file, tmp_path):
    return f"sqlite:///{shutil.copy(demo_file, tmp_path)}"


@pytest.fixture
def phone(open_page):
    page = open_page(viewport=PHONE)
    page.route(re.compile(r"\.svg"), lambda route: route.fulfill(body=BLANK, content_type="image/svg+xml"))
    return page


def kind_of(address):
    """Records of one kind share their pages' layout, but each check shows other figures."""
    url = urlsplit(address)
    if re.fullmatch(rf"/(checks|machines)/({RECORD})", url.path):
        return url.path
    return re.sub(RECORD, "", url.path), re.sub(r"=[^&]*", "", url.query)


def every_page(page):
    """Open one page of each kind that links lead to."""
    waiting, seen = ["/", "/tools?retired=yes"], {kind_of("/")}
    while waiting:
        address = waiting.pop()
        assert page.goto(address).status == 200, address
        for link in page.eval_on_selector_all("a[href]", "links => links.map((link) => link.pathname + link.search)"):
            if not link.startswith("/api/") and kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
        yield address
    assert len(seen) > 30


def test_on_a_phone_no_page_scrolls_sideways_and_the_menu_is_one_line(phone):
    log_in(phone, "administrator", PASSWORD)
    assert phone.locator("header").bounding_box()["height"] < 60
    too_wide = [f"{address}: {wide}" for address in every_page(phone) if (wide := sideways(phone))]
    assert not too_wide, "\n".join(too_wide)


def test_a_viewer_is_offered_only_what_a_viewer_may_use(phone):
    log_in(phone, "viewer", PASSWORD)
    # A link that a viewer may not follow fails in `every_page`.
    posts = """buttons => buttons.filter((each) => (each.formMethod || each.form.method) === "post")
      .map((each) => each.getAttribute("formaction") ?? each.form.getAttribute("action") ?? location.pathname)"""
    offered = {path for _ in every_page(phone) for path in phone.eval_on_selector_all("form button", posts)}
    assert "/diagnose" in offered
    assert {path for path in offered if role_needed("POST", path) != "viewer"} == set()


def test_an_operator_works_on_a_phone_with_no_script(open_page):
    page = open_page(viewport=PHONE, java_script_enabled=False)
    log_in(page, "administrator", PASSWORD)
    from_the_menu(page, "Alerts")
    page.get_by_role("button", name="Acknowledge").first.click()
    expect(page.locator("main")).to_contain_text("Acknowledged")

    from_the_menu(page, "Tools")
    page.get_by_role("link", name=(tool := read_demo()["tools"][0]["name"]), exact=True).click()
    page.get_by_role("link", name="Record a measurement").click()
    type_in(page, {"quantity": "edge_form_um", "value": "7"})
    page.locator(".save button").first.click()
    expect(page.locator("h1")).to_have_text(tool)

    from_the_menu(page, "Shop")
    page.get_by_text("Retired setups (1)").click()
    page.get_by_role("link", name="old setup").click()
    press(page, "Reinstate")

    page.goto("/accounts")
    expect(page.locator("#journal tbody th")).to_have_text(
        [
            "Reinstated the setup old setup",
            re.compile(rf"Recorded measurement \d+ of the tool {tool}"),
            re.compile(r"Acknowledged alert \d+"),
        ]
    )


def test_back_after_logging_out_shows_no_record(browser, address):
    # Not `open_page`: Playwright turns the cache off in a context whose requests it watches.
    with browser.new_context(base_url=address, viewport=PHONE) as context:
        log_in(page := context.new_page(), "viewer", PASSWORD)
        from_the_menu(page, "Machines")
        from_the_menu(page, "viewer")
        press(page, "Log out")
        for _ in range(2):
            expect(page.locator("h1")).to_have_text("Log in")
            page.go_back()
        assert page.locator("h1").inner_text() == "Log in"
