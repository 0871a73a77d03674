"""An analysis of one's own data stays in its browser tab, and nowhere else."""

import base64
import json
import random

from playwright.sync_api import expect

from tests.browser.driving import cell, choose, go_to, serve, settle, slider, upload, visit
from tests.support import FLOODS, annual_csv

WATCH_FOR_EXAMPLE = """new MutationObserver(() => {
    window.sawExample ||= document.body?.textContent.includes("Fish River");
}).observe(document, {childList: true, subtree: true});"""


def heading(page):
    return page.locator(".st-key-heading")


def test_an_upload_and_its_choices_outlast_a_reload_a_link_and_the_server(page, context):
    with serve() as (address, _):
        visit(page, address)
        expect(page.get_by_role("heading", name="Use my own file")).to_be_in_viewport()
        upload(page, "creek.csv", annual_csv(FLOODS, "Year,Creek"))
        expect(page.get_by_test_id("stMetric")).to_contain_text("100-year value")
        page.get_by_role("link", name="Next: Fit").click()
        settle(page)
        choose(page, "Method", "Trimmed L-moments")
        slider(page, "Trim the smallest").fill("3")
        expect(heading(page)).to_contain_text("Trimmed L-moments (3, ")
        settle(page)
        limit = cell(page, "Design values", "100", 3).inner_text()
        assert page.url == f"{address}/fit"
        page.add_init_script(WATCH_FOR_EXAMPLE)
        page.reload()
        expect(cell(page, "Design values", "100", 3)).to_have_text(limit)
        assert not page.evaluate("window.sawExample")

        with context.new_page() as other_tab:
            visit(other_tab, page.url)
            expect(heading(other_tab)).to_contain_text("Fish River deficits")
            assert other_tab.evaluate("[sessionStorage['freqlab-files'], localStorage['freqlab-files']]") == [None] * 2

        visit(page, f"{address}/fit?example=fish-maxima")
        expect(heading(page)).to_contain_text("Fish River maxima")
        page.get_by_role("button", name="Go back to it").click()
        expect(cell(page, "Design values", "100", 3)).to_have_text(limit)
        settle(page)
        session = page.evaluate("freqlabKeeper.session")

    with serve(port=int(address.rpartition(":")[2])):
        page.wait_for_function("before => freqlabKeeper.session !== before", arg=session, timeout=90_000)
        expect(heading(page)).to_contain_text("Creek")
        expect(page.locator("[data-restoring]")).to_have_count(0)
        expect(cell(page, "Design values", "100", 3)).to_have_text(limit)
        go_to(page, "Data")
        page.get_by_role("button", name="Forget my data").click()
        expect(heading(page)).to_contain_text("Fish River deficits")
        page.wait_for_function("!Object.keys(sessionStorage).some(name => name.startsWith('freqlab'))")


def test_an_example_erases_nothing(page, address):
    visit(page, address)
    upload(page, "creek.csv", annual_csv(FLOODS, "Year,Creek"))
    for way_back in ("Undo", "Go back to it"):
        page.get_by_role("tab", name="Examples").click()
        choose(page, "Example", "Fish River annual maxima")
        expect(heading(page)).to_contain_text("Fish River maxima")
        if way_back != "Undo":
            page.reload()
        page.get_by_role("button", name=way_back).first.click()
        expect(heading(page)).to_contain_text("Creek ·")
        settle(page)


def test_a_widget_that_loads_after_the_tab_has_answered_shows_its_setting(page, address):
    kept = {"freqlab-digest": "a", "freqlab-choices": json.dumps({"digest": "a", "label": "creek", "choices": "{}"})}
    page.add_init_script(f"Object.assign(sessionStorage, {json.dumps(kept)})")
    held = []
    page.route("**/ButtonGroup*.js", lambda route: held.append(route))
    visit(page, f"{address}/fit?example=fish-maxima&view=density")
    expect(heading(page)).to_contain_text("still kept")
    settle(page)
    held[0].continue_()
    expect(page.get_by_role("radio", name="Density")).to_be_checked()


def test_undo_moves_a_slider_back(page, address):
    visit(page, f"{address}/fit")
    value = cell(page, "Design values", "100", 1).inner_text()
    slider(page, "Second order").fill("1")
    expect(heading(page)).to_contain_text(", 1)")
    settle(page)
    page.get_by_role("button", name="Undo").first.click()
    expect(slider(page, "Second order")).to_have_value("0.5")
    expect(cell(page, "Design values", "100", 1)).to_have_text(value)


def test_a_file_too_large_to_keep_says_so(page, address):
    noise = base64.b32encode(random.Random(0).randbytes(3_200_000))
    comments = b"".join(b"# " + noise[start : start + 80_000] + b"\n" for start in range(0, len(noise), 80_000))
    visit(page, address)
    upload(page, "long.csv", annual_csv(FLOODS) + b"\n" + comments)
    expect(heading(page)).to_contain_text("too large to keep in the browser")
    settle(page)
    stored = page.evaluate("({...sessionStorage})")
    page.reload()
    expect(heading(page)).to_contain_text("Load them again")

    settle(page)
    page.evaluate("stored => Object.entries(stored).forEach(entry => sessionStorage.setItem(...entry))", stored)
    page.goto(f"{address}/fit?example=fish-maxima")
    expect(heading(page)).to_contain_text("Load them again")
    expect(heading(page)).to_contain_text("Fish River maxima")
    expect(heading(page)).not_to_contain_text("still kept")
