"""Chromium, and a `twin serve` of the test's own. No browser is ever downloaded."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 60_000


# Not for the session: Playwright keeps an event loop running in this thread, which other tests would trip over.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        places = (shutil.which("chromium"), shutil.which("chromium-browser"), playwright.chromium.executable_path)
        found = next((place for place in places if place and Path(place).is_file()), None)
        if found is None:
            give_up = pytest.fail if os.environ.get("TWIN_TEST_BROWSER") == "required" else pytest.skip
            give_up("there is no Chromium; put `chromium` on PATH to test the pages in a browser")
        expect.set_options(timeout=PATIENCE_MS)
        with playwright.chromium.launch(executable_path=found) as launched:
            yield launched


@pytest.fixture
def address(browser, sqlite_url):
    command = [sys.executable, "-m", "api.cli", "--database", sqlite_url, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(found[0] for line in server.stdout if (found := re.search(r"http://127\.0\.0\.1:\d+", line)))
        finally:
            server.kill()


@pytest.fixture
def open_page(browser, address):
    """Gives a tablet's page. Afterwards, none may have logged an error or asked another origin for anything."""
    contexts, errors, strangers = [], [], []

    def turn_away(route):
        strangers.append(route.request.url)
        route.abort()

    def opened(refusals=(), **options):
        """`refusals` are the statuses that the test means to get, which the browser logs as errors."""
        meant = tuple(f"Failed to load resource: the server responded with a status of {each}" for each in refusals)
        context = browser.new_context(base_url=address, **{"viewport": {"width": 800, "height": 1100}} | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.route(lambda url: not url.startswith(f"{address}/"), turn_away)
        context.on(
            "console",
            lambda said: said.type == "error" and not said.text.startswith(meant) and errors.append(said.text),
        )
        context.on("weberror", lambda thrown: errors.append(str(thrown.error)))
        return context.new_page()

    yield opened
    for context in contexts:
        context.close()
    assert (errors, strangers) == ([], [])
