"""Where seasons, durations, borrowing and the report meet."""

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.examples import load_example
from freqcore.wording import amount
from freqlab import launcher
from freqlab.report.compilation import pages_of
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.script import script
from freqlab.state.analysis import Analysis
from freqlab.state.durations import one_duration
from freqlab.state.pins import other_pins, with_pin
from freqlab.state.source import Source
from tests.pages.driving import charts, open_page, said

DAILY = load_example("usgs-daily")
SPLIT = {"combined": True, "split_first": 6, "split_last": 10}


def river(**settings):
    analysis = Analysis.of_example("usgs-daily")
    analysis.change(series="maxima", dist="gum", method="lmom", replicates=200, durations="1 d, 60 d")
    analysis.change(**settings)
    return analysis


def words_of(analysis):
    return html_report(Report.of(analysis)).decode()


def test_the_durations_of_one_season_name_it_whichever_series_leads():
    analysis = river(season_first=6, season_last=10, report_durations=True)
    analysis.change(series="peaks")
    app, words = open_page("durations", analysis=analysis), words_of(analysis)
    assert "For June to October, the 100-year volume is" in said(app.markdown)
    assert "Mean flow, June to October" in charts(app)
    assert words.count("For June to October, the 100-year volume is") == 2 and "in June to October only" in words


@pytest.mark.parametrize(
    ("flags", "month"),
    [([], 1), (["--series", "peaks"], 1), (["--start-month", "7"], 7)],
    ids=["usual", "peaks", "own"],
)
def test_the_report_command_starts_the_years_of_rain_where_the_page_does(tmp_path, flags, month):
    days = pd.date_range("2000-01-01", "2011-12-31", name="Date")
    rain = pd.Series(np.random.default_rng(2).gamma(0.3, 12, days.size).round(1), days, name="Rain (mm)")
    rain.to_csv(file := tmp_path / "rain.csv")
    words = ["report", str(file), "--durations", "1d", "3d", "--sections", "durations", *flags]
    assert launcher.main([*words, "-o", str(tmp_path / "study.html")]) == 0
    expected = fc.fit_durations(fc.read(file), ["1d", "3d"], start_month=month)["3d"].return_level(100)
    assert f"{amount(expected, 'mm')} over 3 d" in (tmp_path / "study.html").read_text(encoding="utf-8")


def test_a_flood_set_aside_is_the_same_event_on_durations_and_on_fit():
    annual, long = (fc.sample(DAILY, days=days) for days in (1, 60))
    year = annual.values.index[abs((annual.times - long.times).days) > 90][0]  # its largest volume is another flood's
    analysis = river(aside=[str(year)], report_durations=True)
    before = analysis.reported.durations.frame
    assert analysis.reported.durations.verdicts()["Years"].tolist() == [len(annual.values) - 1, len(long.values)]
    analysis.apply(one_duration, pd.Timedelta(days=60))
    assert len(analysis.sample.values) == len(long.values)
    pd.testing.assert_frame_equal(analysis.reported.durations.frame, before)


def test_a_duration_opens_on_fit_as_it_was_promised_and_the_page_says_what_it_does_not_use():
    flows = next(iter(DAILY.values())).values.rename("Flow (m3/s)").rename_axis("Date")
    analysis = Analysis.of_example()
    analysis.load(Source(tuple((name, flows.to_csv().encode()) for name in ("mill.csv", "weir.csv"))))
    analysis.change(durations="1 d, 7 d", replicates=200)
    assert "own maxima alone" not in said(open_page("durations", analysis=analysis).caption)
    analysis.change(neighbour="weir")
    assert "own maxima alone" in said(open_page("durations", analysis=analysis).caption)
    analysis.apply(one_duration, pd.Timedelta(days=7))
    assert analysis.fit.return_level(100) == pytest.approx(fc.fit(fc.sample(DAILY, days=7), "gev").return_level(100))
    assert "own maxima alone" in words_of(river(**SPLIT, report_durations=True))


def test_the_script_and_the_choices_say_which_curve_was_not_adopted(capsys):
    exec(script(Report.of(river())), {})
    assert "dopted" not in capsys.readouterr().out
    analysis = river(**SPLIT)
    exec(script(Report.of(analysis)), {})
    beside, adopted = capsys.readouterr().out.split("Adopted: Gumbel · L-moments, two seasons")
    assert beside.startswith("Not adopted: Gumbel · L-moments") and f"{analysis.fit.return_level(100):.1f}" in adopted
    assert "behind the fit that was not adopted" in words_of(analysis)


def test_a_pin_of_another_sample_is_not_taken_for_an_estimate_of_this_one():
    analysis = river(**SPLIT)
    analysis.apply(with_pin, analysis.model, True)
    analysis.change(combined=False)
    assert "another season or duration" not in words_of(analysis)
    analysis.change(maxima_days=3)
    assert "another season or duration" in words_of(analysis)
    analysis.change(series="minima")
    assert [pin.label for pin in other_pins(analysis.document)] == ["Gumbel · L-moments, two seasons"]


def test_a_summary_of_stations_counts_no_estimated_years_behind_a_pooled_curve():
    analysis = Analysis.of_example("nebraska-region")
    analysis.change(station="06803080", replicates=200, report_covers="chosen", report_stations=["06803080"])
    gauged = len(analysis.sample.values)
    analysis.change(neighbour="06803000")
    assert pages_of(analysis.document)[0].row["Values"] > gauged
    analysis.change(report_region=True, adopted="region")
    assert pages_of(analysis.document)[0].row["Values"] == gauged
