"""An analysis of one's own data stays in its browser tab, and nowhere else."""

import base64
import random

from playwright.sync_api import expect

from tests.browser.driving import cell, choose, go_to, serve, settle, slider, upload, visit
from tests.support import FLOODS, annual_csv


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
        expect(heading(page)).to_contain_text("(3, 1)")
        settle(page)
        limit = cell(page, "Design values", "100", 3).inner_text()
        assert page.url == f"{address}/fit"
        page.reload()
        expect(cell(page, "Design values", "100", 3)).to_have_text(limit)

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
