"""Links, reports and saved analyses, and users' text on every page."""

from playwright.sync_api import expect

from freqlab.ui.site import PAGES
from tests.browser.driving import cell, choose, go_to, settle, slider, upload, visit
from tests.support import FLOODS, HOSTILE_NAMES, annual_csv, named_stations


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value


def test_the_address_follows_the_view_and_opens_it_again(page, address):
    visit(page, f"{address}/fit?example=fish-maxima&dist=ll2&method=gm&l1=77")
    expect(page.get_by_test_id("stAlert").first).to_contain_text("l1 = “77” was not used")
    slider(page, "Second order").press("ArrowLeft")
    page.wait_for_url("**l2=0.25*")
    go_to(page, "Report")
    visit(page, page.url)
    expect(page.locator(".st-key-heading")).to_contain_text("maxima · Log-logistic · Generalized moments (−0.5, 0.25)")


def test_save_open_and_refuse(page, address):
    visit(page, address)
    upload(page, "creek.csv", annual_csv(FLOODS))
    go_to(page, "Report")
    limit = cell(page, "Design values", "100", 3).inner_text()
    content = download(page, "Save the analysis").path().read_bytes()

    page.get_by_role("button", name="Forget my data").click()
    settle(page)
    upload(page, "cut.json", content[:-40])
    expect(page.get_by_test_id("stAlert").first).to_contain_text("The open analysis is unchanged")
    expect(cell(page, "Design values", "100", 1)).to_have_text("3,012")
    upload(page, "creek.json", content)
    expect(cell(page, "Design values", "100", 3)).to_have_text(limit)


def test_station_names_stay_text_on_every_page_and_in_an_offline_report(page, address, tmp_path):
    visit(page, address)
    upload(page, "stations.csv", named_stations())
    for name in reversed(HOSTILE_NAMES):
        choose(page, "Station or column", name)
        assert name in page.locator(".st-key-heading").inner_text().replace("\u2060", "")
    for title, *_ in PAGES.values():
        go_to(page, title)
        assert name in page.locator(".st-key-heading").inner_text().replace("\u2060", "")
    go_to(page, "Report")
    download(page, "HTML report").save_as(tmp_path / "report.html")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    page.set_viewport_size({"width": 360, "height": 640})
    expect(page.locator("figure img")).to_have_count(4)  # the curve, the record, the Q-Q plot and the blend
    page.wait_for_function("[...document.images].every((image) => image.complete && image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("h1")).to_have_text(name)
    assert page.title().startswith(name)
    assert [url for url in requests if url.startswith("http")] == []
