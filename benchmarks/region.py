"""The Nebraska network from its upload to a pooled value, step by step, in Chromium."""

import time

from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import cell, launch, open_link, serve, settle, visit
from tests.support import SHARED


def steps(page):
    page.locator("input[type=file]").first.set_input_files(SHARED / "files/usgs_csv/Nebraska_1960_2020.csv")
    expect(page.locator(".st-key-heading")).to_contain_text("06829500")
    page.get_by_test_id("stMetricValue").filter(has_text="cfs").wait_for()
    yield "Upload, to the headline value"
    open_link(page, "Diagrams")
    page.get_by_role("button", name="beyond the view").wait_for()
    yield "The diagram"
    open_link(page, "Region")
    cell(page, "Station, pooled", "100", 1).wait_for()
    yield "All stations pooled"
    page.get_by_text("Form a region from").click()
    page.get_by_role("textbox", name="Numbers that start with").fill("06803")
    yield None
    page.get_by_role("button", name="Form the region").click()
    page.get_by_text("so this is 06803").wait_for()
    settled = page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
    settled.wait_for()
    yield "A region by prefix, pooled"


def main():
    with sync_playwright() as playwright, serve() as (address, _):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        visit(page, address)
        start = time.perf_counter()
        for name in steps(page):
            taken = time.perf_counter() - start
            if name:
                print(f"{name}: {taken:.1f} s (target: at most 3){', MISSED' * (taken > 3)}")
            settle(page)
            start = time.perf_counter()


if __name__ == "__main__":
    main()
