import json

import pytest

import freqcore as fc
from freqlab.state.settings import COLOURINGS
from tests.pages.driving import change, charts, click, open_page, said, sliders, table
from tests.support import annual_csv


@pytest.mark.parametrize("colour", COLOURINGS)
def test_every_colouring(colour):
    app = open_page("orders", colour=colour, replicates=200)
    assert not app.error
    assert "orders are equal" in charts(app)
    assert ("Best safe pairs" in charts(app)) == colour.endswith(("rmse", "bias"))


def test_the_advice_stands_beside_its_rivals_and_can_be_taken():
    app = open_page("orders")
    pair, *rivals = table(app, "Simulated errors")
    assert rivals == ["Maximum likelihood", "L-moments"]
    assert "If the family is wrong, the pair takes the error from" in said(app.markdown)
    assert "The choice matters for this station" in said(app.caption)
    assert list(table(click(app, "Use the best safe pair"), "Shortlist")) == [pair]


def test_a_shortlist_is_overlaid_and_tabulated():
    app = change(click(open_page("orders", replicates=200), "Shortlist"), l2=0.25)
    assert list(table(app, "Shortlist")) == ["Generalized moments (−0.5, 0.25)", "Generalized moments (−0.5, 0.5)"]
    assert "Pinned" in charts(app)


def test_a_fit_without_orders_changes_only_when_a_pair_is_chosen():
    app = open_page("orders", example="fish-maxima", replicates=200)
    assert "has no orders" in said(app.info)
    assert app.session_state["analysis"].model.method == "lmom"
    assert list(sliders(app)) == ["Trim the smallest", "Trim the largest"]
    assert click(app, "Use the best safe pair").session_state["analysis"].model.method == "tlmom"


def test_a_switch_trusts_the_family():
    assert "trusts that the Log-logistic family is right" in said(open_page("orders", trust_family=True).markdown)


def test_a_narrow_record_gets_wide_axes_and_a_flat_map():
    values = fc.distribution("ll2", alpha=17_000, beta=5.8).sample(118, 1)
    app = open_page("orders", annual_csv(values), dist="ll2", method="gm", trust_family=True, replicates=400)
    assert sliders(app)["Second order"]["high"] >= 4
    figure = next(json.loads(each.proto.spec) for each in app.get("plotly_chart") if "heatmap" in each.proto.spec)
    assert figure["layout"]["yaxis"]["range"][1] > 4
    assert figure["data"][0]["zmax"] >= 2 * figure["data"][0]["zmin"]
    assert "The choice hardly matters" in said(app.caption)
