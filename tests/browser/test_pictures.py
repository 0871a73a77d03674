"""A figure is downloaded from every page, in one visit."""

from PIL import Image
from playwright.sync_api import expect

from freqlab.ui.site import PAGES
from tests.browser.driving import go_to, settle, slider, visit

# Words that only that page's first chart has.
WORDS = {
    "data": "Year",
    "fit": "calibrated band",
    "orders": "Second order",
    "compare": "1. ",
    "trend": "Median",
    "diagrams": "Regional mean",
    "region": "regional bounds",
    "durations": "limits, 100-year",
    "report": "calibrated band",
    "learn": "Your design life",
    "simulate": "Record length",
}


def open_form(page):
    page.get_by_role("button", name="Save picture").first.click()
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_visible()


def downloaded(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download", exact=True).click()
    return download.value


def close_form(page):
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_hidden()


def expect_choices_to_be_followed_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    open_form(page)
    box = page.get_by_role("button", name="Download", exact=True).bounding_box()
    assert 0 < box["x"] < box["x"] + box["width"] < 360
    page.get_by_role("textbox", name="Horizontal axis from").fill("soon")
    expect(page.get_by_text("cannot be a limit")).to_be_visible()
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_disabled()
    page.get_by_role("textbox", name="Horizontal axis from").fill("1900")
    expect(page.get_by_text("cannot be a limit")).to_be_hidden()
    image = Image.open(downloaded(page).path())
    assert (image.width, round(image.info["dpi"][0])) == (1890, 300)
    page.get_by_role("textbox", name="Title").fill("Mill Creek $5")
    page.get_by_text("SVG", exact=True).click()
    settle(page)
    written = downloaded(page).path().read_text(encoding="utf-8")
    assert "<!-- Mill Creek $5 -->" in written and "<!-- 1900 -->" in written
    close_form(page)
    page.set_viewport_size({"width": 1366, "height": 768})


def test_every_page_saves_a_figure(page, address):
    assert WORDS.keys() == PAGES.keys()
    visit(page, f"{address}/?example=simulated-region&dist=ll2&method=gm&l1=-0.5&l2=0.5&replicates=200&runs=200")
    expect_choices_to_be_followed_on_a_phone(page)
    for name, words in WORDS.items():
        if name != "data":
            go_to(page, PAGES[name].title)
        if name == "fit":  # only the parts are redrawn, and the picture must still be of the new pair
            slider(page, "Second order").press("ArrowRight")
            words = "(−0.5, 0.75)"
            expect(page.locator(".chart-key")).to_contain_text(words)
        open_form(page)
        file = downloaded(page)
        assert file.suggested_filename.endswith(".svg")
        assert words in file.path().read_text(encoding="utf-8"), name
        close_form(page)
