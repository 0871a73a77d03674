"""Editing historic floods, and uploading a specification file."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driving import cell, go_to, settle, upload, visit
from tests.support import PEAK_FILE, SPECIFICATION


def type_lower_limit(page, text):
    grid = page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    page.mouse.dblclick(box["x"] + 0.55 * box["width"], box["y"] + 42)
    editor = page.locator("#portal textarea")
    editor.fill(text)
    page.wait_for_timeout(200)
    editor.press("Enter")
    settle(page)


def test_whole_rows_are_typed_with_the_keyboard_alone_and_the_page_stays_still(page, address):
    visit(page, f"{address}/?example=fish-maxima")
    page.get_by_text("Historic floods: add them").click()
    settle(page)
    year = page.get_by_role("textbox", name="Year", exact=True)
    year.evaluate("box => box.scrollIntoView({block: 'center'})")
    year.focus()
    place = year.bounding_box()

    def press(*keys):
        """Each is text or a key's name. The server is given time to answer, and so to move the page."""
        for key in keys:
            (page.keyboard.press if key.endswith(("Tab", "Enter")) else page.keyboard.type)(key)
            settle(page)
            assert year.bounding_box() == pytest.approx(place, abs=2), key

    press("1930", "Tab", "1,074.5", "Tab", "40,000", "Enter")
    assert parse_qs(urlsplit(page.url).query)["floods"] == ["1930:1074.5:40000"]
    press("Shift+Tab", "Shift+Tab", "1931", "Tab", "900,5", "Enter")
    expect(page.get_by_text("Flood row 2 has “900,5” as its lower limit").first).to_be_visible()
    expect(page.get_by_test_id("stDataFrame").first.locator("td", has_text="900,5")).to_have_count(1)


def test_a_wrong_edit_is_named_and_can_be_mended_and_a_specification_takes_over(page, address):
    visit(page, address)
    upload(page, "peaks.rdb", PEAK_FILE)
    type_lower_limit(page, "about 9500")
    expect(page.get_by_text("Flood row 1 has “about 9500” as its lower limit").first).to_be_visible()
    type_lower_limit(page, "9,500")
    expect(page.get_by_text("Flood row 1 has its lower limit, 9500, above its upper, 9000").first).to_be_visible()
    type_lower_limit(page, "8000")
    expect(page.get_by_text("Flood row 1")).to_have_count(0)
    upload(page, "peaks.psf", SPECIFICATION)
    expect(page.get_by_text("were not used")).to_be_visible()
    go_to(page, "Fit")
    expect(page.get_by_role("textbox", name="Regional skew")).to_have_value("-0.3")
    expect(cell(page, "Design values", "100", 3)).not_to_have_text("–")
