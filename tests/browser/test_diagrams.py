"""The ratio diagrams as they are drawn, and from them to a region."""

import json
from itertools import combinations

import pandas as pd
import pytest
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from freqcore.examples import EXAMPLES
from tests.browser.driving import go_to, settle, upload, visit
from tests.pages.driving import open_page
from tests.support import SHARED

NEBRASKA = SHARED / "files/usgs_csv/Nebraska_1960_2020.csv"
WIDE = 1040  # pixels, at which the curves are named in the margin
LABELS = """async ([figure, width]) => {
    const chart = await Plotly.newPlot('chart', figure.data, {...figure.layout, width, template: {}});
    const labels = [...chart.querySelectorAll('.annotation-text, .textpoint text, .legendtext, .xtitle, .ytitle')];
    const box = (element) => element.getBoundingClientRect().toJSON();
    const named = labels.filter(each => each.textContent).map(each => [each.textContent, box(each)]);
    return [box(chart.querySelector('svg')), named];
}"""


def overlap(a, b):
    return a["left"] < b["right"] and b["left"] < a["right"] and a["top"] < b["bottom"] and b["top"] < a["bottom"]


def test_no_two_labels_overlap_and_none_is_cut_in_a_wide_diagram_of_any_example(page):
    page.set_content('<div id="chart"></div>')
    page.add_script_tag(content=get_plotlyjs())
    sources = [*({"example": code} for code in EXAMPLES), {"network": "massachusetts"}]
    sources += [{"content": NEBRASKA.read_bytes()}] if NEBRASKA.exists() else []
    views = [{}, *({"counterpart": True, "diagram": diagram} for diagram in ("kurtosis", "cv", "lq", "tl"))]
    for source in sources:
        app = open_page("diagrams", **source)
        for view in views:
            app.session_state["analysis"].change(**view)
            for chart in app.run().get("plotly_chart"):
                frame, labels = page.evaluate(LABELS, [json.loads(chart.proto.spec), WIDE])
                assert len(labels) >= 4
                assert [(a, b) for (a, one), (b, other) in combinations(labels, 2) if overlap(one, other)] == []
                assert [
                    text for text, box in labels if box["right"] > frame["right"] or box["top"] < frame["top"]
                ] == [], (list(source), view)


def test_a_click_chooses_a_station_and_a_lasso_forms_a_region(page, address):
    visit(page, f"{address}/diagrams?example=nebraska-region")
    stations = page.locator(".scatterlayer .trace:has(.point:nth-child(20)) .point")
    stations.nth(5).hover(force=True)
    page.wait_for_timeout(300)
    stations.nth(5).click(force=True)
    expect(page.get_by_role("combobox", name="Station", exact=True)).to_have_value("06799350")
    settle(page)

    page.get_by_text("Lasso a region").click()
    settle(page)
    area = page.locator(".nsewdrag").bounding_box()
    left, right, top, bottom = (
        area["x"] + 5,
        area["x"] + 0.65 * area["width"],
        area["y"] + 5,
        area["y"] + area["height"] - 5,
    )
    inside = sum(left < box["x"] + box["width"] / 2 < right for box in (each.bounding_box() for each in stations.all()))
    page.mouse.move(left, top)
    page.mouse.down()
    for corner in ((right, top), (right, bottom), (left, bottom), (left, top + 9)):
        page.mouse.move(*corner, steps=3)
    page.mouse.up()
    page.get_by_role("button", name=f"Pool these {inside} stations").click()
    expect(page.get_by_text(f"{inside} of 20 stations are in the region")).to_be_visible()
    expect(page.get_by_text("H looks better than it is")).to_be_visible()


@pytest.mark.skipif(not NEBRASKA.exists(), reason="the agencies' files are not beside this checkout")
def test_a_network_from_upload_to_regional_table(page, address):
    visit(page, address)
    upload(page, NEBRASKA.name, NEBRASKA.read_bytes())
    go_to(page, "Region")
    expect(page.get_by_text("definitely heterogeneous")).to_be_visible()
    with page.expect_download() as download:
        page.locator(".st-key-csv-every-station").get_by_role("button").click()
    table = pd.read_csv(download.value.path())
    assert len(table) == 243
    assert table["Notes"][table["T = 100"].isna()].str.startswith("Not fitted.").all()
