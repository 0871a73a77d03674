"""A choice made for one station, series, column or unit must not change the answer for another."""

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore import cli
from freqcore.answers.stations import station_table
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.changes import shown_threshold, start_station_at
from freqlab.state.opening import AS_IN_BULLETIN
from freqlab.state.source import Source
from freqlab.state.stations import station_requests, stations_of
from freqlab.state.trend import covariate_names
from tests.pages.driving import outlook_of
from tests.support import codes

YEARS = range(1950, 1990)
DRAWS = np.random.default_rng(5)
PEAKS = {site: DRAWS.gumbel(3000, 800, 40).round() for site in ("01234500", "01234600", "01234700")}
STAGES = {site: DRAWS.uniform(5, 15, 40).round(2) for site in list(PEAKS)[:2]}
DAYS = pd.date_range("1990-01-01", "2009-12-31")
DAILY = pd.Series(DRAWS.lognormal(3, 0.8, len(DAYS)).round(2), DAYS)


def usgs_peaks():
    rows = ["agency_cd,site_no,peak_dt,peak_va,peak_cd,gage_ht", "USGS,01234500,1900-05-01,9000,7,"]
    for site, peaks in PEAKS.items():
        for year, peak, stage in zip(YEARS, peaks, STAGES.get(site, [""] * 40), strict=True):
            rows.append(f"USGS,{site.lstrip('0')},{year}-05-01,{peak:.0f},,{stage}")
    return "\n".join(rows).replace("USGS,0", "USGS,").encode()


def daily(heading, scale=1.0):
    return (DAILY * scale).rename(heading).rename_axis("Date").to_csv().encode()


def loaded(*contents, **settings):
    analysis = Analysis.of_example()
    analysis.load(Source(tuple((f"river{number}.csv", content) for number, content in enumerate(contents))))
    analysis.change(**settings)
    return analysis


def test_a_covariate_is_the_chosen_stations_own(tmp_path, capsys):
    analysis = loaded(usgs_peaks(), station="01234600", follows="column")
    assert covariate_names(analysis.document)[0] == "gage_ht"
    trend = outlook_of(analysis).change.trend
    assert trend.covariate.tolist() == STAGES["01234600"].tolist()
    (tmp_path / "peaks.csv").write_bytes(usgs_peaks())
    cli.main(["trend", str(tmp_path / "peaks.csv"), "--station", "01234600", "--covariate", "gage_ht", "--json"])
    assert f"{trend.log_likelihood:.6f}"[:-2] in capsys.readouterr().out
    analysis.change(station="01234700", follows="column")
    with pytest.raises(fc.FreqError, match='no "gage_ht" for station 01234700'):
        outlook_of(analysis)


def test_a_covariate_is_the_chosen_files_own():
    tables = [pd.DataFrame({"Year": YEARS, "Flow": PEAKS[site], "Index": z}) for site, z in STAGES.items()]
    analysis = loaded(*(table.to_csv(index=False).encode() for table in tables))
    analysis.change(station="river1: Flow", follows="column")
    assert outlook_of(analysis).change.trend.covariate.tolist() == STAGES["01234600"].tolist()


def test_a_covariate_with_gaps_keeps_to_the_years_of_its_floods():
    # Only the whole record shows that these are water years.
    dates = pd.DatetimeIndex([f"{year - 1}-11-20" if year > 1960 else f"{year}-03-10" for year in YEARS])
    flows, stages = pd.Series(PEAKS["01234500"], dates), pd.Series(STAGES["01234500"], dates)[11:]
    trend = fc.fit_trend(flows, "gum", stages)
    assert (trend.sample.values.tolist(), trend.covariate.tolist()) == (flows[11:].tolist(), stages.tolist())
    assert "year_start" in codes(trend.sample.notes)


def test_a_historic_flood_can_be_made_ordinary_and_set_aside():
    analysis = loaded(usgs_peaks(), **AS_IN_BULLETIN, low_outliers="none")
    assert analysis.document.answer.chronology.historic == (1900,)
    for choice, values in (("restored", [9000, *PEAKS["01234500"]]), ("aside", PEAKS["01234500"])):
        analysis.change(**{choice: ("1900-05-01",)})
        assert analysis.fit.return_level(100) == pytest.approx(fc.fit(values, "lp3", "mom").return_level(100))
        assert not analysis.document.answer.has_history


def test_an_assumed_period_is_warned_of_in_the_unit_shown_until_it_is_replaced():
    analysis = loaded(usgs_peaks(), **AS_IN_BULLETIN, to_unit="m³/s")
    assert "every flood of 254.9 m³/s" in " ".join(map(str, analysis.document.answer.chronology.notes))
    analysis.change(thresholds=[(1950, 1989, 0, None), (1900, 1949, 9000, None), (1880, 1949, 8000, None)])
    assert {"assumed_threshold", "history_unit"} & set(codes(analysis.document.answer.chronology.notes)) == {
        "history_unit"
    }


def test_history_that_the_chosen_years_cut_off_is_named():
    analysis = loaded(usgs_peaks(), **AS_IN_BULLETIN, first_year=1890)
    assert "history_cut" not in codes(analysis.fit.notes)
    analysis.change(first_year=1940)
    assert "leave out the historic floods of 1900." in " ".join(map(str, analysis.fit.notes))
    analysis.change(floods=[(1920, 9000, 9000)], thresholds=[(1880, 1949, 8000, None)])
    assert "of 1920 and some or all of the historic periods (1880 to 1949)" in " ".join(map(str, analysis.fit.notes))


@pytest.mark.parametrize(
    ("content", "name"), [(usgs_peaks(), "1975-05-01"), (daily("Flow"), "1995")], ids=["peaks", "days"]
)
def test_a_large_value_set_aside_does_not_pass_for_a_quiet_year(content, name):
    year, analysis = int(name[:4]), loaded(content, **AS_IN_BULLETIN, aside=(name,))
    value = analysis.sample.set_aside[name]
    for threshold, warned in ((0.9 * value, True), (1.1 * value, False), (0, False)):
        analysis.change(thresholds=[(year, year, threshold, None)])
        assert ("not_quiet" in codes(analysis.document.answer.chronology.notes)) == warned


def test_the_table_of_stations_has_each_as_the_fit_page_would():
    analysis = loaded(usgs_peaks(), dist="gev", method="ml")
    table = station_table(station_requests(analysis.document, "loaded"), analysis.record.unit)
    assert table["n"].tolist() == [90, 40, 40]
    assert table["T = 100"][0] == pytest.approx(fc.fit(fc.chronology(analysis.record), "gev").return_level(100))
    analysis.change(method="lmom")
    table = station_table(station_requests(analysis.document, "loaded"), analysis.record.unit)
    assert table["Notes"].str.contains("cannot use the historic floods").tolist() == [True, False, False]


def test_one_stations_history_is_not_given_to_all(tmp_path, capsys):
    (tmp_path / "peaks.csv").write_bytes(usgs_peaks())
    every = ["fit", str(tmp_path / "peaks.csv"), "--all"]
    assert cli.main([*every, "--method", "ml", "--historic", "1920", "9000", "9000"]) == 1
    assert "describe one station" in capsys.readouterr().err
    assert cli.main([*every, "--station", "01234600"]) == 0
    assert "--station has no effect" in capsys.readouterr().out


def test_historic_flows_stay_with_their_column_and_the_station_stays_chosen():
    analysis = loaded(usgs_peaks())
    analysis.change(station="01234600")
    analysis.change(floods=[(1920, 7000, 8000)])
    typed, files = analysis.settings.floods, analysis.source.files
    analysis.load(Source(files, {"missing": ("-1",)}))
    assert analysis.settings.floods == typed
    analysis.load(Source(files, {"value_column": "gage_ht"}))
    assert analysis.sample.values.tolist() == STAGES["01234600"].tolist() and not analysis.document.answer.has_history
    analysis.load(Source(files))
    assert (analysis.record.name, analysis.settings.floods) == ("01234600", typed)


def test_a_year_is_set_aside_for_one_series_only():
    analysis = loaded(daily("Flow (cfs)"), aside=("1996",))
    analysis.change(series="minima")
    assert 1996 in analysis.sample.values.index
    analysis.change(series="maxima")
    assert list(analysis.sample.set_aside) == ["1996"]


def test_the_years_after_a_break_are_one_stations():
    analysis = loaded(usgs_peaks())
    analysis.apply(start_station_at, 1970)
    analysis.change(station="01234600")
    analysis = saved.restore(saved.save(analysis))[0]
    assert [len(each.values) for each in stations_of(analysis.document, "loaded").network.samples.values()] == [
        20,
        40,
        40,
    ]
    analysis.change(station="01234500")
    analysis.change(first_year=1960)
    assert len(analysis.sample.values) == 30


def test_one_threshold_is_one_flow_at_stations_in_other_units():
    analysis = loaded(daily("Flow (cfs)"), daily("Flow (m3/s)", 0.3048**3))
    analysis.change(series="peaks", threshold_rule="value", threshold="100.005")
    one, other = stations_of(analysis.document, "loaded").network.samples.values()
    assert other.values.tolist() == pytest.approx(one.values.tolist())
    analysis.change(station="river1")
    assert (len(analysis.sample.values), shown_threshold(analysis.document)) == (len(one.values), "2.83183")


def test_a_threshold_is_shown_in_a_scaled_unit():
    analysis = loaded(daily("Rain (0.1 mm)", 10), series="peaks", threshold_rule="value", threshold="90")
    count = len(analysis.sample.values)
    analysis.change(to_unit="")
    assert (shown_threshold(analysis.document), analysis.sample.threshold) == ("900", pytest.approx(900))
    analysis.change(to_unit="cm")
    assert (shown_threshold(analysis.document), len(analysis.sample.values)) == ("9", count)


EVENTS = DAILY[DAILY > 150].rename("Peak (cfs)").rename_axis("Date").to_csv().encode()


@pytest.mark.parametrize(
    ("content", "settings"), [(EVENTS, {"first_year": 1995}), (usgs_peaks(), AS_IN_BULLETIN)], ids=["events", "17C"]
)
def test_the_script_runs_and_agrees(content, settings):
    analysis, scope = loaded(content, predictive=True, **settings), {}
    exec(script(Report.of(analysis)), scope)
    assert scope["fit"].return_level(100) == pytest.approx(analysis.fit.return_level(100))


def test_a_predictive_low_among_dry_years_is_exactly_zero():
    lows = [0.0] * 12 + list(range(1, 19))
    assert fc.fit(lows, "wei2", tail="lower").predictive_level([10, 25]).tolist() == [0, 0]


def test_a_threshold_for_floods_is_not_taken_for_droughts():
    analysis = loaded(daily("Flow (cfs)"), series="peaks", threshold_rule="value", threshold="100")
    for series in ("maxima", "peaks"):
        analysis.change(series=series)
    assert analysis.sample.threshold == 100
    for series in ("minima", "deficits"):
        analysis.change(series=series)
    assert analysis.sample.threshold == pytest.approx(DAILY.quantile(0.1))
    assert analysis.model == loaded(daily("Flow (cfs)"), series="deficits").model


def test_a_value_asked_about_stays_with_its_station_series_and_unit():
    analysis = loaded(daily("Flow (cfs)"), daily("Flow (cfs)", 2), magnitude="100")
    first, second = analysis.source.dataset
    for away, back in (({"station": second}, {"station": first}), ({"series": "deficits"}, {"series": "maxima"})):
        analysis.change(**away)
        assert analysis.settings.magnitude is None
        analysis.change(**back)
        assert analysis.settings.magnitude == 100
    analysis.change(to_unit="m³/s")
    assert analysis.settings.magnitude is None


def test_each_series_has_its_own_return_period():
    analysis = loaded(daily("Flow (cfs)"), series="minima")
    assert analysis.settings.T == 10
    analysis.change(series="maxima")
    assert analysis.settings.T == 100
    analysis.change(T=200.0)
    analysis.change(series="minima")
    assert (analysis.settings.T, analysis.settings.table_periods[-1]) == (10, 100)
    analysis.change(series="maxima")
    assert (analysis.settings.T, analysis.settings.table_periods[-1]) == (200, 200)
