"""Time from a key press on a slider to the redrawn chart, in Chromium, beside a bare page with the same settings."""

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.timing import report
from tests.browser.driving import launch, serve, slider, streamlit

# Resolves at the frame after the chart's data change.
WATCH = """() => {
    const drawn = () => JSON.stringify(document.querySelector('.js-plotly-plot')?.calcdata?.map(t => t[3]?.y));
    const before = drawn();
    window.redrawn = new Promise(resolve => document.addEventListener('keydown', () => {
        const start = performance.now();
        const look = () => drawn() && drawn() !== before
            ? requestAnimationFrame(() => resolve(performance.now() - start)) : setTimeout(look, 2);
        look();
    }, {once: true, capture: true}));
}"""


def redraw_times(browser, address, label, moves=24):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(address)
    page.locator(".js-plotly-plot").first.wait_for()
    times = []
    for move in range(moves):
        page.wait_for_timeout(500)
        page.evaluate(WATCH)
        slider(page, label).press("ArrowRight" if move % 48 < 24 else "ArrowLeft")
        times.append(page.evaluate("window.redrawn"))
    page.close()
    return times


def main():
    with (
        sync_playwright() as playwright,
        serve() as (product, _),
        serve(streamlit("benchmarks/bare_page.py")) as (bare, _),
    ):
        browser = launch(playwright)
        # The two take turns, so that a slow spell of the machine falls on both.
        pages = ((bare, "Order"), (f"{product}/fit", "Order l2"))
        rounds = [[redraw_times(browser, *page, moves=12) for page in pages] for _ in range(5)]
    floor, fit = np.median(rounds, axis=(0, 2))
    print(f"  bare page {floor:.0f} ms, Fit page with its calibrated band {fit:.0f} ms")
    report("Slider to redraw, over the bare page", fit / floor, at_most=2)


if __name__ == "__main__":
    main()
