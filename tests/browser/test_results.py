"""A result in the browser: advice that is taken, the same job on other machines, and a piece held against it."""

import json

from playwright.sync_api import expect

from tests.browser.using import press
from tests.services.worm_shop import ASSETS, INSERT, JOB, edge
from tests.web.test_checks import wear
from twin.services.checks import checks
from twin.services.records import entries, measurements
from twin.services.shared.shop import open_shop
from twin.services.shared.times import now


def test_a_batch_is_ranked_advised_checked_again_and_inspected(open_page, sqlite_url):
    with open_shop(sqlite_url) as shop:
        for role, fields in ASSETS.items():
            entries.register(shop, role, fields)
        entries.register(shop, "tool", INSERT | {"name": "insert-2"})
        measurements.record(shop, edge(2, now(), tool="insert-2"))
        # 18 µm today and 24 µm after the batch, against 20 µm.
        wear(shop, first_um=10)
        checks.run(shop, JOB | {"parts_per_day": 10}, after_parts=300)
    page = open_page()
    page.goto("/checks/1")
    expect(page.get_by_text("it is PASS")).to_be_visible()
    page.get_by_role("link", name="Which machine?").click()
    expect(page.get_by_text("a batch of 300")).to_be_visible()
    expect(page.locator("#candidates tbody tr").last).to_contain_text("fail")

    page.goto("/checks/1")
    press(page, "Apply")
    change, banner = page.locator(".notice", has_text="Change this first"), page.locator(".banner.pass")
    expect(banner).to_contain_text("after the change")
    assert change.bounding_box()["y"] < banner.bounding_box()["y"]
    # Nobody has reground the tool.
    press(page, "Check again with today's records")
    expect(page.locator(".banner.fail")).to_be_visible()

    report = json.dumps({"piece": "P7", "figures": [{"characteristic": "profile_total", "value_um": 25}]})
    file = {"name": "p7.json", "mimeType": "application/json", "buffer": report.encode()}
    page.get_by_label("The checker's report").set_input_files(file)
    press(page, "Add the report")
    page.locator('button[value="store"]').click()
    page.get_by_role("link", name="Check 3", exact=True).click()
    expect(page.locator("#inspections")).to_contain_text("out of tolerance")
