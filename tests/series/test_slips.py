"""One reading far above both its neighbours, in simulated records and in the agencies' own."""

import json

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore import cli
from freqcore.assessment.verdict import remedies
from freqcore.series.slips import likely_slips
from freqlab.figures.record import record_figure
from tests.pages.driving import click, open_page, said
from tests.support import SHARED, codes

DAYS = pd.date_range("1990-10-01", "2015-09-30", name="Date")
FLOW = pd.Series(np.random.default_rng(1).lognormal(3, 0.3, len(DAYS)), DAYS, name="Flow (m3/s)").round(2)
DAY = "1999-04-11"
SLIPPED = FLOW.mask(DAYS == DAY, 14900.0)
needs_files = pytest.mark.skipif(not SHARED.exists(), reason="the agencies' files are not beside this checkout")


@pytest.mark.parametrize("choices", [{}, {"days": 4}, {"days": 3, "total": True}, {"series": "peaks"}])
def test_a_slip_is_named_doubted_and_can_be_left_out(choices):
    sample = fc.sample(SLIPPED, **choices)
    verdict = fc.fit(sample, "gum").verdict
    assert any(note.code == "slip" and DAY in note and note.severity == "warning" for note in sample.notes)
    assert verdict.level != "good"
    way = next(way for way in remedies(verdict) if "skip_days" in way.choices)
    mended = fc.sample(SLIPPED, **choices, **way.choices)
    assert mended.values.equals(fc.sample(FLOW.drop(pd.Timestamp(DAY)), **choices).values)
    assert "slip" not in codes(mended.notes)
    assert mended.set_aside == {DAY: 14900}


@pytest.mark.parametrize("choices", [{"aside": 1999}, {"first_year": 2001}, {"season": (6, 9)}, {"series": "minima"}])
def test_a_slip_that_enters_no_value_is_not_held_against_the_fit(choices):
    assert fc.sample(SLIPPED, **choices).slips == ()


def test_leaving_out_a_second_slip_keeps_the_first_out():
    sample = fc.sample(SLIPPED.mask(DAYS == "1999-06-01", 9000.0), skip_days=DAY)
    assert {"skip_days": f"{DAY},1999-06-01"} in [way.choices for way in remedies(fc.fit(sample, "gum").verdict)]


def test_rain_and_a_stream_that_dries_have_no_slips():
    assert not fc.sample(SLIPPED.rename("Rain (mm)")).slips
    assert not fc.sample(SLIPPED.mask(DAYS.month == 8, 0.0)).slips


@pytest.mark.parametrize(("day", "words"), [("11/4/1999", "Write each day like"), ("1899-04-11", "has no value")])
def test_a_mistyped_day_is_refused(day, words):
    with pytest.raises(fc.FreqError, match=words):
        fc.sample(SLIPPED, skip_days=day)


def test_the_command_offers_a_flag_that_works(tmp_path, capsys):
    SLIPPED.to_csv(path := tmp_path / "flow.csv")
    cli.main(["fit", str(path), "--dist", "gum"])
    assert f"Leave out {DAY}: --skip-days {DAY}" in capsys.readouterr().out
    cli.main(["fit", str(path), "--dist", "gum", "--skip-days", DAY, "--json"])
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert station["params"] == pytest.approx(fc.fit(fc.annual_maxima(FLOW), "gum").params)


def test_the_page_offers_a_button_that_works():
    app = open_page("data", SLIPPED.to_csv().encode())
    assert DAY in said(app.warning)
    app = click(app, next(button.label for button in app.button if button.label.startswith("Leave out")))
    answer = app.session_state["analysis"].document.answer
    assert answer.sample.values.equals(fc.sample(FLOW).values)
    assert record_figure(answer.prepared, answer.sample, log=False).to_dict()["layout"]["yaxis"]["range"][1] < 100


def test_only_daily_mean_flows_are_said_to_lie_below_the_peaks():
    assert "daily_means" in codes(fc.sample(fc.read(FLOW.to_csv().encode())).notes)
    for other in (FLOW.rename("Rain (mm)"), FLOW.rename("Daily maximum flow"), FLOW.resample("6h").ffill()):
        assert "daily_means" not in codes(fc.sample(fc.read(other.to_csv().encode())).notes)


@needs_files
def test_the_agencies_daily_files_have_no_slips():
    folders = ("bom", "camels", "europe_semicolon", "ghcn", "grdc", "hidroweb", "usgs_rdb_daily", "wsc")
    records = [
        each for name in folders for path in (SHARED / "files" / name).iterdir() for each in fc.read(path).values()
    ]
    assert len(records) > 10
    assert [record.name for record in records if len(likely_slips(record))] == []
