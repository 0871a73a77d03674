import pytest

from freqlab.state.settings import COLOURINGS
from tests.pages.driving import charts, click, open_page, run, said, table


@pytest.mark.parametrize("colour", COLOURINGS)
def test_every_colouring(colour):
    app = open_page("orders", colour=colour, replicates=200)
    assert not app.error
    assert "orders are equal" in charts(app)
    assert ("As good as the best" in charts(app)) == colour.endswith(("rmse", "bias"))


def test_the_advice_stands_beside_its_rivals_and_can_be_taken():
    app = open_page("orders")
    pair, *rivals = table(app, "Simulated errors")
    assert rivals == ["Maximum likelihood", "L-moments"]
    assert "no pair safely beats maximum likelihood" in said(app.markdown)
    assert list(table(click(app, "Use the best safe pair"), "Shortlist")) == [pair]


def test_a_shortlist_is_overlaid_and_tabulated():
    app = run(click(open_page("orders", replicates=200), "Shortlist").slider(key="orders-l2").set_value(0.25))
    assert list(table(app, "Shortlist")) == ["Generalized moments (−0.5, 0.25)", "Generalized moments (−0.5, 0.5)"]
    assert "Pinned" in charts(app)


def test_a_fit_without_orders_changes_only_when_a_pair_is_chosen():
    app = open_page("orders", example="fish-maxima", replicates=200)
    assert "has no orders" in said(app.info)
    assert app.session_state["analysis"].model.method == "lmom"
    app = run(app.slider(key="orders-p").set_value(0.3))
    assert app.session_state["analysis"].model.code == "gev:lqmom:0.3:0.04:wkq"
