"""Figures in a notebook, and the view that a frequency curve opens with."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import freqcore as fc
import freqlab
from freqlab.figures.record import duration_figure, record_figure
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source
from tests.pages.driving import open_page
from tests.support import FLOODS, ROOT

YEARLY = pd.Series(FLOODS, pd.RangeIndex(1950, 1950 + FLOODS.size, name="year"))
DAILY = ROOT / "freqcore/examples/usgs_09447000_daily.csv"


def region():
    return fc.regional({name: FLOODS[start::2] for start, name in enumerate("ABC")}, 100)


def history():
    floods = [(1900, 4000, 4000), *((year, x, x) for year, x in YEARLY.items())]
    return fc.Chronology(floods, [(1880, 1949, 3000, None), (1950, 1994, 0, None)])


def trace(figure, words):
    return next(each for each in figure.data if words in each.name)


FITS = {
    "bare": lambda: fc.fit(FLOODS, "gum"),
    "events": lambda: fc.fit(FLOODS, "gum", rate=3),
    "low": lambda: fc.fit(FLOODS, "ln2", tail="lower"),
    "history": lambda: fc.fit(history(), "gum", "ml"),
    "bulletin": lambda: fc.fit(history(), "lp3", "ema"),
    "a year": lambda: fc.fit_trend(YEARLY, "gum", replicates=19).at(1990),
    "pooled": lambda: region().at("A"),
    "growth": lambda: region().at(None),
}


@pytest.mark.parametrize("kind", FITS)
def test_a_fit_of_any_kind_gives_its_curve_and_band(kind):
    fit = FITS[kind]()
    figure = freqlab.plot(fit, T=1000)
    curve = next(each for each in figure.data if each.line.width == 2.6)
    band, (low, high) = fit.band(1000), figure.layout.yaxis.range
    assert type(figure) is go.Figure
    assert (curve.customdata[-1], curve.y[-1]) == pytest.approx((1000, band.estimate))
    assert figure.data[0].y[len(curve.y) - 1 :][:2] == pytest.approx([band.lower, band.upper])
    scaled = np.log10 if kind == "low" else float
    assert (figure.layout.yaxis.type == "log") == (kind == "low")
    assert low < scaled(band.lower) and scaled(band.upper) < high


def test_it_is_the_figure_of_the_page():
    app = open_page("fit", example="fish-maxima")
    shown = json.loads(app.get("plotly_chart")[0].proto.spec)
    own = json.loads(freqlab.plot(app.session_state["analysis"].fit).to_json())
    assert [(each["name"], each["y"]) for each in own["data"]] == [(each["name"], each["y"]) for each in shown["data"]]
    assert own["layout"]["yaxis"]["range"] == shown["layout"]["yaxis"]["range"]
    assert own["layout"]["yaxis"]["range"][1] > 1074  # the upper limit of the 100-year flood


def test_a_sample_a_region_and_a_trend():
    assert freqlab.plot(fc.sample(YEARLY)).data[0].y.tolist() == FLOODS.tolist()
    pooled = region()
    assert trace(freqlab.plot(pooled), "Pooled").y[-1] == pytest.approx(pooled.growth("gev").quantile(0.99))
    station = freqlab.plot(pooled, station="B", dist="glo")
    assert trace(station, "Pooled").y[-1] == pytest.approx(pooled.at("B", "glo").return_level(100))
    trend = fc.fit_trend(YEARLY, "gum", replicates=19)
    assert trace(freqlab.plot(trend, T=50), "T = 50").y[3] == pytest.approx(trend.at(1953).return_level(50))
    undated = freqlab.plot(fc.fit_trend(FLOODS, "gum", covariate=np.sqrt(np.arange(FLOODS.size)), replicates=19))
    assert undated.layout.xaxis.title.text == "Row"


def test_a_changed_figure_is_saved_with_its_changes(tmp_path):
    figure = freqlab.plot(fc.fit(FLOODS, "gum")).update_layout(title="Mill Creek")
    figure.add_hline(y=1500, annotation_text="Crest").add_scatter(x=[1, 2], y=[900, 950], name="Rating")
    figure.write_html(tmp_path / "curve.html", include_plotlyjs=False)
    freqlab.save(figure, tmp_path / "curve.SVG", x_limits=(2, 1000))
    written = (tmp_path / "curve.SVG").read_text(encoding="utf-8")
    assert all(f"<!-- {words} -->" in written for words in ("Mill Creek", "Crest", "Rating", "1,000"))
    freqlab.save(freqlab.plot(fc.sample(fc.read(DAILY), series="peaks", threshold=2)), tmp_path / "peaks.svg")
    assert "<!-- 2004 -->" in (tmp_path / "peaks.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: freqlab.plot([1, 2]),
            "no figure of a list. Give a Fit, a Sample, a Region, a Trend or a DurationCurves",
        ),
        (lambda: freqlab.plot(fc.sample(YEARLY), T=5), "no option T. It takes: log"),
        (lambda: freqlab.plot(fc.fit(FLOODS, "gum"), T=1), "above 1"),
        (lambda: freqlab.plot(region(), station="Z"), "no station"),
        (lambda: freqlab.save(fc.sample(YEARLY), "x.png"), "Plot the result first"),
        (lambda: freqlab.save(go.Figure(), "x.jpg"), "PNG or SVG"),
    ],
)
def test_anything_else_is_refused(call, words):
    with pytest.raises(fc.FreqError, match=words):
        call()


def test_a_band_too_wide_to_show_says_so():
    figure = freqlab.plot(fc.fit([3, 4, 4.5, 5, 7, 9, 60], "gev"), level=0.99)
    assert "off the chart at T = 100; a log axis shows more" in figure.data[0].name
    assert figure.layout.yaxis.range[1] < 1000


def loaded(heading, values):
    analysis = Analysis.of_example()
    rows = [f"Year,{heading}", *(f"{1950 + year},{value}" for year, value in enumerate(values))]
    analysis.load(Source((("record.csv", "\n".join(rows).encode()),)))
    return analysis


def test_low_flows_open_on_a_log_axis_and_floods_keep_theirs():
    analysis = Analysis.of_example()
    analysis.load(Source((("daily.csv", DAILY.read_bytes()),)))
    seen = []
    for chosen in ({"series": "minima"}, {"series": "maxima"}, {"series": "minima", "log": False}, {"seed": 7}):
        analysis.change(**chosen)
        seen.append(analysis.settings.log)
    assert seen == [True, False, False, False]
    assert not saved.restore(saved.save(analysis))[0].settings.log


def test_the_lower_tail_suggests_a_log_axis_only_where_zero_means_none():
    assert loaded("Minimum flow (m3/s)", FLOODS[:12]).settings.log
    assert not loaded("Minimum stage (m)", FLOODS[:12]).settings.log
    analysis = loaded("Flow (m3/s)", FLOODS[:12])
    assert not analysis.settings.log
    analysis.change(tail="lower")
    assert analysis.settings.log


def test_zeros_that_a_log_axis_hides_are_counted():
    analysis = loaded("Minimum flow (m3/s)", [0, 0, *FLOODS[:20]])
    sample, words = analysis.sample, "2 at or below 0 are off the log axis"
    assert words in trace(freqlab.plot(analysis.fit), "Observed").name
    assert words in freqlab.plot(sample).data[0].name
    for figure in (record_figure(analysis.record, sample, True), duration_figure(sample, True)):
        first = figure.parts()[0][0]
        assert words in first["name"] and first["showlegend"]
