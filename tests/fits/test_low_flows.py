"""The table of low flows, streams that dry up, and the flow-duration curve. All the records are simulated."""

import csv
import io
import json
import math
import pickle
from collections import defaultdict

import numpy as np
import pytest

import freqcore as fc
from freqcore import cli
from freqcore.answers.low_flow_table import Row, with_order_checked
from freqcore.series.low_flow_names import Statistic, seasons_from, seasons_text
from tests.support import codes, daily_csv, daily_flows

RIVER, CREEK = daily_flows(1), daily_flows(2, dry_years=22)
LIMITS = ["estimate", "lower", "upper"]


def minima_by_loop(flows, days, months):
    """The lowest mean in each run of these months, of windows that lie wholly inside it."""
    runs = defaultdict(list)
    for day, flow in flows.items():
        if day.month in months:
            runs[day.year - (day.month < months[0])].append(flow)
    return [min(sum(run[at : at + days]) / days for at in range(len(run) - days + 1)) for run in runs.values()]


@pytest.mark.parametrize(("season", "months"), [((6, 10), [6, 7, 8, 9, 10]), ("Nov-Feb", [11, 12, 1, 2]), (8, [8])])
def test_a_row_is_the_lognormal_quantile_of_minima_found_by_a_loop(season, months):
    (row,) = fc.low_flows(RIVER, "7Q10", [season], dist="ln2", method="ml", replicates=200).itertuples()
    logs = np.log(minima_by_loop(RIVER, 7, months))
    assert row.estimate == pytest.approx(np.exp(logs.mean() - 1.2815515655 * logs.std()))
    assert row.years == logs.size


def test_each_row_is_what_fit_gives():
    table = fc.low_flows({"River": RIVER, "Creek": CREEK}, ["7Q10", "30Q5", "7q2"], [None, (11, 4)])
    assert list(table.columns[:7]) == ["station", "season", "statistic", *LIMITS, "verdict"]
    assert table["statistic"].tolist() == ["7Q10", "30Q5", "7Q2"] * 4
    for row in table.itertuples():
        days, T = map(int, row.statistic.split("Q"))
        season = {} if row.season == "Whole year" else {"season": (11, 4), "window": "inside"}
        fit = fc.fit(fc.sample(RIVER if row.station == "River" else CREEK, series="minima", days=days, **season))
        assert [row.estimate, row.lower, row.upper] == fit.table(T)[LIMITS].iloc[0].tolist()
        assert (row.verdict, row.reasons) == (fit.verdict.level, " ".join(fit.verdict.reasons))


def test_a_row_that_cannot_be_had_stays_and_says_why():
    stations = {"River": RIVER, "Short": RIVER[:800], "Annual": RIVER.groupby(RIVER.index.year).min(), "None": []}
    table = fc.low_flows(stations, "30Q5", "Feb, Aug", dist="wei2", replicates=200).set_index(["station", "season"])
    causes = {("River", "February"): "do not fit inside", ("Short", "August"): "Too few values"}
    causes |= {("Annual", "August"): "not continuous", ("None", "August"): "no values"}
    assert len(table) == 8 and table["estimate"].count() == 1
    for row, cause in causes.items():
        assert table.loc[row, "verdict"] == "no result" and cause in table.loc[row, "reasons"]


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"statistics": "Q95"}, "not a low-flow statistic"),
        ({"statistics": "7Q1"}, "above 1 year"),
        ({"statistics": "0Q10"}, "from 1 to 366"),
        ({"statistics": []}, "at least one"),
        ({"seasons": "Ju-Oct"}, "not a season"),
        ({"seasons": [(1, 13)]}, "from 1 to 12"),
        ({"days": 3}, "no choice days"),
        ({"level": 90}, "confidence level"),
    ],
)
def test_bad_choices_are_refused(choices, cause):
    with pytest.raises(fc.FreqError, match=cause):
        fc.low_flows(RIVER, **choices)


@pytest.mark.parametrize("text", ["", "months", "year, months, Jun-Oct", "Nov-Apr, Aug"])
def test_seasons_are_written_as_they_are_read(text):
    assert seasons_text(seasons_from(text)) == text
    assert seasons_from("months") == tuple((month, month) for month in range(1, 13))
    assert seasons_from("11-4; June to October") == ((11, 4), (6, 10))


def test_only_rows_that_contradict_each_other_are_warned_of():
    values = {(None, 1, 10): 2.1, (None, 7, 10): 2.0, (None, 30, 5): 3.0, (None, 1, 2): 2.5, ((8, 8), 30, 5): 2.9}
    rows = [Row("A", season, Statistic(*rest), "", estimate=x) for (season, *rest), x in values.items()]
    checked = with_order_checked(rows)
    assert [len(row.warnings) for row in checked] == [1, 1, 1, 0, 1]
    assert "The 1Q10 (2.100) is above the 7Q10 (2.000)" in checked[1].warnings[0]


@pytest.mark.parametrize("flowing", [[], [0.3], [0.3, 0.1], [0.2] * 6])
@pytest.mark.parametrize("dist", ["auto", "lp3", "gev"])
def test_a_stream_that_dries_up_has_a_low_flow_of_zero(flowing, dist):
    fit = pickle.loads(pickle.dumps(fc.fit([0.0] * 25 + flowing, dist, tail="lower")))
    assert fit.table([2, 10])[LIMITS].to_numpy().tolist() == [[0, 0, 0]] * 2
    assert (fit.params, fit.verdict.level, codes(fit.notes)) == ({}, "good", {"dry"})
    assert fit.return_period(0) == pytest.approx(1 + len(flowing) / 25)
    assert "zero in 25 of" in str(fit)
    with pytest.raises(fc.FreqError, match="none can be fitted"):
        fit.goodness()


def test_a_short_dry_record_does_not_claim_a_certain_zero():
    fit = fc.fit([0, 0, 0.4, 0.9, 0.6], tail="lower")
    # Of five years, two or more lie below the 10-year value 8.1% of the time, and three or more 0.9%.
    assert fit.table(10)[LIMITS].iloc[0].tolist() == [0, 0, 0.4]
    assert fit.verdict.level != "good"


def test_the_limits_of_a_dry_curve_are_the_ranks_that_a_loop_finds():
    values = [0.0] * 11 + [0.5, 1.5, 2.5]
    fit, n = fc.fit(values, "lp3", tail="lower"), len(values)
    for T in (1.1, 1.3, 1.5, 2, 10):
        chances = [math.comb(n, k) * T**-k * (1 - 1 / T) ** (n - k) for k in range(n + 1)]
        lower = max(rank for rank in range(n + 1) if sum(chances[:rank]) < 0.05)
        upper = min(rank for rank in range(n + 2) if sum(chances[rank:]) <= 0.05)
        band, by_rank = fit.band(T), [0, *values, math.inf]
        assert (band.lower, band.upper) == (by_rank[lower], by_rank[upper])


def test_floods_with_zeros_and_zeros_that_are_kept_are_still_refused():
    for choices in ({}, {"tail": "lower", "zeros": "keep"}):
        with pytest.raises(fc.FreqError):
            fc.fit([0.0] * 20, "gev", **choices)


def test_flow_duration_against_a_loop():
    flows = CREEK.mask((CREEK.index.year == 1995) & (CREEK.index.month == 5))
    found = fc.flow_duration(flows, [5, 50, 90, 99.5])
    ranked = sorted((flow for flow in flows if not math.isnan(flow)), reverse=True)
    for percentage, flow in found.items():
        rank, part = divmod(percentage / 100 * (len(ranked) + 1), 1)
        assert flow == pytest.approx((1 - part) * ranked[int(rank) - 1] + part * ranked[int(rank)])
    flowing = [flow for flow in ranked if flow]
    corrected = len(flowing) / sum(1 / flow for flow in flowing) * len(flowing) / len(ranked)
    assert found.attrs["harmonic_mean"] == pytest.approx(corrected)
    assert (found.attrs["n"], found.attrs["zeros"], found.attrs["gaps"]) == (len(ranked), 22 * 40, 31)
    assert "harmonic_zeros" in codes(found.attrs["notes"])


def test_flow_duration_of_odd_records():
    assert fc.flow_duration(RIVER * 0).attrs["harmonic_mean"] == 0
    assert math.isnan(fc.flow_duration(RIVER - 5).attrs["harmonic_mean"])
    assert "many_gaps" in codes(fc.flow_duration(RIVER[RIVER.index.month > 4]).attrs["notes"])
    hourly = RIVER[:100].resample("h").ffill()[:-1]
    assert fc.flow_duration(hourly).tolist() == pytest.approx(fc.flow_duration(RIVER[:99]).tolist())
    for record, percentages in ((RIVER, 101), ([1.0, 2.0, 3.0], 50)):
        with pytest.raises(fc.FreqError):
            fc.flow_duration(record, percentages)


def test_the_command_gives_the_table_of_the_library(tmp_path, capsys):
    path = tmp_path / "flows.csv"
    path.write_bytes(daily_csv(River=RIVER, Creek=CREEK))
    flags = ["low-flows", str(path), "--statistics", "7Q10", "--seasons", "year", "Jun-Oct"]
    wanted = fc.low_flows(fc.read(path), "7Q10", "year, Jun-Oct")[LIMITS].to_numpy().tolist()
    assert cli.main([*flags, "--csv"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [[float(row[name]) for name in LIMITS] for row in rows] == wanted
    assert cli.main([*flags, "--json", "--station", "Creek"]) == 0
    (creek,) = json.loads(capsys.readouterr().out)["stations"]
    assert creek["low_flows"][0]["estimate"] == 0 and creek["flow_duration"]["zeros"] == 22 * 40
    assert cli.main([*flags[:2], "--statistics", "7Q"]) == 1
    assert "not a low-flow statistic" in capsys.readouterr().err
