import numpy as np
import pytest

import freqcore as fc
from freqcore.estimation.model import Model
from tests.pages.driving import charts, open_page, said
from tests.support import FLOODS, annual_csv, codes


def ranking(app):
    return app.dataframe[0].value


def test_fits_are_ranked_with_their_limits_and_only_likelihood_fits_have_an_aic():
    app = open_page("compare", annual_csv(FLOODS), dist="gev", method="ml", compared=("nor:mom", "gum:lmom"))
    table, fit = ranking(app), fc.fit(FLOODS, "gev", "ml")
    assert table["A-D p"].is_monotonic_decreasing
    assert table["Fit"].iloc[-1] == "3. Normal · Product moments"
    (current,) = table[table["Use"] == "Current"].to_dict("records")
    assert [current["Value"], current["Upper"]] == pytest.approx([fit.return_level(100), fit.band(100).upper], rel=1e-3)
    assert table["AIC"].notna().tolist() == (table["Use"] == "Current").tolist()
    assert "Gumbel" in charts(app)


def test_a_fit_that_fails_keeps_its_row_and_reason():
    app = open_page("compare", annual_csv([*FLOODS, -5.5]), dist="ll2", compared=("gum:lmom",))
    assert ranking(app)["Fit"].iloc[-1].startswith("2. Log-logistic")
    assert "needs positive values" in said(app.warning)


def test_likelihoods_that_treat_a_zero_differently_are_not_compared():
    app = open_page("compare", annual_csv([*FLOODS, 0]), dist="ll2", method="ml", compared=("gum:ml",), rank="aic")
    assert np.isnan(ranking(app)["AIC"]).tolist() == [False, True]


def test_it_opens_with_candidates_that_suit_deficits_in_the_order_of_their_evidence():
    table = ranking(open_page("compare"))
    fits = " ".join(table["Fit"])
    assert "Weibull" in fits and "Pareto" in fits and "Gumbel" not in fits
    assert "AIC" not in table
    assert table["Fit"][0] == "1. Weibull, bound 0 · L-moments ★"
    assert table["Standing"].str.startswith("Rejected").is_monotonic_increasing


def test_rejected_fits_are_marked_in_words():
    table = ranking(open_page("compare", compared=("wei2:lmom", "nor:mom", "uni:lmom"))).set_index("Fit")["Standing"]
    assert table.filter(like="Normal").tolist() == ["Rejected: tail too light"]
    assert table.filter(like="Uniform").tolist() == ["Rejected: rules out an observation"]
    assert table.index[0].startswith("1. Weibull")


def test_a_slow_model_loses_its_limits_and_the_others_keep_theirs(monkeypatch):
    # A clock on which only likelihood takes time.
    tried, estimator = [], type(Model.parse("pe3:ml").estimator)
    summarise = estimator.summarise
    monkeypatch.setattr(estimator, "summarise", lambda *given: tried.append(1) or summarise(*given))
    monkeypatch.setattr("time.thread_time", lambda: 10.0 * len(tried))
    app = open_page("compare", annual_csv(FLOODS), dist="pe3", method="ml", compared=("gum:lmom",), replicates=220)
    rows = ranking(app).set_index("Use")
    assert rows.loc["Current", "Value"] == pytest.approx(fc.fit(FLOODS, "pe3", "ml").return_level(100), rel=1e-3)
    assert np.isnan(rows.loc["Current", "Upper"])
    assert rows.loc["Use", "Upper"] == pytest.approx(fc.fit(FLOODS, "gum").band(100, replicates=220).upper, rel=1e-3)
    assert "It has no limits and no p-values. This would take about" in said(app.warning)


def test_a_fit_that_makes_the_largest_value_very_unlikely_does_not_stand_as_fitting():
    records = fc.distribution("gev", xi=100, alpha=35, k=-0.15).sample((200, 34), 0)
    warned = [x for x in records if "unlikely_extreme" in codes(fc.fit(x, "gum").notes)]
    standings = {fc.compare(x, [("gum", "lmom")], replicates=200)["standing"].iloc[0] for x in warned}
    assert "Tail may be too light" in standings and "Fits" not in standings
