"""Every family and method, on every example, gives its numbers or says why not."""

import pytest

from freqcore import FreqError
from freqcore.estimation.model import Model
from freqcore.examples import EXAMPLES
from freqcore.wording import figure
from freqlab.state.analysis import Analysis
from freqlab.state.settings import EVERY_MODEL, settings_of
from tests.pages.driving import open_page, said, table


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.parametrize("code", EVERY_MODEL)
def test_fit_page(example, code):
    model = Model.parse(code)
    view = ("curve", "density", "qq")[(len(code) + len(example)) % 3]
    app = open_page("fit", example=example, replicates=200, view=view, magnitude="300", **settings_of(model))
    try:
        expected = Analysis.of_example(example).fit_of(model).return_level(100)
    except FreqError as error:
        assert said(app.error) == str(error)
    else:
        assert table(app, "Design values")["100"][0] == figure(expected)
        assert not app.error


@pytest.mark.parametrize("example", EXAMPLES)
def test_compare_page(example):
    for start in range(0, len(EVERY_MODEL), 30):
        codes = EVERY_MODEL[start : start + 30]
        rows = open_page("compare", example=example, replicates=200, compared=codes).dataframe[0].value
        assert len(rows) >= len(codes)
        assert (rows["Value"].isna() == rows["Fit"].str.contains("failed")).all()


@pytest.mark.parametrize("example", ["fish-deficits", "fish-maxima"])
@pytest.mark.parametrize("code", [code for code in EVERY_MODEL if Model.parse(code).pair])
def test_orders_page(example, code):
    app = open_page("orders", example=example, replicates=200, **settings_of(Model.parse(code)))
    assert "L-moments" in table(app, "Simulated errors")
