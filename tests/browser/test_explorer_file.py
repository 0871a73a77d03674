"""The explorer file, opened from the disk with the network off."""

import numpy as np
import pytest
from playwright.sync_api import expect

import freqcore as fc
from freqcore.wording import figure
from freqlab.report import every_pair
from freqlab.report.contents import Report
from freqlab.report.explorer import explorer_file
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.browser.driving import cell, slider, thumb_at
from tests.support import FLOODS

NAME = "</script><img src=x onerror=alert(1)> " + "Creek" * 12
REPLICATES = 200


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    rows = [f"Year,{NAME}", *(f"{1950 + year},{value}" for year, value in enumerate(FLOODS))]
    analysis = Analysis.of_example()
    analysis.load(Source((("creek.csv", "\n".join(rows).encode()),)))
    analysis.apply(Document.with_settings, dist="ll2", method="gm", l1=-0.5, l2=0.5, replicates=REPLICATES, log=False)
    path = tmp_path_factory.mktemp("explorer") / "station.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(every_pair, "_STRIDES", (20,))  # few pairs, for speed
        path.write_bytes(explorer_file(Report.of(analysis), seconds=120).content)
    return path


@pytest.fixture
def phone(browser, file):
    context = browser.new_context(viewport={"width": 360, "height": 640}, offline=True)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))
    page.goto(file.as_uri())
    yield page
    context.close()
    assert not faults


def fitted(*orders):
    return fc.fit(FLOODS, "ll2", "gm", orders=orders)


def heights(page, selector):
    return np.array([float(point.split(",")[1]) for point in page.locator(selector).get_attribute("points").split()])


def test_a_drag_finds_freqcores_value_and_band(phone):
    phone.mouse.move(*thumb_at(phone, "Second order", 0.5))
    phone.mouse.down()
    phone.mouse.move(*thumb_at(phone, "Second order", 1), steps=4)
    band = fitted(-0.5, 1).band(100, replicates=REPLICATES)
    for column, value in enumerate((band.estimate, band.lower, band.upper), 1):
        expect(cell(phone, "Design values", "100", column)).to_have_text(figure(value))
    phone.mouse.up()
    expect(phone.get_by_role("status")).to_contain_text(figure(band.estimate))
    expect(phone.locator("#curve-key")).to_contain_text("90% calibrated band at (−0.5, 1)")

    # The observations give the scale of the axis, and the curve ends at 100 years.
    points = phone.locator("#curve circle").evaluate_all("all => all.map(each => each.cy.baseVal.value)")
    scale = np.polyfit(points, np.sort(FLOODS), 1)
    curve, outline = heights(phone, "#curve polyline"), heights(phone, "#curve polygon")
    drawn = np.polyval(scale, [curve[-1], outline[curve.size - 1], outline[curve.size]])
    assert drawn == pytest.approx([band.estimate, band.lower, band.upper], rel=1e-4)


def test_a_phone_shows_the_sliders_with_each_chart_and_names_as_text(phone):
    expect(phone.get_by_role("heading", level=1)).to_contain_text("</script><img src=x")
    expect(phone.locator("img")).to_have_count(0)
    expect(phone.get_by_text("holds the station's data")).to_be_visible()
    for chart in ("#curve", "#weights", "#map"):
        phone.locator(chart).evaluate("chart => chart.scrollIntoView({block: 'end'})")
        controls, plot = (phone.locator(each).bounding_box() for each in ("#controls", f"{chart} .frame"))
        assert controls["y"] >= 0 and controls["y"] + controls["height"] <= plot["y"] <= 640 - plot["height"]
        assert plot["width"] > 240
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_pair_with_no_fit_or_a_poor_one_does_not_look_safe(phone):
    slider(phone, "First order").fill("0.5")
    expect(phone.get_by_role("status")).to_contain_text("No fit at this pair")
    expect(phone.locator("#said")).to_contain_text("orders are equal")
    expect(phone.locator("#curve polyline, #curve polygon, #weights polyline")).to_have_count(0)
    expect(cell(phone, "Design values", "100", 1)).to_have_text("–")

    lowest = float(slider(phone, "First order").get_attribute("min"))
    slider(phone, "First order").press("Home")
    slider(phone, "Second order").press("Home")
    slider(phone, "Second order").press("ArrowRight")
    verdict = fitted(lowest, lowest / 2).verdict
    assert verdict.level != "good"
    expect(phone.get_by_role("status")).to_contain_text(f"Verdict: {verdict.level}")
    expect(phone.locator("#said")).to_contain_text(verdict.reasons[0])


def test_the_map_and_the_named_pairs_move_the_sliders(phone):
    phone.get_by_label("Named pairs").select_option("GM(-0.65, 0.15)")
    expect(cell(phone, "Design values", "100", 1)).to_have_text(figure(fitted(-0.65, 0.15).return_level(100)))
    phone.get_by_label("Colour the map by").select_option("Design value")
    phone.locator("#map").evaluate("chart => chart.scrollIntoView({block: 'end'})")
    box = phone.locator("#map .frame").bounding_box()
    phone.mouse.click(box["x"] + 3, box["y"] + 3)
    for label, end in (("First order", "min"), ("Second order", "max")):
        expect(slider(phone, label)).to_have_value(slider(phone, label).get_attribute(end))
