import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import freqcore as fc
from benchmarks import rivers
from freqcore.backtesting import pair_scores
from freqcore.backtesting.held_out import HeldOut
from freqcore.estimation.model import Model
from freqcore.wording import figure
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.state import saved
from tests.pages.driving import open_page, run, said, table
from tests.released import cases
from tests.support import FLOODS, annual_csv, codes, needs_shared

PARENT = fc.distribution("gev", xi=100, alpha=40, k=-0.15)


def network(count=8, years=45, seed=0, correlation=0.0):
    draws = np.random.default_rng(seed)
    z = correlation**0.5 * draws.standard_normal(years) + (1 - correlation) ** 0.5 * draws.standard_normal(
        (count, years)
    )
    return {
        f"S{i}": pd.Series(PARENT.quantile(special.ndtr(row)), range(1960, 1960 + years)) for i, row in enumerate(z)
    }


def as_csv(stations):
    rows = (f"{name},{year},{x}" for name, values in stations.items() for year, x in values.items())
    return "\n".join(["Station,Year,Peak flow (m3/s)", *rows]).encode()


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("code", ["gum:ml", "ll2:gm:0.25:1.25", "auto"])
def test_the_score_is_that_of_a_plain_loop(code, tail):
    stations = network(5)
    held, scores, beyond = HeldOut(stations, 20, 2, 3, tail), [], []
    model, tau = code != "auto" and Model.parse(code), 0.95 if tail == "upper" else 0.05
    for row, fitted in enumerate(held.fitted):
        whole = stations[f"S{row // 2}"]
        later = np.setdiff1d(whole / whole.mean(), fitted)
        fit = (
            fc.fit(fitted, model.dist, model.method, tail=tail, **model.options) if model else fc.fit(fitted, tail=tail)
        )
        q = fit.return_level(20)
        assert later.size == 25
        scores += [tau * (y - q) if y > q else (1 - tau) * (q - y) for y in later]
        beyond += [y > q if tail == "upper" else y < q for y in later]
    found = fc.backtest(stations, [code], 20, 20, 3, tail=tail, splits=2).iloc[0]
    assert [found["score"], found["exceeded"]] == pytest.approx([np.mean(scores), np.mean(beyond)], rel=1e-5)


@settings(max_examples=10, deadline=None)
@given(st.integers(0, 99), st.sampled_from(["upper", "lower"]))
def test_the_quick_mean_of_a_map_is_the_mean_of_the_scores(seed, tail):
    held, periods = HeldOut(network(seed=seed), 15, 3, seed, tail), np.array([2.0, 100.0])
    levels = held.levels(Model.of("gum", "mom"), periods)
    assert held.mean_scores(levels, periods) == pytest.approx(held.scores(levels, periods).mean(axis=0))


def test_no_unit_or_other_model_changes_a_row():
    stations = network()
    first = fc.backtest(stations, ["gev:lmom", "ll2:lmom"])
    other = fc.backtest(
        {name: x * (1 + len(name) * 30) for name, x in stations.items()}, ["gev:lmom", "gum:ml", "ll2:lmom"]
    )
    assert list(first) == ["model", "return_period", "score", "relative", "standard_error", "exceeded", "failed"]
    assert other.iloc[4:, 1:].to_numpy() == pytest.approx(first.iloc[2:, 1:].to_numpy(), rel=1e-5)


@pytest.mark.parametrize("correlation", [0, 0.5])
def test_the_standard_error_is_the_spread_over_networks(correlation):
    runs = [
        fc.backtest(network(20, 50, seed, correlation), ["gev:lmom", "gum:lmom"], T=100, seed=seed)
        for seed in range(60)
    ]
    relative, errors = np.array([each.loc[1, ["relative", "standard_error"]] for each in runs], dtype=float).T
    assert 0.8 < np.sqrt(np.mean(errors**2)) / relative.std(ddof=1) < 1.5


def test_failures_and_short_records_are_counted():
    stations = network() | {"short": PARENT.sample(20, 1)}
    stations["S0"] -= 100  # negative values, which no log-logistic fits
    found = fc.backtest(stations, ["gev:lmom", "ll2:ml"], T=10)
    assert found["failed"].tolist() == [0, 10]
    assert {"failed_splits", "left_out"} <= codes(found.attrs["notes"])


def test_too_few_stations_are_told_how_many_are_needed():
    with pytest.raises(fc.FreqError, match=r"at least 5 stations with 35 or more annual values.*have 4"):
        fc.backtest(network(4), ["gev:lmom"])


def test_the_command_and_the_page_give_the_librarys_scores(tmp_path):
    (file := tmp_path / "network.csv").write_bytes(as_csv(network()))
    expected = fc.backtest(fc.read(file), ["gev:lmom", "gum:mom"])
    status, out, _ = cases.run("freqcore", "backtest", file, "--models", "gev:lmom", "gum:mom", "--json")
    assert (status, json.loads(out)["scores"]) == (0, expected.to_dict("records"))
    assert "scores best" in cases.run("freqcore", "backtest", file)[1]
    app = open_page("compare", file.read_bytes(), compared=("gum:mom",), replicates=200)
    app.session_state["backtest"] = True
    shown = table(run(app), "Held-out scores")["Gumbel · Product moments"]
    assert shown[:2] == ["100", f"{100 * expected['relative'][3]:.1f}".replace("-", "−")]
    assert not [
        each for each in open_page("compare", annual_csv(FLOODS), replicates=200).expander if "held out" in each.label
    ]


@needs_shared
def test_the_scores_that_ship_are_those_of_the_networks():
    model = Model.of("glo", "tlmom")
    assert pair_scores.river_scores(model, 25).relative == pytest.approx(
        rivers.scores(model, 25).clip(max=2), abs=6e-4, nan_ok=True
    )


def test_the_report_defends_the_orders_and_says_where_they_came_from():
    app = open_page("data", annual_csv(FLOODS), replicates=200)
    analysis = app.session_state["analysis"]
    analysis.change(dist="ll2", method="gm", pins=("gev:lmom",))
    assert "fixed before this record was seen" in Report.of(analysis).methods
    analysis.change(l1=0.5, l2=1.0)
    report = Report.of(saved.restore(saved.save(analysis))[0])
    markup = html_report(report).decode()
    assert "were chosen from this record" in report.methods and 'id="orders-0"' in markup
    around = [
        [figure(fc.fit(FLOODS, "ll2", "gm", orders=(a, b)).return_level(100)) for a in (0.3, 0.5, 0.7)]
        for b in (0.8, 1, 1.2)
    ]
    assert [row[1:] for row in cases.rows(markup, "Neighbouring pairs")] == around
    assert [row[1] for row in cases.rows(markup, "Shortlist")] == ["Chosen", "Advised", "Shortlisted"]
    app = open_page("report", analysis=analysis)
    app.session_state["chapter-orders"] = True
    assert "The rule starts from" in said(run(app).markdown)
