"""Entering on a phone what once needed a file or the command line."""

from playwright.sync_api import expect

from tests.browser.using import PHONE, press, sideways, type_in
from tests.services.worm_shop import ASSETS


def test_a_gear_train_is_typed_and_drawn(open_page):
    page = open_page(viewport=PHONE)
    assert page.request.post("/api/v1/machines", data={"name": "old", "kind": "hobber"}).ok
    page.goto("/machines/old")
    page.get_by_role("link", name="Enter the gear trains").click()
    for at, (kind, teeth) in enumerate((("worm", "1"), ("worm_wheel", "96"))):
        gear = {"name": kind, "kind": kind, "teeth": teeth, "module_mm": "5"}
        type_in(page, {f"gear.{at}.{key}": text for key, text in gear.items()})
    type_in(page, {"chains.index": "worm, worm wheel"})
    press(page, "Update the drawing")
    expect(page.locator("figcaption")).to_contain_text("1/96 turn")
    expect(page.locator(".chain img")).not_to_have_js_property("naturalWidth", 0)
    assert sideways(page) == []
    press(page, "Save")
    expect(page.locator("#trains")).to_contain_text("Index chain")


def test_a_remembered_name_is_corrected_in_the_preview(open_page, tmp_path):
    page = open_page(viewport=PHONE)
    assert page.request.post("/api/v1/tools", data=ASSETS["tool"]).ok
    for day, meaning in ((1, "ignore"), (2, "edge_form_um")):
        (file := tmp_path / f"{day}.csv").write_text(f"measured_at,Kante\n2024-03-0{day},4\n")
        page.goto("/imports?tool=insert-1")
        page.get_by_label("File", exact=True).set_input_files(file)
        press(page, "Preview")
        type_in(page, {"map.Kante": meaning})
        assert sideways(page) == []
        press(page, "Store")
        expect(page.get_by_role("status")).to_contain_text(f"{day - 1} new")
