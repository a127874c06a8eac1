"""Double clicks, reloads, and two people on one record."""

from playwright.sync_api import expect

from tests.browser.using import field, press, type_in
from tests.services.worm_shop import ASSETS, INSERT, JOB

PASSWORD = "a long enough password"


def stocked(page):
    for role, fields in ASSETS.items():
        assert page.request.post(f"/api/v1/{role}s", data=fields).ok
    return page


def listed(page, what):
    return page.request.get(f"/api/v1/{what}").json()["items"]


def test_nothing_is_doubled_or_overwritten(open_page):
    page, other = stocked(open_page(refusals=[409])), open_page(refusals=[409])
    page.goto("/tools/insert-1/events/new?kind=sharpening")
    # As a double click does on a slow line: the first request arrives, and its answer is dropped.
    page.evaluate(
        "form => fetch(form.action, {method: 'POST', body: new URLSearchParams(new FormData(form))}).then(() => 0)",
        page.locator("main form").element_handle(),
    )
    press(page, "Record")
    expect(page.locator("h1")).to_have_text("insert-1")
    assert len(listed(page, "events")) == 1

    for each in (page, other):
        each.goto("/machines/lathe-1/edit")
    type_in(page, {"max_length_mm": "900", "max_diameter_mm": "200"})
    press(page, "Save")
    expect(page.locator("h1")).to_have_text("lathe-1")
    type_in(other, {"max_diameter_mm": "250"})
    press(other, "Save")
    expect(other.locator("#both-sides tbody tr").first).to_contain_text("both changed it none 200 mm 250 mm")
    expect(field(other, "max_diameter_mm")).to_have_value("250")
    press(other, "Save")
    expect(other.locator("h1")).to_have_text("lathe-1")
    (lathe,) = listed(page, "machines")
    assert (lathe["max_length_mm"], lathe["max_diameter_mm"]) == (900, 250)

    worn = JOB | {"name": "worm", "tool": INSERT | {"errors": {"edge_form_um": 30}}}
    assert page.request.post(f"/setups/{page.request.post('/api/v1/setups', data=worn).json()['id']}/check").ok
    assert page.request.post(
        "/api/v1/accounts", data={"name": "office", "role": "administrator", "password": PASSWORD}
    ).ok
    for each in (page, other):
        each.goto("/alerts")
        type_in(each, {"name": "office", "password": PASSWORD})
        press(each, "Log in")
        expect(each.locator("h1")).to_have_text("Alerts")
    for each, note in ((page, "On order"), (other, "Ask the toolroom")):
        type_in(each, {"note": note})
        each.get_by_role("button", name="Acknowledge").click()
        expect(each.locator(".items p", has_text=note)).to_contain_text("by office")
    expect(other.locator(".items")).to_contain_text("On order")

    assert page.request.post("/api/v1/accounts", data={"name": "checker", "role": "editor"}).ok
    for each in (page, other):
        each.goto("/accounts")
    press(page, "Make a token")
    secret = page.locator(".notice code").inner_text()
    page.reload()
    expect(page.locator(".notice code")).to_have_text(secret)
    assert len(listed(page, "tokens")) == 1

    assert page.request.patch("/api/v1/accounts/checker", data={"role": "viewer"}).ok
    row = other.get_by_role("row").filter(has_text="checker")
    row.get_by_label("New password").fill(PASSWORD)
    with other.expect_navigation():
        row.get_by_role("button", name="Set the password").click()
    assert [(each["role"], each["has_password"]) for each in listed(page, "accounts")][1] == ("viewer", True)
    row = page.get_by_role("row").filter(has_text="checker")
    row.get_by_label("Role").select_option("administrator")
    with page.expect_response(lambda answer: answer.status == 409):
        row.get_by_role("button", name="Change the role").click()
    expect(page.locator("#both-sides")).to_contain_text("editor viewer administrator")
    press(page, "Make my change")
    expect(page.locator("h1")).to_have_text("Accounts")
    assert listed(page, "accounts")[1]["role"] == "administrator"
