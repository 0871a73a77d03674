"""Simulations against the scaling law, a plain loop, and independently simulated tables."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import freqcore as fc
from freqcore.numerics.progress import unwatched
from freqcore.simulation import papers, printed
from tests.parents import PARENTS


def pickled(result):
    return pickle.loads(pickle.dumps(result))


def log_logistic(beta):
    return fc.distribution("ll2", alpha=1, beta=beta)


@given(beta=st.floats(0.5, 12), first=st.floats(-0.9, -0.05), second=st.floats(0, 0.9))
def test_the_scaling_law(beta, first, second):
    def scaled(beta):
        fits = fc.fit_many(log_logistic(beta).sample((20, 25)), "ll2", "gm", orders=(first * beta, second * beta))
        return np.r_[fits.params["beta"] / beta, beta * np.log(fits.return_level(100) / 99 ** (1 / beta))]

    assert scaled(beta) == pytest.approx(scaled(1.0), rel=1e-7, abs=1e-8)


def test_the_map_of_shape_errors_scales_with_beta():
    narrow, wide = (
        fc.order_surface(log_logistic(beta), "gm", 30, replicates=200).set_index(["order1", "order2"])["shape_rmse"]
        for beta in (1.5, 3)
    )
    assert narrow[-0.4, 0.15] == pytest.approx(wide[-0.8, 0.3], rel=1e-5)


@pytest.mark.parametrize(
    ("n", "beta", "best_pair", "rmse", "medians"),
    [
        (15, 1.5, (-0.95, -0.55), (0.90, 0.54, 1.18), (-0.28, -0.50, -0.15)),
        (30, 1.5, (-0.95, -0.65), (0.57, 0.50, 0.65), (-0.24, -0.45, -0.07)),
        (120, 1.5, (-0.15, 0.05), (0.33, 0.29, 0.27), (-0.04, -0.03, -0.02)),
        (30, 3, (-0.15, -0.05), (0.30, 0.28, 0.27), (-0.08, -0.06, -0.04)),
        (60, 3, (-0.15, 0.05), (0.20, 0.20, 0.19), (-0.03, -0.03, -0.02)),
        (30, 6, (-0.15, 0.05), (0.14, 0.14, 0.13), (-0.03, -0.03, -0.02)),
    ],
)
def test_errors_of_the_log_logistic(n, beta, best_pair, rmse, medians):
    pairs = [("ll2", "gm", {"orders": pair}) for pair in (printed.nearest_ashkar_pair(n, beta), best_pair)]
    table = fc.simulate(log_logistic(beta), [*pairs, ("ll2", "ml")], n, replicates=50_000)
    # The reference is rounded to 0.01 and has a Monte Carlo error like this run's.
    assert (np.abs(table["rmse"] - list(rmse)) < 0.005 + 3 * np.sqrt(2) * table["rmse_se"]).all()
    assert table["median_error"].tolist() == pytest.approx(medians, abs=0.015)


@pytest.mark.parametrize(
    ("n", "cv", "rmse"),
    [
        (15, 0.5, (0.718, 0.916, 0.643)),
        (30, 0.25, (0.188, 0.211, 0.179)),
        (30, 0.5, (0.551, 0.620, 0.523)),
        (100, 1.0, (1.192, 1.101, 1.118)),
    ],
)
def test_errors_of_lq_moments(n, cv, rmse):
    row = papers.STUDIES["shabri-table-2"].row(100, n, cv, replicates=40_000, seed=0)
    for name, expected in zip(("MOM", "LMOM", "LQMOM"), rmse, strict=True):
        assert abs(row[name] - expected) < 0.0005 + 3 * np.sqrt(2) * row[f"{name} ±"]


@pytest.mark.parametrize(
    ("cv", "shares"), [(1, (0.99, 1, 0.90)), (2, (0.96, 1, 0.53)), (5, (0.78, 1, 0.09)), (10, (0.57, 0.99, 0.01))]
)
def test_bias_of_moment_ratios(cv, shares):
    errors = papers.moment_ratio_errors(papers.lognormal(cv), 1000, 10_000, 0, unwatched)
    assert (np.abs(1 + errors.bias[0, :3] - shares) < 0.005 + 3 * np.sqrt(2) * errors.bias_se[0, :3]).all()


@pytest.mark.parametrize("code", ["gum:lmom", "pe3:lqmom", "kap:lmom"])
def test_simulate_against_plain_fits(code):
    truth = PARENTS["gev"].quantile(0.02)
    errors = fc.fit_many(PARENTS["gev"].sample((4000, 20)), *code.split(":"), tail="lower").return_level(50) / truth - 1
    (row,) = fc.simulate(PARENTS["gev"], [code], 20, 50, 4000, tail="lower").to_dict("records")
    assert row["true"] == pytest.approx(truth)
    assert abs(row["bias"] - np.nanmean(errors)) < 4 * np.sqrt(2) * row["bias_se"]
    assert row["bias_se"] == pytest.approx(np.nanstd(errors) / np.sqrt(4000 - row["failed"]), rel=0.1)
    assert row["failed"] == pytest.approx(np.isnan(errors).sum(), rel=0.15)


def test_a_surface_uses_the_same_records_as_simulate_however_it_is_chunked():
    surface = fc.order_surface(log_logistic(3), "gpwm", 600, replicates=1000, seed=4).set_index(["order1", "order2"])
    alone = fc.simulate(log_logistic(3), ["ll2:gpwm:0:1"], 600, replicates=1000, seed=4)
    assert surface["rmse"][0, 1] == pytest.approx(alone["rmse"][0], rel=1e-12)


def test_pairs_as_good_as_the_best_are_near_it_even_with_wild_tails():
    surface = fc.order_surface(log_logistic(1.4), "gm", 40)
    near = surface["rmse"][surface["near_best"]]
    assert near.size > 1
    assert near.min() == surface["rmse"].min() > near.max() / 1.2


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    fc.simulate(log_logistic(3), ["ll2:gm", "ll2:ml"], [20, 400], progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
    with pytest.raises(ZeroDivisionError):
        fc.simulate(log_logistic(3), ["ll2:gm"], 20, progress=lambda share: share / 0)


@pytest.mark.parametrize("code", papers.STUDIES)
def test_each_study_gives_what_its_chart_draws(code):
    study = papers.STUDIES[code]
    row = study.row(*study.cases[-1], replicates=200, seed=0, progress=unwatched)
    assert np.isfinite([row[name] + row[f"{name} ±"] for name in study.lines]).all()
    assert {study.x, *study.panels} <= set(row)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fc.order_surface(log_logistic(3), "ml", 30), "no pair of orders"),
        (lambda: fc.order_surface("ll2", "gm", 30), "must be a distribution"),
        (lambda: fc.simulate(log_logistic(3), ["ll2:gm"], 30.5), "whole number"),
        (lambda: fc.simulate(PARENTS["nor"], [("nor",)], 30), "An estimator is"),
        (lambda: fc.simulate(fc.distribution("nor", mu=0, sigma=1), ["nor:mom"], 30, T=2), "is 0"),
    ],
)
def test_bad_requests(call, cause):
    with pytest.raises(fc.FreqError, match=cause):
        call()


def test_a_parent_that_was_pickled_gives_the_same_errors():
    parent = PARENTS["gev"]
    tables = [fc.simulate(each, ["gev:lmom"], 20, replicates=50) for each in (parent, pickled(parent))]
    assert tables[0]["shape_rmse"].notna().all()
    pd.testing.assert_frame_equal(*tables)


def test_batch_fits_and_advice_survive_pickling():
    records = PARENTS["gev"].sample((3, 30))
    fits = fc.fit_many([*records, [2, 2, 2, 2, 2]], "gev", "ml")
    np.testing.assert_array_equal(pickled(fits).return_level(100), fits.return_level(100))
    assert "All values are equal" in pickled(fits).reason(3)
    advice = fc.advise(records[0], "gev", "tlmom", replicates=40)
    assert (pickled(advice).orders, pickled(advice).reasons) == (advice.orders, advice.reasons)
    pd.testing.assert_frame_equal(pickled(advice).surface, advice.surface)


def test_tables_survive_pickling_and_parquet(tmp_path):
    parent = PARENTS["gev"]
    advice = fc.advise(parent.sample(30), "gev", "tlmom", replicates=40)
    for table in (
        fc.simulate(parent, ["gev:lmom", "gum:ml"], [10, 20], replicates=40),
        fc.order_surface(parent, "tlmom", 30, replicates=40),
        fc.plotting_positions(pd.Series(parent.sample(30), range(1991, 2021))),
        advice.figures,
        advice.surface,
    ):
        table.to_parquet(tmp_path / "table.parquet")
        pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "table.parquet"), table)
        pd.testing.assert_frame_equal(pickled(table), table)
