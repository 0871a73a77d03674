import json

import pytest

import freqcore as fc
from freqcore.backtesting.pair_scores import river_scores
from freqcore.estimation.model import Model
from freqlab.state.settings import COLOURINGS
from tests.pages.driving import change, charts, click, control, open_page, run, said, sliders, table
from tests.support import FLOODS, annual_csv


@pytest.mark.parametrize("colour", COLOURINGS)
def test_every_colouring(colour):
    app = open_page("orders", example="fish-maxima", dist="ll2", method="gm", colour=colour, replicates=200)
    assert not app.error
    assert "orders are equal" in charts(app)
    assert ("Best safe pairs" in charts(app)) == (colour in ("log_rmse", "rmse", "bias"))


def test_the_advice_stands_beside_its_rivals_and_can_be_taken():
    app = open_page("orders")
    pair, *rivals = table(app, "Simulated errors")
    assert rivals == ["Maximum likelihood", "L-moments"]
    assert "Use Weibull, bound 0 · L-moments: no pair of orders suits" in said(app.markdown)
    assert "If the family is wrong, the pair takes the error from" in said(app.caption)
    assert "They were chosen for records that are truly log-logistic" in said(app.caption)
    assert "The choice matters for this station" in said(app.caption)
    assert list(table(click(app, "Try the best pair"), "Shortlist")) == [pair]


def test_a_shortlist_is_overlaid_and_tabulated():
    app = change(click(open_page("orders", replicates=200), "Shortlist"), l2=0.25)
    assert list(table(app, "Shortlist")) == ["Generalized moments (−0.5, 0.25)", "Generalized moments (−0.5, 0.5)"]
    assert "Pinned" in charts(app)


def test_a_fit_without_orders_changes_only_when_a_pair_is_chosen():
    app = open_page("orders", example="fish-maxima", replicates=200)
    assert "has no orders" in said(app.info)
    assert app.session_state["analysis"].model.method == "lmom"
    assert list(sliders(app)) == ["Trim the smallest", "Trim the largest"]
    assert click(app, "Use the advised pair").session_state["analysis"].model.method == "tlmom"


def test_a_switch_trusts_the_family():
    assert "trusts that the Log-logistic family is right" in said(open_page("orders", trust_family=True).caption)
    (switch,) = open_page("orders", colour="shape_rmse", replicates=200).toggle
    assert switch.value and switch.disabled


def test_a_narrow_record_gets_wide_axes_and_a_flat_map():
    values = fc.distribution("ll2", alpha=17_000, beta=5.8).sample(118, 1)
    app = open_page(
        "orders", annual_csv(values), dist="ll2", method="gm", trust_family=True, colour="log_rmse", replicates=400
    )
    assert sliders(app)["Second order"]["high"] >= 4
    figure = next(json.loads(each.proto.spec) for each in app.get("plotly_chart") if "heatmap" in each.proto.spec)
    assert figure["layout"]["yaxis"]["range"][1] > 4
    assert figure["data"][0]["zmax"] - figure["data"][0]["zmin"] > 0.3  # in powers of ten
    assert "The choice hardly matters" in said(app.caption)


def test_a_users_floods_open_on_the_map_of_real_rivers_at_its_best_pair():
    app = open_page("orders", annual_csv(FLOODS), replicates=200)
    best = river_scores(Model.of("ll2", "gm"), 45).best()
    assert tuple(each["value"] for each in sliders(app).values()) == best
    assert "Nebraska, Iowa and Missouri (USGS) and the United Kingdom" in said(app.caption)
    assert "listens to the smallest floods" in said(app.caption)
    assert control(app.selectbox, "orders-preset-ll2-gm").value.startswith("Best on real rivers")
    analysis = app.session_state["analysis"]
    analysis.change(dist="ll2", method="gm")
    assert analysis.model.orders == best
    analysis.change(l1=-1.0)
    analysis.change(dist="ln2")
    assert analysis.model.orders == (-1, best[1])


def test_the_map_of_real_rivers_is_for_annual_floods_only():
    app = open_page("orders", annual_csv(FLOODS), tail="lower", replicates=200)
    assert COLOURINGS["rivers"] not in control(app.selectbox, "orders-colour").options
    assert "RMS log error" in charts(app)


def test_the_map_comes_from_the_loaded_network_if_that_has_enough_long_records():
    app = open_page("orders", example="nebraska-region", dist="ll2", method="gm", colour="rivers", replicates=200)
    assert "loaded stations with long records" in said(app.caption)


def test_orders_can_be_typed():
    app = run(control(open_page("orders", replicates=200).text_input, "orders-l1").set_value("−0.33"))
    assert list(table(app, "Shortlist")) == ["Generalized moments (−0.33, 0.5)"]
