import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import freqcore as fc
from freqcore.series.units import conversions
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.support import FLOODS, ROOT, SHARED, annual_csv, codes, needs_shared

DAILY = next(iter(fc.read(ROOT / "freqcore/examples/usgs_09447000_daily.csv").values()))
FLOW_UNITS = list(conversions("cfs"))


def test_keywords_are_the_functions_arguments():
    lows = fc.sample(DAILY, series="minima", days=30, start_month=1)
    assert lows.values.to_dict() == fc.annual_minima(DAILY.values, 30, 1).to_dict()
    assert (lows.tail, lows.rate, lows.threshold, lows.unit) == ("lower", 1, None, "m3/s")
    peaks, plain = fc.sample(DAILY.values, series="peaks", threshold=2), fc.peaks_over_threshold(DAILY.values, 2)
    assert (peaks.values.tolist(), peaks.rate, peaks.threshold) == (plain.tolist(), plain.attrs["rate"], 2)


def test_the_results_of_the_series_functions_keep_their_meaning():
    assert fc.sample(fc.annual_minima(DAILY.values)).tail == "lower"
    events = fc.deficit_events(DAILY.values, 0.5)
    assert fc.sample(events["volume"]).rate == pytest.approx(events.attrs["rate"])
    assert fc.sample(fc.peaks_over_threshold(DAILY.values, 2)).threshold == 2
    assert "dropped_years" in codes(fc.sample(fc.annual_maxima(DAILY.values)).notes)


def test_a_records_notes_reach_its_sample():
    assert "negative_values" in codes(fc.sample(fc.read(annual_csv([*FLOODS, -3.5]))).notes)


@pytest.mark.parametrize(
    ("values", "choices", "cause"),
    [
        (DAILY, {"threshold": 2}, "threshold would have no effect on series maxima"),
        (DAILY, {"serie": "minima"}, "no choice called serie"),
        (DAILY, {"series": "floods"}, "must be one of"),
        (DAILY, {"series": "peaks", "threshold": 2, "exceeded": 3}, "Give one"),
        (DAILY, {"aside": [1066]}, "no such value: 1066"),
        (DAILY, {"station": "x"}, "result of read"),
        (FLOODS, {"series": "minima"}, "no effect"),
        ([1, np.nan, 3], {}, "missing or infinite"),
        ([], {}, "no values"),
    ],
)
def test_bad_choices(values, choices, cause):
    with pytest.raises(fc.FreqError, match=cause):
        fc.sample(values, **choices)


@pytest.mark.parametrize(
    ("step", "unit", "scale", "summed"),
    [
        ("D", "mm", 1, "mm"),
        ("h", "mm", 1, "mm"),
        ("h", "m3/s", 1 / 24, "m3/s·days"),
        ("D", "mm/day", 1, "mm"),
        ("h", "mm/h", 1, "mm"),
    ],
)
def test_totals_against_a_rolling_sum(step, unit, scale, summed):
    dates = pd.date_range("2001-01-01", "2003-12-31 23:00", freq=step)
    rain = pd.Series(np.random.default_rng(0).exponential(size=len(dates)), dates)
    found = fc.sample(fc.Record("A", rain, unit=unit, kind="continuous"), days=3, total=True, start_month=1)
    sums = rain.resample("D").sum().rolling(3, center=True).sum()
    assert found.values.tolist() == pytest.approx(scale * sums.groupby(sums.index.year).max())
    assert found.unit == summed


@given(
    st.integers(0, 99),
    st.sampled_from(FLOW_UNITS),
    st.sampled_from(FLOW_UNITS),
    st.sampled_from(["peaks", "deficits"]),
    st.integers(8, 22),
)
def test_the_unit_shown_does_not_change_the_sample(seed, own, shown, series, threshold):
    flow = pd.Series(np.random.default_rng(seed).integers(1, 30, 400) * 1.0, pd.date_range("2000", periods=400))
    record, factor = fc.Record("A", flow, unit=own, kind="continuous"), conversions(own)[shown]
    apart = {"separation_days": 0} if series == "peaks" else {}
    for first, second in (
        ({"threshold": threshold}, {"threshold": float(f"{threshold * factor:.10g}")}),
        ({"exceeded": 30},) * 2,
    ):
        plain = fc.sample(record, series=series, **first, **apart)
        converted = fc.sample(record, series=series, to_unit=shown, **second, **apart)
        assert converted.values.index.equals(plain.values.index)
        assert converted.values.tolist() == pytest.approx(plain.values * factor)


@needs_shared
def test_deficits_below_15_cfs_in_every_unit():
    analysis = Analysis.of_example()
    analysis.load(Source((("daily.txt", (SHARED / "files/usgs_rdb_daily/04215500.txt").read_bytes()),)))
    analysis.apply(
        Document.with_settings, series="deficits", threshold_rule="value", threshold=15, dist="wei2", method="lmom"
    )
    value = analysis.fit.return_level(100)
    for unit in [*FLOW_UNITS, ""]:
        analysis.change(to_unit=unit)
        assert len(analysis.sample.values) == 370
        assert analysis.fit.return_level(100) == pytest.approx(value * conversions("cfs").get(unit, 1))


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Rain mm", "Rain"),
        ("Rainfall (mm)", "Rainfall"),
        ("Rain in mm", "Rain"),
        ("Précipitation [mm]", "Précipitation"),
        ("max_rain_mm", "max rain"),
        ("Rain (mm) at the dam", "Rain at the dam"),
        ("Summer rain, mm", "Summer rain"),
    ],
)
def test_name_and_unit_are_held_apart(heading, name):
    data = fc.read(annual_csv(FLOODS, f"Year;{heading}").replace(b",", b";").replace(b"; mm", b", mm"))
    assert fc.sample(data).quantity == f"{name} (mm)"
    assert fc.sample(data, to_unit="in").quantity == f"{name} (in)"


def test_eventless_years_at_the_cut_are_counted():
    events = pd.Series(FLOODS[:8], pd.to_datetime([f"{y}-0{m}-01" for y in (1990, 1995, 1997, 1999) for m in (2, 7)]))
    record = fc.Record("A", events.rename_axis("date"), kind="events", observed_years=10)
    assert fc.sample(record, first_year=1992).rate == 6 / 8
    assert fc.sample(record, first_year=1992, last_year=1996, observed_years=10).rate == 2 / 5


@given(
    st.sampled_from(["maxima", "minima"]),
    st.sampled_from([1, 7, 30, 366]),
    st.sampled_from([{"start_month": 5}, {"season": (6, 9)}, {"season": (11, 2)}, {"total": True}]),
    st.integers(2002, 2004),
    st.integers(0, 2),
)
def test_a_year_has_the_same_value_whichever_years_are_chosen(series, days, period, first, more):
    flow = pd.Series(np.random.default_rng(first).gamma(2, size=3300), pd.date_range("2000", periods=3300))
    every = fc.sample(flow, series=series, days=days, **period)
    some = fc.sample(flow, series=series, days=days, first_year=first, last_year=first + more, **period)
    assert some.values.to_dict() == every.values.loc[first : first + more].to_dict()
    assert "dropped_years" not in codes(some.notes)


def test_a_drought_across_the_start_of_the_first_year_keeps_its_depth():
    flow = pd.Series(10.0, pd.date_range("2000", "2005"))
    flow["2002-03-29":"2002-04-04"] = 1
    assert fc.sample(flow, series="minima", first_year=2003).values[2003] == 1
