from playwright.sync_api import expect

import freqcore as fc
from freqcore.backtesting.pair_scores import river_scores
from freqcore.estimation.model import Model
from freqcore.wording import figure
from tests.browser.driving import cell, choose, go_to, pick_file, serve, settle, slider, upload, visit
from tests.browser.finding import expect_internals
from tests.support import FLOODS, annual_csv


def x100(orders):
    return figure(fc.fit(FLOODS, "ll2", "gm", orders=orders).return_level(100))


def test_upload_move_a_slider_and_switch_pages(page, address):
    visit(page, address)
    upload(page, "creek.csv", annual_csv(FLOODS))
    go_to(page, "Fit")
    choose(page, "Family", "Log-logistic")
    choose(page, "Method", "Generalized moments")
    design_value = cell(page, "Design values", "100", 1)
    first, second = river_scores(Model.of("ll2", "gm"), len(FLOODS)).best()
    expect(design_value).to_have_text(x100((first, second)))

    slider(page, "Second order").fill("2")
    assert x100((first, 2)) != x100((first, second))
    expect(page.locator(".st-key-heading")).to_contain_text(f"({first:g}, 2)")
    expect(design_value).to_have_text(x100((first, 2)))

    go_to(page, "Data")
    expect(page.get_by_text("45 annual values")).to_be_visible()
    go_to(page, "Fit")
    expect(slider(page, "Second order")).to_have_value("2")
    expect(design_value).to_have_text(x100((first, 2)))


def test_equal_orders_explain_themselves_and_the_sliders_still_work(page, address):
    visit(page, f"{address}/fit")
    slider(page, "First order").press("End")
    settle(page)
    slider(page, "Second order").press("End")
    expect(page.get_by_test_id("stAlert").first).to_contain_text("orders are equal")
    choose(page, "Named pair", "GM(-1, 1)")
    page.get_by_text("Parameters", exact=True).first.click()
    expect(cell(page, "Parameters", "α, scale", 1)).to_have_text("81.28")


def test_an_unreadable_upload_keeps_the_data(page, address):
    visit(page, address)
    upload(page, "letter.txt", b"Dear colleague,\nno numbers today.\n")
    expect(page.get_by_test_id("stAlert").first).to_contain_text("is still loaded")
    expect(page.get_by_text("42 events from")).to_be_visible()


def test_the_page_is_not_left_while_a_file_is_on_its_way(page, address):
    visit(page, address)
    held = []
    page.route("**/upload_file/**", lambda route: held.append(route))
    with page.expect_request("**/upload_file/**"):
        pick_file(page, "creek.csv", annual_csv(FLOODS, "Year,Creek"))
    expect(page.get_by_test_id("stFileChipIconSpinner")).to_be_visible()
    expect_internals(page, "uploading")
    for name in ("stTopNavLink", "stTopNavSection", "stPageLink-NavLink"):
        expect(page.get_by_test_id(name).last).to_have_css("pointer-events", "none")
    while not held:
        page.wait_for_timeout(50)
    held[0].continue_()
    go_to(page, "Fit")
    expect(page.locator(".st-key-heading")).to_contain_text("Creek")


def test_a_failed_upload_does_not_hold_the_page(page, address):
    visit(page, address)
    page.route("**/upload_file/**", lambda route: route.abort())
    pick_file(page, "creek.csv", annual_csv(FLOODS))
    expect(page.get_by_test_id("stFileChipIconError")).to_be_visible()
    expect_internals(page, "failed upload")
    go_to(page, "Fit")
    expect(page.locator(".st-key-heading")).to_contain_text("Fish River deficits")


def test_a_table_downloads_as_csv(page, address):
    visit(page, f"{address}/fit")
    page.get_by_text("Parameters", exact=True).first.click()
    with page.expect_download() as download:
        page.locator(".st-key-csv-parameters").get_by_role("button").click()
    assert '"α, scale",88.4' in download.value.path().read_text(encoding="utf-8-sig")


def test_one_click_makes_a_compared_fit_the_current_one(page, address):
    visit(page, f"{address}/compare")
    page.get_by_test_id("stDataFrame").click(position={"x": 35, "y": 49})
    expect(page.locator(".st-key-heading")).not_to_contain_text("Generalized moments")


def test_a_long_simulation_shows_progress_and_can_be_cancelled(page, address):
    visit(page, f"{address}/simulate")
    choose(page, "Simulation", "Ashkar & Mahdi, Fig. 3")
    page.get_by_role("button", name="Run the simulation").click()
    expect(page.get_by_test_id("stProgress")).to_contain_text("Simulating")
    # Streamlit's own Stop comes with this sign, a moment after the bar.
    expect(page.get_by_test_id("stStatusWidget")).to_be_visible()
    expect(page.get_by_role("button", name="Stop")).to_have_count(1)
    expect_internals(page, "working")
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Run the simulation")).to_be_visible()
    expect(page.get_by_test_id("stProgress")).to_have_count(0)


def test_a_page_as_the_first_visit_to_a_fresh_server_leads_to_every_other(page):
    # Such a visit runs the page without app.py, which is how tests/pages runs each of them.
    with serve() as (address, _):
        visit(page, f"{address}/fit")
        slider(page, "Second order").press("ArrowRight")
        expect(page.locator(".st-key-heading")).to_contain_text("(−0.5, 0.55)")
        settle(page)
        expect(slider(page, "First order")).to_have_value("-0.5")
        expect(slider(page, "Second order")).to_have_value("0.55")
        go_to(page, "Diagrams")
        go_to(page, "Data")
        expect(page.locator(".st-key-heading")).to_contain_text("Fish River deficits")


def test_a_slider_that_appears_after_the_page_was_drawn(page, address):
    visit(page, f"{address}/orders")
    go_to(page, "Fit")
    for method in ("L-moments", "Generalized moments"):
        choose(page, "Method", method)
    slider(page, "Second order").press("ArrowRight")
    expect(page.locator(".st-key-heading")).to_contain_text("(−0.5, 0.55)")
    settle(page)
    expect(page.get_by_role("button", name="Pin curve")).to_have_count(1)
    page.get_by_role("button", name="Pin curve").click()
    expect(page.get_by_role("button", name="Clear pins")).to_be_visible()
    settle(page)
    slider(page, "Second order").press("ArrowRight")
    expect(page.locator(".chart-key").first).to_contain_text("Pinned: Log-logistic · Generalized moments (−0.5, 0.55)")


def test_choices_survive_a_change_in_their_lists(page, address):
    visit(page, address)
    upload(page, "metric.csv", annual_csv(FLOODS))
    upload(page, "imperial.csv", annual_csv(FLOODS, "Year,Peak flow (cfs)"))
    page.get_by_text("The values: list them").click()
    page.get_by_text("Summary of the sample").click()
    choose(page, "Set values aside", "1953")
    page.keyboard.press("Escape")
    expect(cell(page, "Summary", "Largest", 1)).to_have_text(figure(FLOODS.max()))
    choose(page, "Unit", "m³/s")
    go_to(page, "Fit")
    go_to(page, "Data")
    page.get_by_text("Summary of the sample").click()
    expect(cell(page, "Summary", "Values", 1)).to_have_text("44")
    expect(cell(page, "Summary", "Largest", 1)).to_have_text(figure(FLOODS.max() * 0.3048**3))


def test_a_slow_band_follows_its_curve(page, address):
    visit(page, f"{address}/fit?example=fish-maxima&dist=pe3&replicates=1000")
    # Every legend is noted as it appears, so a short wait is seen too, far inside a page's budget.
    page.evaluate("""() => {
        window.legends = new Set();
        const note = () => document.querySelectorAll(".chart-key").forEach(each => legends.add(each.textContent));
        new MutationObserver(note).observe(document.body, {subtree: true, childList: true, characterData: true});
    }""")
    box = page.get_by_role("combobox", name="Method")
    box.click()
    page.get_by_role("option", name="Maximum likelihood").click()
    expect(
        page.locator(".chart-key", has_text="Maximum likelihood").filter(has_text="90% calibrated band")
    ).to_be_visible()
    assert any("Maximum likelihood (working out the band" in each for each in page.evaluate("[...window.legends]"))


def test_a_button_opens_the_next_page_at_its_top(page, address):
    page.set_viewport_size({"width": 1366, "height": 450})
    visit(page, f"{address}/?example=usgs-daily&series=maxima&dist=gev&replicates=200")
    page.get_by_text("When in the year they come").click()
    settle(page)
    button, main = page.get_by_role("button", name="Fit these two seasons"), page.get_by_test_id("stMain")
    button.scroll_into_view_if_needed(timeout=10_000)
    assert main.evaluate("main => main.scrollTop") > 0
    button.click()
    expect(page.locator(".st-key-heading strong")).to_have_text("Fit")
    settle(page)
    assert main.evaluate("main => main.scrollTop") == 0
