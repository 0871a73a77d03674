"""Curves across durations, in the library and the command."""

import io
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import freqcore as fc
import freqlab
from benchmarks import storms
from freqcore import cli
from freqcore.durations.joint import JOINT_FAMILIES
from freqcore.durations.maxima import columns_beside
from freqcore.examples import EXAMPLES, load_example
from tests.support import ROOT, SHARED, codes, needs_shared
from tests.test_docs import measured, row, says, span

FILE = str(ROOT / "freqcore/examples" / EXAMPLES["simulated-rain"].file)
TABLE = pd.read_csv(FILE, index_col="Year").rename(columns=lambda name: name[5:-5])
HOURS = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440]) / 60
CURVES = fc.fit_durations(load_example("simulated-rain"))
FLOW = load_example("usgs-daily")
# The longer duration is steady and the shorter erratic, so their curves meet.
MEETING = pd.DataFrame({"1h": [10, 12, 15, 18, 22, 27, 35, 48], "2h": [40, 41, 42, 43, 44, 45, 47, 49]}, dtype=float)


@needs_shared
def test_gumbel_by_moments_gives_the_depths_published_for_montreal():
    file = SHARED / "durations/montreal_idf_report.txt"
    printed = file.read_text(encoding="cp1252").partition("Table 2a")[2].partition("Table 2b")[0]
    published = [float(depth) for depth in re.findall(r"\d+\.\d", printed)]
    table = fc.fit_durations(fc.read(file), None, "gum", "mom", False).table(
        [2, 5, 10, 25, 50, 100, 200], replicates=50
    )
    assert len(published) == 63
    assert table["estimate"].tolist() == pytest.approx(published, abs=0.06)


def test_the_joint_fit_follows_its_definition_with_years_missing():
    table = TABLE.copy()
    table.iloc[:15, :3] = np.nan
    columns = [column.dropna() for _, column in table.items()]
    l1, l2, t3 = np.transpose([stats.lmoment(column, order=[1, 2, 3]) for column in columns])
    years = np.array([len(column) for column in columns])
    cv = np.exp(np.polyval(np.polyfit(np.log(HOURS), np.log(l2 / l1), 1, w=np.sqrt(years)), np.log(HOURS)))
    curves = fc.fit_durations(table)
    fitted = [curves[each].distribution.lmoments(3) for each in curves]
    assert fitted == pytest.approx(np.column_stack([l1, cv * l1, np.full(9, np.average(t3, weights=years))]))
    assert [curves[each].n for each in curves] == years.tolist()


@settings(max_examples=20, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from(JOINT_FAMILIES), st.integers(7, 30), st.floats(0, 0.8))
def test_joint_curves_and_their_limits_are_ordered(seed, dist, years, disorder):
    generator = np.random.default_rng(seed)
    values = storms.one_kind(generator, years) * np.exp(disorder * generator.standard_normal((years, 6)))
    values *= np.exp(2 * disorder * generator.standard_normal(6))  # even the means may be out of order
    table = pd.DataFrame(values, columns=["5min", "15min", "1h", "2h", "6h", "1d"])
    table.iloc[:2, generator.integers(6)] = np.nan
    wanted = ["2min", "7min", "11min", "100min", "5h", "2d", *table]
    periods = [1.001, 1.2, 2, 10, 100, 1e4, 1e8]
    found = fc.fit_durations(table, wanted, dist, extrapolate=True, total=True).table(periods, replicates=39)
    for name in ("estimate", "lower", "upper"):
        depths = found.pivot(index="duration", columns="return_period", values=name)
        intensities = depths.div(depths.index.total_seconds(), axis=0).to_numpy()
        depths = depths.to_numpy()
        assert (depths[1:] >= depths[:-1] * (1 - 1e-9)).all()
        assert (intensities[1:] <= intensities[:-1] * (1 + 1e-9)).all()
        assert (depths[:, 1:] >= depths[:, :-1] * (1 - 1e-9)).all()


def test_a_value_that_was_raised_to_keep_the_order_is_named():
    curves = fc.fit_durations(MEETING, dist="gum")
    short, long = curves["1h"], curves["2h"]
    assert long.distribution.quantile(0.999) < long.return_level(1000) == pytest.approx(short.return_level(1000))
    assert long.return_level(5) == pytest.approx(long.distribution.quantile(0.8))
    assert long.return_period(long.return_level([5, 1000])) == pytest.approx([5, 1000])
    (note,) = (note for note in curves.table([5, 1000]).attrs["notes"] if note.code == "order_enforced")
    assert note.startswith("At 2 h") and "T = 1,000 was raised" in note
    assert "order_enforced" not in codes(curves.table(5).attrs["notes"])


def test_separate_fits_are_plain_fits_and_say_where_they_cross():
    curves = fc.fit_durations(MEETING, None, "gum", "mom", joint=False)
    plain = fc.fit(MEETING["2h"], "gum", "mom").table([5, 1000])
    found = curves.table([5, 1000])
    assert found[["estimate", "lower", "upper"]].to_numpy()[2:] == pytest.approx(plain.iloc[:, 2:].to_numpy())
    (note,) = (note for note in found.attrs["notes"] if note.code == "curves_cross")
    assert "smaller depth (2 h against 1 h, at T = 1,000)" in note
    assert "curves_cross" in codes(curves.notes) and "curves_cross" not in codes(curves.table(5).attrs["notes"])
    doubled = fc.fit_durations({"1h": MEETING["1h"], "2h": 2.1 * MEETING["1h"]}, joint=False)
    assert "higher intensity" in str(doubled.verdict)


def test_limits_treat_a_year_as_a_whole():
    """Copies of one series say no more about the shape than it does alone, and independent ones say much more."""
    generator, values = np.random.default_rng(1), TABLE["1 h"].to_numpy()
    copies = {f"{hours}h": values * hours**0.4 for hours in range(1, 9)}
    shuffled = {name: generator.permutation(each) for name, each in copies.items()}
    alone, together, apart = (
        fit.band(100) for fit in (fc.fit(values, "gev"), *(fc.fit_durations(each)["1h"] for each in (copies, shuffled)))
    )
    assert (together.lower, together.upper) == pytest.approx((alone.lower, alone.upper), rel=0.08)
    assert apart.upper - apart.lower < 0.8 * (together.upper - together.lower)


@pytest.mark.parametrize("duration", ["1h", "90min"])
def test_one_duration_is_a_curve_like_any_other(duration):
    curve = CURVES[duration]
    found = curve.table([100]).iloc[0]
    assert found["lower"] < found["estimate"] < found["upper"]
    assert curve.return_period(found["estimate"]) == pytest.approx(100)
    assert curve.distribution.quantile(0.99) == pytest.approx(found["estimate"], rel=0.01)
    assert curve.return_period_band(found["lower"]).upper == pytest.approx(100, rel=0.03)
    assert curve.verdict.level == "good"
    assert pickle.loads(pickle.dumps(curve)).band(100).upper == found["upper"]
    assert freqlab.plot(curve).layout.xaxis.title.text == "Return period (years)"


def test_durations_are_interpolated_and_extrapolated_only_if_asked():
    known = np.log([CURVES[each].return_level(50) for each in CURVES])
    assert CURVES["3h"].return_level(50) == pytest.approx(np.exp(np.interp(np.log(3), np.log(HOURS), known)))
    for attempt in (lambda: CURVES["2d"], lambda: fc.fit_durations(TABLE, ["2min", "1h"])):
        with pytest.raises(fc.FreqError, match="outside the fitted durations, 5 min to 1 d"):
            attempt()
    beyond = CURVES.at("2d", extrapolate=True)
    growth = TABLE["24 h"].mean() / TABLE["12 h"].mean()
    assert beyond.return_level(50) == pytest.approx(growth * CURVES["24h"].return_level(50))
    assert beyond.verdict.level == "doubtful"


def test_the_verdict_names_a_duration_that_stands_apart():
    table = TABLE.assign(**{"1 h": TABLE["1 h"].mean() + 0.3 * (TABLE["1 h"] - TABLE["1 h"].mean())})
    assert "Its L-Cv of 0.05 is far from" in str(fc.fit_durations(table)["1h"].verdict)


def test_a_table_of_intensities_gives_the_same_depths():
    intensities = (TABLE / HOURS).rename(columns=lambda name: f"{name} (mm/h)")
    curves = fc.fit_durations(fc.read(intensities.to_csv().encode()))
    table = curves.table(100)
    guessed = fc.fit_durations(TABLE / HOURS)
    assert "taken_as_rates" in codes(guessed.notes)
    assert guessed["6h"].return_level(100) == pytest.approx(CURVES["6h"].return_level(100))
    assert curves.unit == "mm"
    assert table["estimate"].tolist() == pytest.approx(CURVES.table(100)["estimate"].tolist())
    assert table["intensity"].tolist() == pytest.approx((table["estimate"] / HOURS).tolist())


def test_two_stations_in_one_file_stay_apart():
    columns = {
        f"{name} rain {each} (mm)": size * TABLE[each] for name, size in (("Ash", 1), ("Elm", 2)) for each in TABLE
    }
    data = fc.read(pd.DataFrame(columns).to_csv().encode())
    elm = next(record for name, record in data.items() if "Elm" in name)
    assert len(columns_beside(elm, data.values())) == 9
    found = fc.fit_durations(data, station=elm.name)["1h"]
    assert found.return_level(10) == pytest.approx(2 * CURVES["1h"].return_level(10))


def test_the_formula_is_the_least_squares_one_and_states_its_largest_error():
    found, intensities = CURVES.formula(100).iloc[0], CURVES.table(100)["intensity"].to_numpy()
    best, _ = optimize.curve_fit(
        lambda d, a, b, c: np.log(a) - c * np.log(d + b), HOURS, np.log(intensities), (40, 0.1, 0.7)
    )
    assert found[["a", "b", "c"]].tolist() == pytest.approx(best, rel=0.002)
    errors = found["a"] / (HOURS + found["b"]) ** found["c"] / intensities - 1
    assert abs(found["largest_error"]) == pytest.approx(np.abs(errors).max())


@pytest.mark.parametrize(
    ("unit", "of_a_day"), [(None, 0.0864), ("acre-feet", 86400 / 1233.48184), ("ML", 86.4), ("flow-days", 1)]
)
def test_flows_give_means_and_volumes(unit, of_a_day):
    curves = fc.fit_durations(FLOW, ["1d", "7d"], joint=False)
    found = curves.table(10, replicates=50, volume_unit=unit, allowance=20).iloc[1]
    mean = fc.fit(fc.sample(FLOW, days=7), "gev").return_level(10)
    assert found[["estimate", "volume", "raised", "raised_volume"]].tolist() == pytest.approx(
        [mean, 7 * of_a_day * mean, 1.2 * mean, 1.2 * 7 * of_a_day * mean]
    )


def test_a_continuous_record_of_rain_is_totalled():
    times = pd.date_range("2000-01-01", "2008-01-01", freq="h", inclusive="left")
    rain = pd.Series(np.random.default_rng(2).gamma(0.05, 4, times.size), times, name="Rain")
    curves = fc.fit_durations(rain, ["90min", "3h"], start_month=1)
    by_loop = rain.rolling(3, center=True).sum().groupby(times.year).max()
    assert curves["3h"].distribution.lmoments(1)[0] == pytest.approx(by_loop.mean())
    assert curves.durations == (pd.Timedelta("90min"), pd.Timedelta("3h"))
    assert "duration_interpolated" in codes(curves["90min"].notes)
    assert len(fc.fit_durations(rain)) == 8
    assert "mean_rain" in codes(fc.fit_durations(rain.rename("Gauge 4"), ["1h", "2h"]).notes)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: fc.fit_durations(load_example("fish-maxima")), "daily or finer record"),
        (lambda: fc.fit_durations(TABLE, dist="gum", method="mom"), "fit the durations separately"),
        (lambda: fc.fit_durations(TABLE[["1 h"]]), "at least two"),
        (lambda: fc.fit_durations(TABLE.head(4)), "only 4 of the 5 years"),
        (lambda: fc.fit_durations(TABLE - 8), "below zero"),
        (lambda: fc.fit_durations(TABLE, [60]), "not a duration"),
        (lambda: fc.fit_durations(FLOW, series="minima"), "no effect"),
        (lambda: CURVES.table(volume_unit="ML"), "depths and not flows"),
        (lambda: CURVES.table(allowance=-100), "allowance"),
        (lambda: fc.fit_durations(FLOW).formula(), "for depths of rain"),
    ],
)
def test_bad_requests_are_refused(attempt, words):
    with pytest.raises(fc.FreqError, match=words):
        attempt()


def test_the_command_gives_the_librarys_numbers(capsys):
    expected = CURVES.table([10, 100], allowance=20)
    words = ["durations", FILE, "--return-periods", "10", "100", "--allowance", "20"]
    assert cli.main([*words, "--csv", "--all"]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert cli.main([*words, "--json"]) == 0
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    for found in (rows, pd.DataFrame(station["design_values"])):
        assert found[["value", "lower", "upper", "raised"]].to_numpy() == pytest.approx(
            expected[["estimate", "lower", "upper", "raised"]].to_numpy()
        )
    assert station["formula"][1]["a"] == rows["formula_a"][1] == CURVES.formula(100)["a"][0]


def test_the_figure_can_be_printed(tmp_path):
    figure = freqlab.plot(CURVES, T=200, intensity=False, allowance=15)
    drawn = {trace.name: trace.y for trace in figure.data}
    assert drawn["200-year, with +15&#37;"] == pytest.approx(1.15 * CURVES.table(200)["estimate"].to_numpy())
    freqlab.save(figure, tmp_path / "curves.svg")
    assert "<!-- 30 min -->" in (tmp_path / "curves.svg").read_text(encoding="utf-8")


def test_the_manual_quotes_the_measured_figures():
    for (case, years), rows in measured("durations-coverage").groupby(["storms", "years"]):
        cells = (span(rows[rows["T"] == T].coverage) for T in (10, 100))
        says("durations.md", row(case.capitalize(), str(years), *cells))
    for each in measured("durations-held-out").itertuples():
        scores = f"{each.relative:+.1f} ± {each.standard_error:.1f}".replace("-", "−")
        says("durations.md", row(scores, f"{each.separate_cross:.0f}", f"{each.joint_raised:.0f}"))
    for each in measured("durations-speed").itertuples():
        says("durations.md", row(str(each.years), f"{each.seconds:.1f}", f"{each.peak_mb:.0f}"))
