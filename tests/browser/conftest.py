import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import chromium_path, launch, serve


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not chromium_path(playwright):
            reason = "Chromium was not found: install it, or set FREQLAB_CHROMIUM to its path"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield launch(playwright)


@pytest.fixture(scope="session")
def address(browser):
    with serve() as (served, _):
        yield served


@pytest.fixture(scope="session")
def context(browser):
    """Shared, since its cache of compiled scripts halves the time that a page takes to load."""
    return browser.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture
def page(context):
    opened = context.new_page()
    yield opened
    opened.close()
    context.set_offline(False)
