"""Windows of several days inside a season, and totals on the chart of the record."""

import base64

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import sample_of
from freqcore.series.selection import prepared
from freqlab.figures.record import record_figure
from freqlab.state import address
from freqlab.state.analysis import Analysis
from tests.support import SHARED

CREEK = SHARED / "files/usgs_rdb_daily/04215500.txt"
DAYS = pd.date_range("2002-01-01", "2006-12-31")
FLOW = pd.Series(np.random.default_rng(0).lognormal(3, 0.4, len(DAYS)), DAYS)


def by_plain_loop(flow, days, first, last, pick):
    found = {}
    for year in range(2002, 2008):
        start = pd.Timestamp(year - (first > last), first, 1)
        season = flow.reindex(pd.date_range(start, pd.Timestamp(year, last, 1) + pd.offsets.MonthEnd())).to_numpy()
        means = [season[day : day + days].mean() for day in range(len(season) - days + 1)]
        known = [mean for mean in means if not np.isnan(mean)]
        if len(known) >= 0.9 * len(means) - 1e-9:
            found[year] = pick(known)
    return found


@settings(max_examples=30, deadline=None)
@given(st.integers(1, 28), st.integers(1, 12), st.integers(1, 12), st.sets(st.integers(0, 1000), max_size=4))
def test_windows_inside_a_season_match_a_plain_loop(days, first, last, gaps):
    flow = FLOW.drop(DAYS[sorted(gaps)])
    for take, pick in ((fc.annual_minima, min), (fc.annual_maxima, max)):
        found = take(flow, days=days, season=(first, last), window="inside")
        assert found.to_dict() == pytest.approx(by_plain_loop(flow, days, first, last, pick))


@pytest.mark.skipif(not CREEK.exists(), reason="the agencies' files are not beside this checkout")
@pytest.mark.parametrize(("window", "low", "words"), [(None, 46.8, "centred"), ("inside", 67.6, "wholly inside")])
def test_the_winter_low_flow_of_cazenovia_creek(window, low, words):
    sample = fc.sample(fc.read(CREEK), series="minima", days=30, season=(11, 4), window=window)
    assert fc.fit(sample, "lp3", "lmom").return_level(5) == pytest.approx(low, abs=0.05)
    assert words in next(note for note in sample.notes if note.code == "window")


def test_a_window_must_be_known_and_fit_the_season():
    with pytest.raises(fc.FreqError, match="29 days do not fit inside a season of 28"):
        fc.annual_minima(FLOW, 29, season=(2, 2), window="inside")
    with pytest.raises(fc.FreqError, match="centred"):
        fc.sample(FLOW, days=3, window="middle")


def test_choosing_a_season_suggests_windows_inside_but_a_link_keeps_its_own():
    analysis = Analysis.of_example("usgs-daily")
    analysis.change(series="minima")
    analysis.change(season_first=11)
    assert analysis.settings.recipe.window == "inside"
    query = address.query_of(analysis.document)
    assert address.analysis_at(query)[0].settings.recipe.window == "inside"
    del query["window"]
    older, _ = address.analysis_at(query)
    older.change(season_first=12)
    assert older.settings.recipe.window == "centred"
    analysis.change(season_first=0)
    assert analysis.settings.window == "centred"


@pytest.mark.parametrize(
    ("heading", "step", "days", "unit", "title"),
    [
        ("Flow (cfs)", "D", 7, "m³/s", "Flow, 7-day total (m³/s·days)"),
        ("Rain (mm)", "D", 3, "in", "Rain, 3-day total (in)"),
        ("Rain (mm)", "D", 1, "", "Rain (mm)"),
        ("Rain (mm)", "6h", 1, "", "Rain, 1-day total (mm)"),
    ],
)
def test_totals_lie_on_the_line_and_the_axis_of_the_chart(heading, step, days, unit, title):
    values = FLOW.set_axis(pd.date_range("2002-01-01", periods=len(FLOW), freq=step))
    record = next(iter(fc.read(values.rename(heading).rename_axis("Date").to_csv().encode()).values()))
    recipe = Recipe(days=days, total=True, to_unit=unit, start_month=1)
    sample = sample_of(record, recipe)
    chart = record_figure(prepared(record, recipe), sample, log=False).to_dict()
    low, high = chart["layout"]["yaxis"]["range"]
    assert chart["layout"]["yaxis"]["title"]["text"] == title
    assert sample.values.between(low, high).all()
    assert np.nanmax(np.frombuffer(base64.b64decode(chart["data"][0]["y"]["bdata"]))) == pytest.approx(
        sample.values.max()
    )
