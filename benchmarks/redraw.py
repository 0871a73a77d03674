"""From a move of the pointer to the painted curve, in Chromium, beside a bare Streamlit page's round trip."""

import time

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.timing import report
from tests.browser.driving import launch, serve, streamlit, thumb_at, visit

# Resolves at the frame after the chart's data change.
ROUND_TRIP = """() => {
    const drawn = () => JSON.stringify(document.querySelector('.js-plotly-plot')?.calcdata?.map(t => t[3]?.y));
    const before = drawn();
    window.redrawn = new Promise(resolve => document.addEventListener('keydown', () => {
        const start = performance.now();
        const look = () => drawn() && drawn() !== before
            ? requestAnimationFrame(() => resolve(performance.now() - start)) : setTimeout(look, 2);
        look();
    }, {once: true, capture: true}));
}"""
# A message posted from a frame's callback arrives once that frame has been painted.
PAINTS = """() => {
    const drawn = () => document.querySelector('.explorer-overlay[data-layer=curve] polyline')?.getAttribute('points');
    window.paints = [];
    window.addEventListener('pointermove', ({timeStamp}) => {
        const before = drawn(), channel = new MessageChannel();
        channel.port1.onmessage = () => drawn() !== before && window.paints.push(performance.now() - timeStamp);
        requestAnimationFrame(() => channel.port2.postMessage(0));
    }, true);
}"""
TWO_FRAMES = 2000 / 60


def round_trips(page, address, moves=20):
    page.goto(address)
    page.locator(".js-plotly-plot").wait_for()
    times = []
    for _ in range(moves):
        page.wait_for_timeout(400)
        page.evaluate(ROUND_TRIP)
        page.get_by_role("slider").press("ArrowLeft")
        times.append(page.evaluate("window.redrawn"))
    return times


def paints(page, path):
    page.evaluate(PAINTS)
    # A move returns at a frame, so a fixed pause would put every move at the same point of the next ones.
    for place, pause in zip(path, np.random.default_rng(0).uniform(40, 40 + TWO_FRAMES, len(path)), strict=True):
        page.mouse.move(*place)
        page.wait_for_timeout(pause)
    return page.evaluate("window.paints")


def dragging(page, address):
    visit(page, f"{address}/fit")
    path = [thumb_at(page, "Second order", order) for order in np.arange(0, 2, 0.05)]
    page.mouse.move(*path[10])
    page.mouse.down()
    times = paints(page, path + path[::-1])
    page.mouse.up()
    return times


def hovering(page, address):
    visit(page, f"{address}/orders")
    box = page.locator('[class*="st-key-map"] .nsewdrag').bounding_box()
    shares = np.linspace(0.05, 0.6, 20).tolist()
    path = [(box["x"] + share * box["width"], box["y"] + 0.3 * box["height"]) for share in shares]
    return paints(page, 2 * (path + path[::-1]))


def map_ready(page, address):
    visit(page, f"{address}/fit")
    start = time.perf_counter()
    page.get_by_test_id("stTopNavLink").filter(has_text="Orders").last.click()
    page.get_by_text("Advice.").wait_for()
    page.locator('[class*="st-key-map"] .hm').wait_for(state="attached")
    return [1000 * (time.perf_counter() - start)]


def main():
    with (
        sync_playwright() as playwright,
        serve() as (product, _),
        serve(streamlit("benchmarks/bare_page.py")) as (bare, _),
    ):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        parts = {round_trips: bare, dragging: product, hovering: product, map_ready: product}
        times = {part: [] for part in parts}
        for _ in range(3):  # they take turns, so that a slow spell of the machine falls on all
            for part, address in parts.items():
                times[part] += part(page, address)
    for part, found in times.items():
        median, high = np.percentile(found, [50, 95])
        print(f"  {part.__name__}: median {median:.0f} ms, 95% {high:.0f} ms, of {len(found)}")
    for part in (dragging, hovering):
        report(
            f"{part.__name__}, quicker than the bare page", np.median(times[round_trips]) / np.median(times[part]), 5
        )
        report(f"{part.__name__}, 95% over two frames", np.percentile(times[part], 95) / TWO_FRAMES, at_most=1)


if __name__ == "__main__":
    main()
