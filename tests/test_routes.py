"""One request gives one answer, by the library, the commands, the pages, the report, the script and a saved file."""

import contextlib
import inspect
import io
import json
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest

import freqcore as fc
from freqcore.examples import EXAMPLES
from freqcore.wording import figure
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source
from tests.pages.driving import open_page, table
from tests.released.cases import rows, run
from tests.support import CASES, ROOT

DATA = ROOT / "tests/released/data"
ANNUAL, DAILY, STATIONS = (next(DATA.glob(f"{name}.*")) for name in ("annual", "daily", "stations"))
HISTORIC, MINIMA = CASES / "route_historic.rdb", CASES / "route_minima.csv"
RAIN = ROOT / "tests/released/2933a3a/data/rain.csv"


class Case(NamedTuple):
    """One request in the words of each route."""

    file: object
    curve: Callable  # of the file's Dataset and the seed
    flags: str
    settings: dict
    part: str = "fit"


def pooled(data, seed):
    return fc.regional(data_samples(data), seed=seed, correlation=None).at("Simulated 03", "glo")


def data_samples(data):
    return {name: fc.sample(record) for name, record in data.items()}


KINDS = {
    "orders": Case(
        ANNUAL,
        lambda data, _: fc.fit(fc.sample(data), "ll2", "gm", orders=(-0.25, 0.75)),
        "--dist ll2 --method gm --orders -0.25 0.75",
        {"dist": "ll2", "method": "gm", "l1": -0.25, "l2": 0.75},
    ),
    "suggested": Case(ANNUAL, lambda data, _: fc.fit(data), "--dist auto", {}),
    "low flows in another unit": Case(
        DAILY,
        lambda data, _: fc.fit(fc.sample(data, series="minima", days=30, to_unit="ft³/s"), "wei2"),
        "--series minima --days 30 --dist wei2 --to-unit cfs",
        {"series": "minima", "minima_days": 30, "dist": "wei2", "method": "lmom", "to_unit": "ft³/s"},
    ),
    # The library and the pages fit excesses and count the rate's error unasked. A named model in a command does not.
    "excesses": Case(
        DAILY,
        lambda data, _: fc.fit(fc.sample(data, series="peaks", threshold=2), "gpa"),
        "--series peaks --threshold 2 --dist gpa --excess --rate-error",
        {"series": "peaks", "threshold_rule": "value", "threshold": "2", "dist": "gpa", "method": "lmom"},
    ),
    "deficits at a known rate": Case(
        DAILY,
        lambda data, _: fc.fit(taken := fc.sample(data, series="deficits"), "wei2", rate=taken.rate),
        "--series deficits --dist wei2",
        {"series": "deficits", "dist": "wei2", "method": "lmom", "rate_error": False},
    ),
    # The pages total rain by calendar years unasked. The library and a named model in a command must be told.
    "rain": Case(
        RAIN,
        lambda data, _: fc.fit(fc.sample(data, days=3, total=True, start_month=1), "gum", "ml"),
        "--days 3 --total --start-month 1 --dist gum --method ml",
        {"maxima_days": 3, "dist": "gum", "method": "ml"},
    ),
    "Bulletin 17C": Case(
        HISTORIC,
        lambda data, _: fc.fit(data, "lp3", "ema", regional_skew=(-0.2, 0.15)),
        "--dist lp3 --method ema --regional-skew -0.2 0.15",
        {"dist": "lp3", "method": "ema", "regional_skew": "-0.2", "regional_mse": "0.15"},
    ),
    # The pages let likelihood use a file's history unasked.
    "likelihood with history": Case(
        HISTORIC,
        lambda data, _: fc.fit(fc.chronology(data), "gev", "ml"),
        "--method ml --use-history",
        {"dist": "gev", "method": "ml"},
    ),
    # The pages and `freqcore trend` take the lower tail for minima unasked.
    "trend in minimum stages": Case(
        MINIMA,
        lambda data, _: (trend := fc.fit_trend(fc.sample(data, tail="lower"), "gum")).at(trend.covariate[-1]),
        "--dist gum --tail lower",
        {"dist": "gum", "method": "lmom", "trend_dist": "gum", "report_trend": True},
        "trend",
    ),
    # The pages and the commands estimate the correlation between stations unasked.
    "pooled": Case(
        STATIONS,
        pooled,
        "--station Simulated_03 --region glo",
        {"station": "Simulated 03", "growth": "glo", "report_region": True},
        "region",
    ),
}
# By part: the table in the report, that on its page, and the script's name for the band.
NAMES = {
    "fit": ("Design values", "Design values", "band"),
    "trend": ("Changing design values", "Design values", "changing"),
    "region": ("Pooled design values", "Station, pooled", "pooled"),
}


def command(*words):
    status, out, errors = run("freqcore", *words, "--json")
    assert status == 0, errors
    return json.loads(out)["stations"][0]


def report(folder, *words):
    status, _, errors = run("freqlab", "report", *words, "-o", folder / "report.html")
    assert status == 0, errors
    return (folder / "report.html").read_text(encoding="utf-8")


def loaded(file, **settings):
    analysis = Analysis.of_example()
    analysis.load(Source(((file.name, file.read_bytes()),)))
    analysis.change(**settings)
    return analysis


def script_names(analysis):
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(script(Report.of(analysis)), names)
    return names


@pytest.mark.parametrize("kind", KINDS)
def test_every_route_gives_the_same_numbers(kind, tmp_path):
    case, draws = KINDS[kind], random.Random(kind)
    periods, level, seed = (
        sorted(draws.sample([5, 10, 20, 50, 200, 500], 2)),
        draws.choice([80, 90, 95]),
        draws.randrange(99),
    )
    in_report, on_page, in_script = NAMES[case.part]
    band = case.curve(fc.read(case.file), seed).band(periods, level / 100, seed=seed)
    expected = np.array([band.estimate, band.lower, band.upper]).T
    shown = [list(map(figure, row)) for row in expected]

    flags = [word.replace("_", " ") for word in case.flags.split()]
    flags += ["--return-periods", *periods, "--level", level / 100, "--seed", seed]
    printed = command("trend" if case.part == "trend" else "fit", case.file, *flags)
    values = printed.get(case.part, printed)["design_values"]
    assert np.array([[row["value"], row["lower"], row["upper"]] for row in values]) == pytest.approx(expected)

    flags += ["--trend", "gum"] if case.part == "trend" else []
    assert [row[1:4] for row in rows(report(tmp_path, case.file, *flags), in_report)] == shown

    analysis = loaded(case.file, **case.settings, periods=periods, level=level, seed=seed)
    assert [row[:3] for row in table(open_page(case.part, analysis=analysis), on_page).values()] == shown

    band = script_names(analysis)[in_script]
    assert pytest.approx(expected) == np.array([band.estimate, band.lower, band.upper]).T

    (tmp_path / "saved.json").write_bytes(saved.save(analysis))
    assert [row[1:4] for row in rows(report(tmp_path, tmp_path / "saved.json"), in_report)] == shown


@pytest.mark.parametrize(("file", "flags"), [(RAIN, ["--days", 3]), (MINIMA, [])], ids=["rain", "minima"])
def test_a_reports_trend_is_of_the_reports_sample(file, flags, tmp_path):
    markup = report(tmp_path, file, *flags, "--dist", "gum", "--method", "ml", "--trend", "gum")
    assert [row[4] for row in rows(markup, "Changing design values")] == [
        row[1] for row in rows(markup, "Design values")
    ]


@pytest.mark.parametrize("words", [("trend", "--dist", "gum"), ("fit", "--dist", "auto")], ids=lambda words: words[0])
def test_a_flag_given_with_its_default_is_followed(words):
    verb, *flags = words
    assert command(verb, MINIMA, *flags)["tail"] == "lower"
    assert command(verb, MINIMA, *flags, "--tail", "upper")["tail"] == "upper"


def test_an_argument_that_was_not_given_does_not_look_like_a_value():
    for function in (fc.fit, fc.fit_trend, fc.plotting_positions, fc.Region.band):
        assert "tail: str = <the sample's, or else upper>" in str(inspect.signature(function))
    lows = fc.sample(fc.read(MINIMA), tail="lower")
    assert [fc.fit(lows, "gum", **tail).tail for tail in ({}, {"tail": None}, {"tail": "upper"})] == [
        "lower",
        "lower",
        "upper",
    ]


@pytest.mark.parametrize("flags", [(ANNUAL, "--rate-error"), (DAILY, "--series", "minima", "--tail", "upper")])
def test_an_idle_flag_is_said_to_be(flags):
    assert "idle_flag" in [note["code"] for note in command("fit", *flags)["notes"]]
    assert "idle_flag" not in [note["code"] for note in command("fit", flags[0])["notes"]]


def test_bulletin_17c_has_its_history_in_a_comparison():
    alone = command("fit", HISTORIC, "--dist", "lp3", "--method", "ema")["design_values"][-1]["value"]
    assert figure(alone) == "17,620"
    assert command("compare", HISTORIC, "--models", "lp3:ema")["models"][0]["value"] == pytest.approx(alone)
    assert fc.compare(fc.read(HISTORIC), ["lp3:ema"])["estimate"][0] == pytest.approx(alone)


def test_the_table_of_stations_leaves_out_the_regulated_peaks_that_fit_does():
    lines = ["agency_cd,site_no,peak_dt,peak_va,peak_cd"]
    for site in ("01234500", "01234600"):
        peaks = fc.distribution("gum", xi=3000, alpha=800).sample(40, int(site)).round()
        lines += [
            f"USGS,{site},{1950 + i}-05-01,{x / 4 if i > 24 else x},{'6' if i > 24 else ''}"
            for i, x in enumerate(peaks)
        ]
    content = "\n".join(lines).encode()
    (grid,) = [
        each.value for each in open_page("region", content, dist="lp3", method="ema", replicates=200).dataframe[1:]
    ]
    expected = fc.fit(fc.read(content), "lp3", "ema")
    assert (grid["n"][0], grid["T = 100"][0]) == (25, pytest.approx(expected.return_level(100), rel=1e-3))
    assert "regulated" in grid["Notes"][0]


@pytest.mark.parametrize("page", ["orders", "compare"])
def test_a_return_period_chosen_elsewhere_reaches_fit(page):
    app = open_page(page, example="fish-maxima", replicates=200)
    for T in (150.0, 200.0):
        next(box for box in app.text_input if box.label.startswith("Return period (")).set_value(str(T)).run()
    analysis = app.session_state["analysis"]
    values = table(open_page("fit", analysis=analysis), "Design values")
    expected = figure(fc.fit(fc.read(EXAMPLES["fish-maxima"].content), "gev").return_level(200))
    assert (list(values)[-2:], values["200"][0]) == (["100", "200"], expected)
    assert (
        open_page("data", analysis=analysis).metric[0].label.replace("\\", "") == "200-year annual maximum daily flow"
    )
    analysis.change(periods="10, 100")
    assert list(table(open_page("fit", analysis=analysis), "Design values")) == ["10", "100"]
