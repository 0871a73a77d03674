"""Every family and method shows the right numbers, or says why it has none.

What is right is found without the dashboard: by the library's public calls on the same file, and for one record by R's
`lmom`, SciPy and scalar formulas.
"""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import freqcore as fc
from freqcore.estimation.model import Model
from freqcore.examples import EXAMPLES
from freqcore.wording import figure
from tests.pages.driving import open_page, said, table
from tests.support import FLOODS, MODELS, REFERENCE, ROOT, annual_csv

EVERY_MODEL = [Model.of(dist, method) for dist, method in MODELS]
# The slow tests leave out the simulated region: its stations are annual floods, as the reference record's values are.
REAL_EXAMPLES = [example for example in EXAMPLES if not example.startswith("simulated")]
REPLICATES = 200

# Example 4 of Bulletin 17C. Its file holds only the gauged peaks.
ARKANSAS_FLOODS = [(1864, 41_000, 60_000), (1893, 20_000, 25_000), (1894, 35_000, 40_000), (1921, 80_000, 103_000)]
ARKANSAS_THRESHOLDS = [
    (1165, 1858, 150_000, None),
    (1859, 1892, 40_000, None),
    (1893, 1894, 19_900, None),
    (1895, 1976, 0, None),
    (1977, 2004, 20_000, None),
]
USE_HISTORY = {("lp3", "ema"), ("gev", "ml"), ("gum", "ml"), ("glo", "ml"), ("ln3", "ml")}

# Likelihood fits that fits.json lacks: SciPy's family, and the parameters held fixed.
SCIPY_FAMILIES = {
    "nor": (stats.norm, {}),
    "ln2": (stats.lognorm, {"floc": 0}),
    "ln3": (stats.lognorm, {}),
    "logistic": (stats.logistic, {}),
    "exp": (stats.expon, {}),
    "uni": (stats.uniform, {}),
}


@cache
def sample_of(example):
    data = fc.read(ROOT / "freqcore/examples" / EXAMPLES[example].file, value_column=EXAMPLES[example].column)
    record = next(iter(data.values()))
    if example == "usgs-daily":
        return fc.sample(record, series="peaks", exceeded=10, excess=False)
    return fc.sample(record, observed_years=19) if example == "fish-deficits" else fc.sample(record)


def library_fit(example, model):
    sample = sample_of(example)
    if example == "arkansas-history" and (model.dist, model.method) in USE_HISTORY:
        gauged = [(year, peak, peak) for year, peak in sample.values.items()]
        return fc.fit(fc.Chronology([*ARKANSAS_FLOODS, *gauged], ARKANSAS_THRESHOLDS), model.dist, model.method)
    return fc.fit(sample, model.dist, model.method)


def independent_quantiles(model):
    """Those of FLOODS at the reference's probabilities, and their tolerance. None if no other source fits the model."""
    for case in REFERENCE["cases"]:
        if case["sample"] == "flood_45" and Model.of(case["dist"], case["method"], case["options"]) == model:
            return case["quantiles"], case["rtol"]
    if model.method == "ml" and model.dist in SCIPY_FAMILIES:
        family, fixed = SCIPY_FAMILIES[model.dist]
        return family.ppf(REFERENCE["F"], *family.fit(FLOODS, **fixed)), 1e-4
    return None


def number(cell):
    return float(cell.replace(",", "").replace("−", "-"))


def open_fit(model, **source):
    view = ("curve", "density", "qq")[(len(model.code) + len(source.get("example", ""))) % 3]
    settings = {"dist": model.dist, "method": model.method, "replicates": REPLICATES, "view": view, "magnitude": "300"}
    return open_page("fit", **source, **settings)


def shown_values(app, fitting):
    """The table of design values, once its estimates, or else the page's refusal, have matched the library's."""
    try:
        fit = fitting()
    except fc.FreqError as error:
        # The page refuses Bulletin 17C for events with a longer subject: "Historic floods and Bulletin 17C need".
        assert said(app.error).endswith(str(error).removeprefix("Bulletin 17C needs"))
        return None, None
    rows = table(app, "Design values")
    assert not app.error
    assert {"2", "10", "100"} <= set(rows)
    assert {T: row[0] for T, row in rows.items()} == {T: figure(fit.return_level(number(T))) for T in rows}
    return rows, fit


@pytest.mark.parametrize("example", REAL_EXAMPLES)
@pytest.mark.parametrize("model", EVERY_MODEL, ids=lambda model: model.code)
def test_fit_page(example, model):
    shown_values(open_fit(model, example=example), lambda: library_fit(example, model))


@pytest.mark.parametrize("model", EVERY_MODEL, ids=lambda model: model.code)
def test_fit_page_against_other_software(model):
    app = open_fit(model, content=annual_csv(FLOODS))
    rows, fit = shown_values(app, lambda: fc.fit(FLOODS, model.dist, model.method))
    if independent := independent_quantiles(model):
        quantiles, tolerance = independent
        for T, F in (("2", 0.5), ("10", 0.9), ("100", 0.99)):
            expected = quantiles[REFERENCE["F"].index(F)]
            rounding = 0.5 * 10 ** (np.floor(np.log10(expected)) - 3)  # the page shows four figures
            assert abs(number(rows[T][0]) - expected) <= rounding + tolerance * expected
        band = fit.band(100, replicates=REPLICATES)
        assert rows["100"][1:3] == [figure(band.lower), figure(band.upper)]


def test_other_software_has_many_of_the_models():
    assert sum(independent_quantiles(model) is not None for model in EVERY_MODEL) == 36


@pytest.mark.parametrize(("turn", "example"), list(enumerate(EXAMPLES)))
def test_compare_page(turn, example):
    models = EVERY_MODEL[turn :: len(EXAMPLES)]
    rows = open_page("compare", example=example, replicates=REPLICATES, compared=tuple(models)).dataframe[0].value
    assert (rows["Value"].isna() == (rows["Standing"] == "Not fitted")).all()
    labels = [label.partition(". ")[2].removesuffix(" ★") for label in rows["Fit"]]
    shown = dict(zip(labels, rows["Value"], strict=True))
    for model in models:
        assert figure(shown[model.label]) == figure(hundred_year_value(example, model))


def hundred_year_value(example, model):
    try:
        return library_fit(example, model).return_level(100)
    except fc.FreqError:
        return np.nan


@pytest.mark.parametrize("example", REAL_EXAMPLES)
def test_the_comparison_behind_that_page(example):
    rows = fc.compare(sample_of(example), EVERY_MODEL, replicates=20)
    assert len(rows) == len(EVERY_MODEL)
    assert (rows["estimate"].isna() == rows["anderson_darling"].isna()).all()
    assert rows["notes"][rows["estimate"].isna()].str.len().gt(20).all()


@pytest.mark.parametrize("example", ["fish-deficits", "fish-maxima"])
@pytest.mark.parametrize("model", [model for model in EVERY_MODEL if model.pair], ids=lambda model: model.code)
def test_orders_page(example, model, monkeypatch):
    monkeypatch.setattr("time.thread_time", float)  # stands still, so a slow machine does not refuse the map
    app = open_page("orders", example=example, replicates=REPLICATES, dist=model.dist, method=model.method)
    assert "L-moments" in table(app, "Simulated errors")
