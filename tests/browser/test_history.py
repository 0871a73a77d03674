"""Editing historic floods, and uploading a specification file."""

from playwright.sync_api import expect

from tests.browser.driving import cell, go_to, settle, upload, visit
from tests.support import PEAK_FILE, SPECIFICATION


def type_lower_limit(page, text):
    grid = page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    page.mouse.dblclick(box["x"] + 0.55 * box["width"], box["y"] + 42)
    editor = page.locator("#portal input")
    editor.fill(text)
    page.wait_for_timeout(200)
    editor.press("Enter")
    settle(page)


def test_a_wrong_edit_is_named_and_can_be_mended_and_a_specification_takes_over(page, address):
    visit(page, address)
    upload(page, "peaks.rdb", PEAK_FILE)
    type_lower_limit(page, "9500")
    expect(page.get_by_text("Flood row 1 has its lower limit, 9500, above its upper, 9000").first).to_be_visible()
    type_lower_limit(page, "8000")
    expect(page.get_by_text("Flood row 1")).to_have_count(0)
    upload(page, "peaks.psf", SPECIFICATION)
    expect(page.get_by_text("were not used")).to_be_visible()
    go_to(page, "Fit")
    expect(page.get_by_role("textbox", name="Regional skew")).to_have_value("-0.3")
    expect(cell(page, "Design values", "100", 3)).not_to_have_text("–")
