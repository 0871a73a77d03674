import numpy as np
import pytest

import freqcore as fc
from tests.pages.driving import charts, open_page, said
from tests.support import FLOODS, annual_csv


def ranking(app):
    return app.dataframe[0].value


def test_fits_are_ranked_with_their_limits_and_only_likelihood_fits_have_an_aic():
    app = open_page("compare", annual_csv(FLOODS), dist="gev", method="ml", compared=("nor:mom", "gum:lmom"))
    table, fit = ranking(app), fc.fit(FLOODS, "gev", "ml")
    assert table["A-D"].is_monotonic_increasing
    assert table["Fit"].iloc[-1] == "3. Normal · Product moments"
    (current,) = table[table["Use"] == "Current"].to_dict("records")
    assert [current["Value"], current["Upper"]] == pytest.approx([fit.return_level(100), fit.band(100).upper], rel=1e-3)
    assert table["AIC"].notna().tolist() == (table["Use"] == "Current").tolist()
    assert "Gumbel" in charts(app)


def test_a_fit_that_fails_keeps_its_row_and_reason():
    app = open_page("compare", annual_csv([*FLOODS, -5.5]), compared=("gum:lmom",))
    assert ranking(app)["Fit"].iloc[-1].startswith("2. Log-logistic")
    assert "needs positive values" in said(app.warning)


def test_likelihoods_that_treat_a_zero_differently_are_not_compared():
    app = open_page("compare", annual_csv([*FLOODS, 0]), method="ml", compared=("gum:ml",), rank="aic")
    assert np.isnan(ranking(app)["AIC"]).tolist() == [False, True]
