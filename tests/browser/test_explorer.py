"""The curve follows the hand, and the server hears only of the pair that is let go."""

import pytest
from playwright.sync_api import expect

import freqcore as fc
from freqcore.wording import figure
from tests.browser.driving import cell, go_to, settle, slider, thumb_at, visit
from tests.support import DEFICITS

CELL_AT = """([first, second]) => {
    const chart = document.querySelector('[class*="st-key-map"] .js-plotly-plot');
    const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
    return [box.x + xaxis._offset + xaxis.l2p(first), box.y + yaxis._offset + yaxis.l2p(second)];
}"""


def x100(*orders):
    return figure(fc.fit(DEFICITS, "ll2", "gm", orders=orders, rate=42 / 19).return_level(100))


def traffic(page):
    sent, received = [], []

    def listen(socket):
        socket.on("framesent", lambda frame: sent.append(frame))
        socket.on("framereceived", lambda frame: received.append(frame))

    page.on("websocket", listen)
    return sent, received


def drawn(page, layer):
    return page.locator(f'.explorer-overlay[data-layer="{layer}"] polyline').first


def test_a_drag_sends_nothing_and_the_server_then_agrees(page, address):
    sent, received = traffic(page)
    visit(page, f"{address}/fit")
    value, upper = cell(page, "Design values", "100", 1), cell(page, "Design values", "100", 3)
    history, curves = page.evaluate("history.length"), set()
    sent.clear()
    received.clear()
    page.mouse.move(*thumb_at(page, "Second order", 0.5))
    page.mouse.down()
    page.mouse.move(*thumb_at(page, "Second order", -0.5))
    expect(page.locator(".explorer").get_by_role("status")).to_contain_text("orders are equal")
    for order in (1.0, 1.5):
        page.mouse.move(*thumb_at(page, "Second order", order), steps=4)
        expect(value).to_have_text(x100(-0.5, order))
        curves.add(drawn(page, "curve").get_attribute("points"))
    assert len(curves) == 2
    expect(slider(page, "Second order")).to_have_attribute("aria-valuenow", "1.5")
    expect(upper).to_have_text("…")
    expect(page.locator(".scatterlayer > .trace").first).to_have_css("opacity", "0.2")
    assert not sent

    page.mouse.up()
    band = fc.fit(DEFICITS, "ll2", "gm", orders=(-0.5, 1.5), rate=42 / 19).band(100)
    expect(upper).to_have_text(figure(band.upper))
    expect(value).to_have_text(x100(-0.5, 1.5))
    expect(page.locator(".explorer-overlay, [data-faded], [data-outdated]")).to_have_count(0)
    page.wait_for_url("**l2=1.5*")
    assert len(sent) == 1
    assert sum(map(len, received)) < 50_000
    assert page.evaluate("history.length") == history


def test_the_map_previews_under_the_pointer_and_commits_a_click(page, address):
    sent, _ = traffic(page)
    visit(page, f"{address}/orders")
    page.locator('[class*="st-key-map"] .hm').wait_for(state="attached")
    status, at = page.locator(".explorer").get_by_role("status"), page.evaluate(CELL_AT, [-0.3, 0.2])
    sent.clear()
    page.mouse.move(*at, steps=3)
    expect(status).to_contain_text(f"Preview (−0.3, 0.2): 100-year deficit volume {x100(-0.3, 0.2)}")
    expect(drawn(page, "weights")).to_be_attached()
    page.mouse.move(5, 400)
    expect(status).to_contain_text(f"100-year deficit volume {x100(-0.5, 0.5)}")
    expect(page.locator(".explorer-overlay")).to_have_count(0)
    assert not sent

    page.mouse.click(*at)
    expect(slider(page, "First order")).to_have_value("-0.3")
    expect(cell(page, "Shortlist", "Generalized moments (−0.3, 0.2)", 1)).to_have_text(x100(-0.3, 0.2))
    assert page.get_by_text("Advice.").bounding_box()["y"] < 700
    settle(page)
    go_to(page, "Fit")
    expect(cell(page, "Design values", "100", 1)).to_have_text(x100(-0.3, 0.2))


def test_a_lesson_follows_its_slider(page, address):
    visit(page, f"{address}/learn?lesson=3")
    page.mouse.move(*thumb_at(page, "Second order", 0.5))
    page.mouse.down()
    page.mouse.move(*thumb_at(page, "Second order", 1.5), steps=2)
    expect(page.locator(".explorer-overlay polyline").first).to_be_attached()
    page.mouse.up()
    page.wait_for_url("**lesson_l2=1.5*")
    expect(page.locator(".explorer-overlay")).to_have_count(0)


def test_a_finger_sets_the_orders(browser, address):
    with browser.new_context(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True) as phone:
        page = phone.new_page()
        visit(page, f"{address}/fit")
        expect(page.locator(".js-plotly-plot")).to_be_in_viewport(ratio=1)
        expect(slider(page, "Second order")).to_be_in_viewport(ratio=1)
        page.touchscreen.tap(*thumb_at(page, "Second order", 1.5))
        page.wait_for_url("**l2=1.5*")
        expect(cell(page, "Design values", "100", 1)).to_have_text(x100(-0.5, 1.5))


def test_a_drag_on_the_map_zooms_it_and_takes_no_pair(page, address):
    visit(page, f"{address}/orders")
    box = page.locator('[class*="st-key-map"] .nsewdrag').bounding_box()
    span = "document.querySelector('[class*=st-key-map] .js-plotly-plot').layout.xaxis.range"
    page.mouse.move(box["x"] + 0.25 * box["width"], box["y"] + 0.1 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 0.5 * box["height"], steps=5)
    page.mouse.up()
    settle(page)
    assert page.evaluate(span) == pytest.approx([-1, 0], abs=0.1)
    expect(page.locator(".st-key-heading")).to_contain_text("(−0.5, 0.5)")
    page.mouse.click(box["x"] + 0.8 * box["width"], box["y"] + 0.2 * box["height"])
    expect(page.locator(".st-key-heading")).to_contain_text("(−0.2, 1.3)")
