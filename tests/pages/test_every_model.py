"""Every family and method, on every example, gives its numbers or says why not."""

import pytest

from freqcore import FreqError, compare
from freqcore.estimation.model import Model
from freqcore.examples import EXAMPLES
from freqcore.wording import figure
from freqlab.state.analysis import Analysis
from freqlab.state.settings import EVERY_MODEL, settings_of
from tests.pages.driving import open_page, said, table


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.parametrize("model", EVERY_MODEL, ids=lambda model: model.code)
def test_fit_page(example, model):
    view = ("curve", "density", "qq")[(len(model.code) + len(example)) % 3]
    app = open_page("fit", example=example, replicates=200, view=view, magnitude="300", **settings_of(model))
    try:
        expected = Analysis.of_example(example).fit_of(model).return_level(100)
    except FreqError as error:
        assert said(app.error) == str(error)
    else:
        assert table(app, "Design values")["100"][0] == figure(expected)
        assert not app.error


@pytest.mark.parametrize("turn", range(len(EXAMPLES)))
def test_compare_page(turn):
    models = EVERY_MODEL[turn :: len(EXAMPLES)]
    rows = open_page("compare", example=list(EXAMPLES)[turn], replicates=200, compared=models).dataframe[0].value
    assert len(rows) >= len(models)
    assert (rows["Value"].isna() == (rows["Standing"] == "Not fitted")).all()


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_comparison_behind_that_page(example):
    rows = compare(Analysis.of_example(example).sample, EVERY_MODEL, replicates=20)
    assert len(rows) == len(EVERY_MODEL)
    assert (rows["estimate"].isna() == rows["anderson_darling"].isna()).all()
    assert rows["notes"][rows["estimate"].isna()].str.len().gt(20).all()


@pytest.mark.parametrize("example", ["fish-deficits", "fish-maxima"])
@pytest.mark.parametrize("code", [model.code for model in EVERY_MODEL if model.pair])
def test_orders_page(example, code, monkeypatch):
    monkeypatch.setattr("time.thread_time", float)  # stands still, so a slow machine does not refuse the map
    app = open_page("orders", example=example, replicates=200, **settings_of(Model.parse(code)))
    assert "L-moments" in table(app, "Simulated errors")
