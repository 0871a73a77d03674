"""A flood typed for a year without a gauged peak, and refusals that name their cause. The files are invented."""

import json
from math import inf

import pytest

import freqcore as fc
from freqcore import cli
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.script import script
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source
from freqlab.state.specification import with_specification
from tests.support import FLOODS, codes

YEARS = [1890, 1891, 1892, *range(1911, 1953)]
GAUGED = [(year, x, x) for year, x in zip(YEARS, FLOODS.tolist(), strict=True)]
GREAT, MODEST = round(3 * FLOODS.max()), round(float(FLOODS.mean()))


def peak_file(regulated=0):
    rows = [f"USGS,01234500,{year}-05-01,{x},{'6' * (place < regulated)}" for place, (year, x, _) in enumerate(GAUGED)]
    return "\n".join(["agency_cd,site_no,peak_dt,peak_va,peak_cd", *rows]).encode()


def opened(content=None, **settings):
    analysis = Analysis.of_example("fish-maxima")
    analysis.load(Source((("peaks.csv", content or peak_file()),)))
    analysis.change(**{"dist": "lp3", "method": "ema"} | settings)
    return analysis


@pytest.mark.parametrize(("dist", "method"), [("lp3", "ema"), ("gev", "ml")])
def test_a_flood_in_a_gap_is_historic_by_every_route(dist, method, tmp_path, capsys):
    by_hand = fc.Chronology([*GAUGED, (1900, GREAT, GREAT)], [(1900, 1910, GREAT, None)], [1900])
    expected = fc.fit(by_hand, dist, method).return_level(100)
    analysis = opened(floods=f"1900:{GREAT}:{GREAT}", dist=dist, method=method, with_history=True)
    assert analysis.fit.return_level(100) == pytest.approx(expected) and analysis.fit.n == 56

    report, scope = Report.of(analysis), {}
    (warning,) = (note for note in report.notes if note.code == "assumed_threshold")
    assert warning.severity == "warning" and "from 1900 to 1910" in warning and f"{GREAT:,}" in warning
    tables = {name: table for section in report.sections for name, table in section.tables.items()}
    assert tables["Historic floods and intervals"].to_numpy().tolist() == [["1900", GREAT, GREAT, "historic"]]
    assert b"from 1900 to 1910" in html_report(report)
    exec(script(report), scope)
    assert scope["fit"].return_level(100) == pytest.approx(expected)

    (tmp_path / "peaks.csv").write_bytes(peak_file())
    flags = f"--dist {dist} --method {method} --historic 1900 {GREAT} {GREAT} --return-periods 100 --json"
    capsys.readouterr()
    cli.main(["fit", str(tmp_path / "peaks.csv"), *flags.split()])
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert station["design_values"][0]["value"] == pytest.approx(expected)
    (whole,) = (note.message for note in analysis.fit.notes if note.code == warning.code)  # with its hint
    assert whole in [note["message"] for note in station["notes"]]


@pytest.mark.parametrize(
    ("floods", "thresholds", "assumed"),
    [
        ({1850: GREAT, 1870: 2 * GREAT}, "", [(1850, 1889, GREAT)]),
        ({1850: GREAT, 1900: 2 * GREAT}, "", [(1850, 1889, GREAT), (1900, 1910, 2 * GREAT)]),
        ({1980: GREAT}, "", [(1980, 1980, GREAT)]),
        ({1850: MODEST}, "", [(1850, 1850, MODEST)]),
        ({1850: GREAT}, f";1860:1889:{2 * GREAT}:", [(1860, 1889, 2 * GREAT), (1850, 1859, GREAT)]),
    ],
)
def test_the_period_that_is_assumed(floods, thresholds, assumed):
    rows = ";".join(f"{year}:{x}:{x}" for year, x in floods.items())
    found = opened(floods=rows, thresholds=f"1890:1952:0:{thresholds}").fit.chronology
    assert found.historic == tuple(floods) and found.thresholds[1:] == tuple((*row, inf) for row in assumed)
    assert "assumed_threshold" in codes(found.notes) and "no_threshold" not in codes(found.notes)


@pytest.mark.parametrize(
    ("year", "settings", "historic", "said"),
    [
        (1900, {"thresholds": f"1890:1952:0:;1893:1910:{GREAT}:"}, (1900,), set()),
        (1900, {"thresholds": "1890:1952:0:;1900:1900:0:"}, (), {"floods_as_gauged"}),
        (1920, {}, (), {"floods_replaced"}),
        (1920, {"aside": ["1920-05-01"]}, (), {"floods_replaced"}),
        (1900, {"first_year": 1911}, (), {"history_cut"}),
    ],
)
def test_nothing_is_assumed_where_the_user_has_said(year, settings, historic, said):
    found = opened(floods=f"{year}:{GREAT}:{GREAT}", **settings).fit.chronology
    watched = {"assumed_threshold", "no_threshold", "floods_as_gauged", "floods_replaced", "history_cut"}
    assert found.historic == historic and codes(found.notes) & watched == said


def test_an_interval_in_a_gap_is_gauged_only_within_a_period_that_was_set():
    row = f"1900:{GREAT}:{2 * GREAT}"
    assert opened(floods=row).fit.chronology.historic == (1900,)
    found = opened(floods=row, thresholds="1890:1952:0:").fit.chronology
    assert not found.historic and "floods_as_gauged" in codes(found.notes)


@pytest.mark.parametrize("periods", ["", "PCPT_Thresh 1890 1952 0 1E+20\n"])
def test_a_peak_card_is_a_gauged_peak(periods):
    card = f"Station 01234500\n{periods}Peak 1900 {GREAT}\nSkewOpt Station".encode()
    expected = fc.fit([*FLOODS, GREAT], "lp3", "ema").return_level(100)
    analysis = opened()
    analysis.document, _ = with_specification(analysis.document, card)
    for fit in (analysis.fit, fc.fit(fc.chronology(fc.read(peak_file()), specification=card), "lp3", "ema")):
        assert not fit.chronology.historic and fit.return_level(100) == pytest.approx(expected)


@pytest.mark.parametrize("count", [40, 45])
def test_a_refusal_names_the_regulated_peaks_that_were_left_out(count, tmp_path, capsys):
    with pytest.raises(fc.FreqError, match=f"Left out {count} peaks as regulated.*admit regulated peaks.$"):
        opened(peak_file(count)).fit.return_level(100)
    assert opened(peak_file(count), regulated=True).fit.n == 45
    (tmp_path / "peaks.csv").write_bytes(peak_file(count))
    assert cli.main(["fit", str(tmp_path / "peaks.csv"), "--dist", "lp3", "--method", "ema"]) == 1
    assert capsys.readouterr().err.endswith("Add --regulated.\n")


def test_reversed_years_are_named():
    with pytest.raises(fc.FreqError, match="reversed: the first, 1940, is after the last, 1920"):
        fc.sample(fc.read(peak_file()), first_year=1940, last_year=1920)
