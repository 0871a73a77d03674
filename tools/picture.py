"""Retake the README's picture of the Fit page: `python -m tools.picture`. It needs Chromium, like the browser tests."""

from playwright.sync_api import sync_playwright

from tests.browser.driving import ROOT, launch, serve, visit

PICTURE = ROOT / "docs/fit-page.png"
VIEW = "fit?example=fish-maxima&dist=ll2&method=gm"


def main() -> None:
    """Serve the dashboard, open the view and save it."""
    with sync_playwright() as playwright, serve() as (address, _):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 652}, color_scheme="light")
        visit(page, f"{address}/{VIEW}")
        page.get_by_role("figure").get_by_text("Return period").wait_for()
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
