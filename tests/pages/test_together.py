"""Where seasons, durations, borrowing and the report meet."""

import pandas as pd
import pytest

import freqcore as fc
from freqcore.examples import load_example
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.state.analysis import Analysis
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
