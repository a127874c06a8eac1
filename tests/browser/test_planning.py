from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.using import field, from_the_menu, press, type_in
from tests.services.worm_shop import ASSETS

GEOMETRY = {"normal_module_mm": "2", "normal_pressure_angle_deg": "20"}
HOBBER = {"name": "Frezarka Łódź", "index_wheel_teeth": "96"}
HOB = GEOMETRY | {"name": "hob-2", "tip_diameter_mm": "70", "gashes": "12", "accuracy_class": "AA"}
GEAR = GEOMETRY | {"name": "gear-60", "teeth": "60", "face_width_mm": "40"}
GEAR |= {"tolerance.standard": "ISO 1328-1:2013", "tolerance.class": "9"}
ECCENTRICITY = "setup.errors.blank_eccentricity_um.value"


def verdict(page):
    return page.locator(".banner .verdict")


def register(page, role, kind, values):
    page.goto("/")
    page.get_by_role("link", name=f"Register a {role}").click()
    page.get_by_role("link", name=kind, exact=True).click()
    type_in(page, values)
    press(page, "Register")
    expect(page.locator("h1")).to_contain_text(values["name"])


def register_worms(page):
    """An eccentricity shows twice over as runout, so 2 µm passes the limit of 20 µm and 30 µm fails it."""
    for role, fields in ASSETS.items():
        tolerance = {"tolerance": {"limits": {"runout": 20}}} if role == "part" else {}
        assert page.request.post(f"/api/v1/{role}s", data=fields | tolerance).ok


def test_from_an_empty_shop_to_a_setup_sheet(open_page, tmp_path):
    page = open_page()
    register(page, "machine", "Hobber", HOBBER)
    register(page, "tool", "Hob", HOB)
    register(page, "part", "Cylindrical gear", GEAR)

    # 400 arcsec at a radius of 60 mm is 116 µm of total pitch, and class 9 allows less than 80 µm.
    survey, today = tmp_path / "survey.csv", datetime.now(UTC).date()
    survey.write_text(
        "measured_at,machine,tool,quantity,value,sd\n"
        f"{today},{HOBBER['name']},,table_error_arcsec,400,5\n"
        f"{today},,hob-2,flank_wear_um,20,5\n",
        encoding="utf-8",
    )
    from_the_menu(page, "Import")
    field(page, "file").set_input_files(survey)
    press(page, "Preview")
    press(page, "Store")
    expect(page.get_by_role("status")).to_contain_text("2 new")

    page.get_by_role("link", name="New check").click()
    type_in(page, {"part": "gear-60"})
    type_in(page, {"setup.feed_mm_per_rev": "1,5"})
    expect(verdict(page)).to_contain_text("fail")
    press(page, "Keep the check")
    expect(page.locator("h1")).to_contain_text("Check 1")
    expect(verdict(page)).to_contain_text("fail")
    expect(page.locator("#advice")).to_contain_text("table error")

    press(page, "Apply")
    expect(verdict(page)).to_contain_text("pass")
    page.wait_for_load_state()
    widths = page.locator("figure img").evaluate_all("pictures => pictures.map(each => each.naturalWidth)")
    assert len(widths) >= 4
    assert all(widths)
    assert page.evaluate("[...document.querySelectorAll('html, .scroll')].every(it => it.scrollWidth <= 800)")

    with page.expect_download() as download:
        page.get_by_role("link", name="Setup sheet (PDF)").click()
    sheet = PdfReader(download.value.path()).pages[0].extract_text()
    assert HOBBER["name"] in sheet
    assert "The part holds its tolerance with" in sheet


def test_the_verdict_is_never_that_of_earlier_values(open_page):
    page = open_page()
    register_worms(page)
    page.goto(f"/checks/new?part=worm-5&assume=perfect&{ECCENTRICITY}=1")
    expect(verdict(page)).to_contain_text("pass")

    held = []
    page.route(lambda url: f"{ECCENTRICITY}=2&" in url, lambda route: held.append((route, route.fetch())))
    type_in(page, {ECCENTRICITY: "2"})
    assert verdict(page).count() == 0
    while not held:
        page.wait_for_timeout(20)
    type_in(page, {ECCENTRICITY: "30"})
    expect(verdict(page)).to_contain_text("fail")
    route, late = held[0]
    assert 'class="banner pass"' in late.text()
    route.fulfill(response=late)
    page.wait_for_timeout(200)
    assert "fail" in verdict(page).text_content()

    type_in(page, {ECCENTRICITY: "thirty"})
    expect(field(page, ECCENTRICITY)).to_have_attribute("aria-invalid", "true")
    expect(page.locator("tr", has=field(page, ECCENTRICITY)).locator(".fault")).to_be_visible()
    expect(field(page, ECCENTRICITY)).to_be_focused()
    assert verdict(page).count() == 0

    type_in(page, {ECCENTRICITY: "31"})
    page.keyboard.press("Enter")
    expect(verdict(page)).to_contain_text("fail")
    assert page.locator(".fault, [aria-invalid]").count() == 0
    page.reload()
    expect(field(page, ECCENTRICITY)).to_have_value("31")
    assert page.request.get("/api/v1/checks").json()["items"] == []


@pytest.mark.thorough
def test_a_setup_is_checked_and_saved_without_script(open_page):
    page = open_page(java_script_enabled=False)
    register_worms(page)
    page.goto("/checks/new?assume=perfect")
    field(page, "part").select_option("worm-5")
    press(page, "Update the verdict")
    expect(verdict(page)).to_contain_text("pass")
    field(page, ECCENTRICITY).fill("30")
    page.keyboard.press("Enter")
    expect(verdict(page)).to_contain_text("fail")
    field(page, "name").fill("Loose blank")
    press(page, "Save as a setup")
    expect(page.locator("h1")).to_have_text("Setup Loose blank")
    from_the_menu(page, "Shop")
    expect(page.locator("#setups .verdict")).to_contain_text("fail")
