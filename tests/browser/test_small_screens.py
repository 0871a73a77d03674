"""Every page and lesson on two phones and a small laptop. Each is loaded once, and the window is then resized."""

from itertools import combinations

from playwright.sync_api import expect

from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.settings import Settings
from freqlab.state.source import Source
from freqlab.ui.site import PAGES
from tests.browser.driving import choose, go_to, park_pointer, settle, slider, upload, visit
from tests.browser.finding import expect_internals, watch_internals
from tests.support import FLOODS

PHONE, LAPTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 720}
SCREENS = (PHONE, {"width": 390, "height": 844}, LAPTOP)
PINS = ("gpa2:gm:-0.25:0.75", "gev:gml", "gev:tlmom:1:1", "gev:lqmom:0.2:0.04:wkq", "ln2:gm:-0.5:0.5")
RIVER = "North Branch of the Little Saint Francis River below the old mill dam near Fort Kent"

ARE_DRAWN = """() => [...document.querySelectorAll('.stPlotlyChart, [data-testid=stSkeleton]')].every(frame => {
    const drawn = frame.querySelector('.main-svg')?.getBoundingClientRect(), room = frame.getBoundingClientRect();
    return !room.width || (drawn && Math.abs(drawn.width - room.width) < 2 && Math.abs(drawn.height - room.height) < 2);
})"""
# The words are every line of text that shows, in a chart or not, less what a box of its own scrolls or cuts off.
MEASURE = """() => {
    const main = document.querySelector('[data-testid="stMain"]'), box = each => each.getBoundingClientRect().toJSON();
    const shows = each => each.checkVisibility({visibilityProperty: true, opacityProperty: true});
    const named = each => [each.textContent.slice(0, 40), box(each)];
    const charts = [...main.querySelectorAll('.stPlotlyChart')].filter(shows).map(chart => ({
        name: chart.ariaLabel,
        frame: box(chart.closest('[class*="st-key-figure-"]') ?? chart),
        plot: box(chart.querySelector('.nsewdrag')),
        words: [...chart.querySelectorAll('svg text')].filter(each => box(each).width && shows(each)).map(named),
    }));
    const words = charts.flatMap(chart => chart.words), texts = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const text = texts.currentNode, parent = text.parentElement, range = new Range();
        if (!text.data.trim() || !shows(parent)) continue;
        if (parent.closest('svg, canvas, .katex, [data-testid^=stIcon]')) continue;
        const limits = {right: Infinity, bottom: Infinity};
        for (let frame = parent; frame !== main; frame = frame.parentElement) {
            if (getComputedStyle(frame).overflowX === 'visible') continue;
            for (const side in limits) limits[side] = Math.min(limits[side], box(frame)[side]);
        }
        range.selectNode(text);
        // A line that ends in an ellipsis is listed twice.
        for (const line of new Map([...range.getClientRects()].map(each => [each.top, each])).values()) {
            const [right, bottom] = ['right', 'bottom'].map(side => Math.min(line[side], limits[side]));
            words.push([text.data.slice(0, 40), {...line.toJSON(), right, bottom}]);
        }
    }
    const toolbars = main.querySelectorAll('.modebar, [data-testid=stDataFrame] [data-testid=stElementToolbar] > *');
    for (const each of toolbars) if (each.checkVisibility()) words.push(['a toolbar', box(each)]);
    const sideways = Math.max(...[main, document.documentElement].map(each => each.scrollWidth - each.clientWidth));
    return {charts, words, sideways};
}"""


def overlap(a, b):
    """A line's box is taller than its letters, by up to 3 pixels."""
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > 1 and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 3


def is_within(box, frame):
    return all(
        box[low] > frame[low] - 3 and box[high] < frame[high] + 3
        for low, high in (("left", "right"), ("top", "bottom"))
    )


def resize(page, screen):
    page.set_viewport_size(screen)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.wait_for_function(ARE_DRAWN)


def faults_on_each_screen(page, name):
    faults = []
    for screen in SCREENS:
        resize(page, screen)
        seen = page.evaluate(MEASURE)
        found = [f"{a} overlaps {b}" for (a, one), (b, other) in combinations(seen["words"], 2) if overlap(one, other)]
        found += [f"scrolls {seen['sideways']} px sideways"] if seen["sideways"] else []
        for chart in seen["charts"]:
            if (share := chart["plot"]["width"] / chart["frame"]["width"]) < 2 / 3:
                found.append(f"{chart['name']} has {share:.0%} of its width")
            found += [f"{text} is cut off" for text, box in chart["words"] if not is_within(box, chart["frame"])]
        faults += [f"{name} at {screen['width']}: {fault}" for fault in found]
    return faults


def long_names_and_pins():
    rows = [
        f"{RIVER} {station},{1950 + year},{flood + 15 * station * (year % 3):.1f}"
        for station in range(6)
        for year, flood in enumerate(FLOODS)
    ]
    heading = "Station,Year,Annual maximum instantaneous discharge at the gauging weir (m3/s)"
    analysis = Analysis.of_example()
    analysis.load(Source((("network.csv", "\n".join([heading, *rows]).encode()),)))
    analysis.change(dist="ll2", method="gm", pins=PINS, compared=PINS[2:4], counterpart=True, drop_largest=True)
    analysis.change(runs=200, replicates=200)
    return saved.save(analysis)


def expect_a_click_on_the_key_to_hide_a_curve(page):
    entry, traces = page.get_by_role("button", name="Pinned").first, page.locator(".scatterlayer > .trace")
    before = traces.count()
    entry.click()
    expect(entry).to_have_attribute("aria-pressed", "false")
    expect(traces).to_have_count(before - 1)
    entry.click()
    expect(entry).to_have_attribute("aria-pressed", "true")
    expect(traces).to_have_count(before)


def expect_a_legend_in_fullscreen_only(page):
    legend = page.locator(".legend")
    expect(legend).to_be_hidden()
    page.get_by_role("figure").hover()
    page.get_by_role("button", name="Fullscreen", exact=True).click()
    expect(legend).to_be_visible()
    page.get_by_role("button", name="Close fullscreen").click()
    park_pointer(page)
    expect(legend).to_be_hidden()


def test_every_page_with_long_names_and_pins(page, address):
    page.set_viewport_size(LAPTOP)
    watch_internals(page)
    visit(page, address)
    upload(page, "network.freqlab.json", long_names_and_pins())
    resize(page, PHONE)
    expect(page.get_by_test_id("stMetricValue")).to_be_in_viewport(ratio=1)
    faults = []
    for name, (title, *_) in PAGES.items():
        if name == "learn":
            continue
        if name != "data":
            go_to(page, title)
        if name == "compare":
            page.get_by_text("Which of these does best").click()
            expect(page.get_by_text("Held-out scores")).to_be_visible()
            settle(page)
        expect(page.locator(".nsewdrag").first).to_be_attached()
        if name in ("fit", "orders"):
            expect(page.locator(".chart-key li", has_text="Pinned")).to_have_count(len(PINS))
        if name == "fit":
            expect_a_click_on_the_key_to_hide_a_curve(page)
            expect_a_legend_in_fullscreen_only(page)
            page.get_by_role("textbox", name="Return periods").focus()  # brings Streamlit's hint, one of the internals
            page.get_by_role("textbox", name="Return periods").blur()
        faults += faults_on_each_screen(page, name)
    choose(page, "Simulation", "Ashkar & Mahdi, Table 1")
    page.get_by_role("button", name="Run the simulation").click()
    park_pointer(page)
    expect(page.locator(".st-key-panels .nsewdrag").nth(1)).to_be_attached()
    settle(page)
    expect_internals(page)
    assert faults + faults_on_each_screen(page, "a paper's study") == []


def test_every_lesson(page, address):
    page.set_viewport_size(LAPTOP)
    watch_internals(page)
    visit(page, f"{address}/learn")
    faults = []
    for place, label in enumerate(Settings.lesson.options.values()):
        if place:
            page.get_by_role("button", name="Next lesson").click()
            park_pointer(page)
            settle(page)
        expect(page.get_by_role("combobox", name="Lesson", exact=True)).to_have_value(label)
        faults += faults_on_each_screen(page, label)
    expect_internals(page, "lessons")
    assert faults == []


def test_on_a_phone_the_curve_is_by_its_sliders_a_swipe_scrolls_and_a_tap_takes_a_pair(page, address):
    page.set_viewport_size(PHONE)
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(x, heights):
        for step, y in enumerate(heights):
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        settle(page)

    visit(page, f"{address}/orders")
    curve, order_map = (page.get_by_role("figure", name=name) for name in ("Frequency curve", "Map of order pairs"))
    expect(curve).to_be_in_viewport(ratio=1)
    expect(slider(page, "Second order")).to_be_in_viewport(ratio=1)

    order_map.scroll_into_view_if_needed()
    span = "chart => chart.querySelector('.js-plotly-plot').layout.yaxis.range"
    before, top = order_map.evaluate(span), order_map.bounding_box()["y"]
    touch(150, [top + 100 + 25 * step for step in range(6)])
    assert order_map.bounding_box()["y"] > top + 50
    assert order_map.evaluate(span) == before
    expect(page.locator(".st-key-heading")).to_contain_text("(−0.5, 0.5)")

    order_map.scroll_into_view_if_needed()
    touch(130, [order_map.bounding_box()["y"] + 90])
    expect(page.locator(".st-key-heading")).not_to_contain_text("(−0.5, 0.5)")
