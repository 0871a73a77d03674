"""Each keyword of a PeakFQ specification, on invented files, against a chronology that is written out."""

import hashlib
import json

import numpy as np
import pytest
from scipy import optimize

import freqcore as fc
from freqcore import cli
from freqcore.uncertainty.ema import _griffis_mse
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.state import saved
from freqlab.state.specification import with_specification
from freqlab.text import for_markdown
from tests.pages.driving import click, open_page, said
from tests.support import FLOODS, codes

PEAKS = {1950 + place: round(x) for place, x in enumerate(FLOODS)}
GAUGE, OLD = (1950, 1994, 0, None), (1913, 1949, 9000, None)
WEIGHTED = "PCPT_Thresh 1950 1994 0 1E+20\nPCPT_Thresh 1913 1949 9000 1E+20\nGenSkew -0.4\nSkewSE 0.4\n"


def card(year, flow, code="", station="01234500"):
    """Each peak falls in November, so that its water year is not its calendar year."""
    return f"3{station:<15}{year - 1}1105{flow:>7}{code}"


def peak_file(*more):
    lines = ["Z01234500", card(1913, 9000, "7"), *(card(*peak) for peak in PEAKS.items()), *more]
    return "\n".join(lines).encode()


def psf(lines, head=""):
    return f"{head}Station 01234500\n{lines}".encode()


def specified(lines, head="", **options):
    return fc.fit(fc.chronology(fc.read(peak_file()), specification=psf(lines, head)), "lp3", "ema", **options)


def written_out(years=PEAKS, rows=((1913, 9000, 9000),), periods=(GAUGE, OLD), historic=(1913,)):
    peaks = {year: (year, PEAKS[year], PEAKS[year]) for year in years} | {row[0]: row for row in rows}
    return fc.Chronology(peaks.values(), periods, historic)


BARE = {"rows": (), "periods": (), "historic": ()}
KEYWORDS = {
    "BegYear 1960": {**BARE, "years": range(1960, 1995)},
    "BegYear 1920": {"rows": (), "historic": (), "periods": [(1920, 1949, 9000, None)]},
    "EndYear 1980": {"years": range(1950, 1981)},
    "BegYear 0\nEndYear 0\nHistPeriod 0": {},
    "HistPeriod 150": {"periods": [(1845, 1949, 9000, None)]},
    "HistPeriod 150\nEndYear 1980": {"years": range(1950, 1981), "periods": [(1831, 1949, 9000, None)]},
    "'NO Historic Period in use": BARE,
    "'No historic marks were found nearby": {},
    "Peak 1960 -8888": {"years": PEAKS.keys() - {1960}},
    "Peak 1960 700 D 'a dam failed": {"years": PEAKS.keys() - {1960}},
    "Peak 1960 700 L": {"rows": [(1913, 9000, 9000), (1960, 0, 700)]},
    "Peak 1960 700 3 feet over the bridge": {"rows": [(1913, 9000, 9000), (1960, 700, 700)]},
    "Peak 1913 -8888": BARE,
    f"{WEIGHTED}SkewOpt Station\nPeak 1913 -8888": {"rows": [(1913, 0, 9000)]},
    "Peak 1999 700\nInterval 2000 600 900": {"rows": [(1913, 9000, 9000), (1999, 700, 700), (2000, 600, 900)]},
    "Interval 1960 600 900\nPeak 1960 700": {"rows": [(1913, 9000, 9000), (1960, 600, 900)]},
    f"{WEIGHTED}SkewOpt Station\nPCPT_Thresh 1960 1960 1E+20 1E+20": {"years": PEAKS.keys() - {1960}},
    f"{WEIGHTED}SkewOpt Station\nPeak 1920 700": {"rows": [(1913, 9000, 9000), (1920, 700, 700)]},
    f"{WEIGHTED}SkewOpt Station\nPCPT_Thresh 1980 1994 900 1E+20": {"periods": [OLD, (1980, 1994, 900, None)]},
    "LoThresh 400": {},
}


@pytest.mark.parametrize("lines", KEYWORDS)
def test_a_keyword_is_followed(lines):
    fit, expected = specified(lines), fc.fit(written_out(**KEYWORDS[lines]), "lp3", "ema")
    assert (fit.n, fit.chronology.historic) == (expected.n, expected.chronology.historic)
    assert [*fit.params.values(), fit.band(100).upper] == pytest.approx(
        [*expected.params.values(), expected.band(100).upper]
    )
    assert "keyword_not_followed" not in codes(fit.notes)


@pytest.mark.parametrize(
    ("lines", "head"),
    [
        ("BegYear 1920\nEndYear 1990\nPeak 1960 -8888\nLOType GBT", "O ConfInterval 0.95\n"),
        (f"{WEIGHTED}WeightOpt ERL\nPeak 1920 700\nPCPT_Thresh 1980 1994 900 1E+20", ""),
        (f"{WEIGHTED}Peak 1999 7000\nInterval 2000 600 900", ""),
        ("HistPeriod 150\nPeak 1999 7000", ""),
        ("'NO Historic Period in use", ""),
    ],
)
def test_every_route_gives_the_same_numbers_and_warnings(lines, head, tmp_path, capsys):
    fit = specified(lines, head)
    upper = fit.band(100, 0.95 if head else 0.9).upper
    assert ("specified_level" in codes(fit.notes)) == bool(head)
    analysis = open_page("data", peak_file()).session_state["analysis"]
    analysis.document, _ = with_specification(analysis.document, psf(lines, head))
    restored, messages = saved.restore(saved.save(analysis))
    assert not messages and restored.answer.design.upper[-1] == pytest.approx(upper)
    assert restored.fit.chronology.historic == fit.chronology.historic
    assert codes(restored.fit.notes) == codes(fit.notes) - {"specified_level"}
    exec(script(Report.of(restored)), scope := {})
    assert scope["band"].upper[-1] == pytest.approx(upper)

    (tmp_path / "a").write_bytes(peak_file())
    (tmp_path / "b").write_bytes(psf(lines, head))
    capsys.readouterr()
    cli.main(["fit", str(tmp_path / "a"), "--psf", str(tmp_path / "b"), "--json"])
    assert json.loads(capsys.readouterr().out)["stations"][0]["design_values"][-1]["upper"] == pytest.approx(upper)


@pytest.mark.parametrize(
    "line", ["Analyze B17B", "HiThresh 5000", "GageBase 20", "LOType GBit", "O EMA NO", "Whatever 3", "HistPeriod 50"]
)
def test_a_line_that_may_matter_has_a_warning_of_its_own(line):
    notes = {note.code: note for note in specified(f"Latitude 44\nHiThresh 0\n{line}").notes}
    assert line in notes["keyword_not_followed"] and notes["keyword_not_followed"].severity == "warning"
    assert notes["unused_keywords"].endswith("not used: Latitude.")


def test_what_is_left_out_or_assumed_is_said():
    assert "assumed_threshold" in codes(specified("EndYear 1990").notes)
    assert "assumed_threshold" not in codes(specified(WEIGHTED).notes) | codes(specified("HistPeriod 82").notes)
    assert {"excluded_peaks", "threshold_unused"} <= codes(specified("EndYear 1990\nLoThresh 400").notes)
    fit = specified(f"{WEIGHTED}PCPT_Thresh 1980 1994 900 1E+20")
    assert "below_threshold" in codes(fit.notes) and fit.chronology.table()["aep"].dropna().between(0, 1).all()
    with pytest.raises(fc.FreqError, match="leave no year"):
        specified("BegYear 2050")


def test_the_single_test_uses_the_limit_in_bulletin_17bs_table():
    values = np.append(FLOODS[1:], 20)
    fit, logs = fc.fit(values, "lp3", "ema", low_outliers="gbt"), np.log10(values)
    assert fit.low_outliers == 1 and specified("LOType GBT").options["low_outliers"] == "gbt"
    assert (logs.mean() - np.log10(fit.low_outlier_threshold)) / logs.std(ddof=1) == pytest.approx(2.727, abs=0.002)


def test_weighting_by_effective_record_length():
    fit = specified("'NO Historic\nGenSkew -0.4\nSkewSE 0.4\nWeightOpt ERL\nLOType NONE")
    skew, mse = fit.station_skew, fit.station_skew_mse
    weight = optimize.brentq(lambda n: _griffis_mse(n, skew) - mse, 15, 500) * mse / 0.16
    assert fit.params["gamma"] == pytest.approx((45 * skew - 0.4 * weight) / (45 + weight))


def test_without_a_weighting_the_other_is_told_and_offered():
    fit, later = specified(WEIGHTED), specified(f"{WEIGHTED}WeightOpt HWN")
    assert fit.params == specified(f"{WEIGHTED}WeightOpt INV").params and fit.options["weighting"] == "inv"
    assert f"{later.return_level(100):,.0f}" in next(note for note in fit.notes if note.code == "other_weighting")
    assert "other_weighting" not in codes(later.notes) | codes(specified(WEIGHTED, weighting="inv").notes)
    app = open_page("fit", peak_file())
    analysis = app.session_state["analysis"]
    analysis.document, _ = with_specification(analysis.document, psf(WEIGHTED))
    assert "no WeightOpt" in said(app.run().warning)
    app = click(app, for_markdown("Weight the skew as PeakFQ 7.5.1 does (hwn)"))
    assert analysis.fit.params == pytest.approx(later.params) and "no WeightOpt" not in said(app.warning)


def test_the_report_has_the_checksum_of_a_specification_also_after_saving():
    analysis, content = open_page("data", peak_file()).session_state["analysis"], psf(WEIGHTED)
    analysis.document, _ = with_specification(analysis.document, content, "creek, 2020.psf")
    reopened, _ = saved.restore(saved.save(analysis))
    assert Report.of(reopened).inputs == (("Specification", "creek, 2020.psf", hashlib.sha256(content).hexdigest()),)


def test_a_bad_line_or_years_hold_for_one_station_only():
    others = [card(year, x + 7, station=name) for name in ("01234600", "01234700") for year, x in PEAKS.items()]
    content = psf("BegYear 1960\nStation 01234600\nGenSkew x\nStation 01234700\nSkewOpt Station")
    analysis = open_page("data", peak_file(*others)).session_state["analysis"]
    analysis.document, messages = with_specification(analysis.document, content)
    assert len(messages) == 1 and "01234600 cannot be used: Line 4" in messages[0]
    assert analysis.fit.n == 35
    analysis.change(station="01234700")
    assert analysis.fit.n == 45


def test_a_bad_card_costs_only_its_station():
    second = [card(year, x, station="01234600") for year, x in PEAKS.items()]
    assert fc.read(peak_file(*second, card(1995, "1e+05", station="01234600")))["01234600"].values.max() == 100_000
    data = fc.read(peak_file(*second, card(1995, "12#45", station="01234600")))
    assert list(data) == ["01234500"] and "station_left_out" in codes(data.notes)
    with pytest.raises(fc.FreqError, match="does not keep to the columns"):
        fc.read(peak_file(card(1995, "12#45")))


def test_low_outliers_are_censored_from_a_millionth_of_a_cfs_in_any_unit():
    values = np.append(fc.distribution("lp3", mu=1, sigma=1, gamma=-1.2).sample(30, 1), np.zeros(6))

    def level(factor, unit):
        peaks = [(year, x * factor, x * factor) for year, x in enumerate(values)]
        return fc.fit(fc.Chronology(peaks, (), unit=unit), "lp3", "ema").return_level(100) / factor

    assert level(0.3048**3, "m³/s") == pytest.approx(level(1, "cfs"), rel=1e-7)
    assert level(1, "cfs") != pytest.approx(fc.fit(values, "lp3", "ema").return_level(100), rel=1e-3)


def test_a_limit_that_is_held_is_said():
    fit = fc.fit(fc.distribution("lp3", mu=3, sigma=0.3, gamma=-1.2).sample(15, 1), "lp3", "ema", low_outliers=None)
    far = fit.band([1e4, 1e6])
    assert far.lower[0] == far.lower[1] and "held_limits" in codes(far.notes)
    assert "held_limits" not in codes(fit.band(2).notes)
