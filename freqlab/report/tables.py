"""Results laid out as tables, for pages and reports alike."""

import html
import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real

import pandas as pd

from freqcore import Band, Fit, FreqError, Goodness, Record, Region
from freqcore.distributions import find_family
from freqcore.estimation.model import Model
from freqcore.fits.comparison import Candidate
from freqcore.fits.single import fitted_of
from freqcore.numerics.arrays import Array
from freqcore.series.sample import Sample, index_labels, quantity, summary
from freqcore.series.screening import Finding
from freqcore.wording import figure
from freqlab.text import symbol


def cell_text(value: object) -> str:
    if isinstance(value, Integral):
        return f"{int(value):,}"
    return figure(float(value)) if isinstance(value, Real) else "" if value is None else str(value)


def as_html(table: pd.DataFrame, name: str) -> str:
    def cell(tag: str, value: object, numeric: bool) -> str:
        return f"<{tag}{' class=number' if numeric else ''}>{html.escape(cell_text(value))}</{tag}>"

    rows = table.to_numpy(dtype=object).tolist()
    numeric = [any(isinstance(row[index], Real) for row in rows) for index in range(table.shape[1])]
    lines = [
        "<tr>" + "".join(cell(tag, *pair) for pair in zip(row, numeric, strict=True)) + "</tr>"
        for tag, row in [("th", list(table.columns)), *(("td", row) for row in rows)]
    ]
    return (
        f'<table class=results aria-label="{html.escape(name)}"><thead>{lines[0]}</thead>{"".join(lines[1:])}</table>'
    )


def mixed(rows: list[list[object]], columns: list[str]) -> pd.DataFrame:
    """A table in which whole numbers stay whole beside the others."""
    return pd.DataFrame(rows, columns=columns, dtype=object)


def tidy(number: float) -> float:
    return int(number) if number % 1 == 0 and abs(number) < 1e12 else number


def summary_table(values: pd.Series) -> pd.DataFrame:
    return mixed([list(row) for row in summary(values).items()], ["Statistic", "Value"])


def parameter_table(fit: Fit, independent: bool) -> pd.DataFrame:
    fitted = fitted_of(fit)
    try:
        errors = fit.param_errors() if independent else {}
    except FreqError:
        errors = {}
    roles = fitted.family.parameters
    rows: list[list[object]] = [
        [f"{symbol(name)}, {roles[name]}", value, errors.get(name, math.nan)] for name, value in fit.params.items()
    ]
    rows += [
        [symbol(name), float(value), math.nan] for name, value in fitted.family.other_params(*fitted.theta).items()
    ]
    if fit.zero_share:
        rows.append(["share of zeros", fit.zero_share, math.nan])
    return mixed(rows, ["Parameter", "Estimate", "Std. error"])


def design_table(sample: Sample, periods: list[float], values: Array, band: Band | None) -> pd.DataFrame:
    limits = (band.lower, band.upper) if band else ([math.nan] * len(periods),) * 2
    rows = zip(map(tidy, periods), values, *limits, strict=True)
    value = quantity("Value", sample.unit)
    return mixed([list(row) for row in rows], [f"T ({sample.period_unit})", value, "Lower", "Upper"])


def values_table(sample: Sample) -> pd.DataFrame:
    table = pd.DataFrame({"When": sample.dates(), sample.quantity: sample.values.to_numpy()})
    if isinstance(sample.times, pd.IntervalIndex):
        table.insert(1, "Until", index_labels(sample.times.right, {}))
    elif sample.times is not None and sample.values.index.name == "year":
        table.insert(1, "Date", index_labels(sample.times, {}))
    return table


def aside_table(record: Record, by_choice: Mapping[str, float]) -> pd.DataFrame:
    by_file = zip(index_labels(record.excluded.index, record.labels), record.excluded, strict=True)
    rows: list[list[object]] = [[*pair, "marked in the file; see the notes"] for pair in by_file]
    return mixed(rows + [[*pair, "by choice"] for pair in by_choice.items()], ["When", "Value", "Why"])


def named_test(finding: Finding) -> str:
    chance = "" if math.isnan(finding.p_value) else f", p = {finding.p_value:.2g}"
    return f"{finding.question}: {finding.test}{chance}"


def screening_table(findings: list[Finding]) -> pd.DataFrame:
    rows: list[list[object]] = [[each.question, each.test, each.p_value, each.verdict] for each in findings]
    return mixed(rows, ["Question", "Test", "p", "Verdict"])


_MEASURES = {
    "A-D": "anderson_darling",
    "A-D p": "anderson_darling_p",
    "K-S": "kolmogorov_smirnov",
    "K-S p": "kolmogorov_smirnov_p",
    "Correlation": "correlation",
    "Tail error (%)": "tail_error",
    "AIC": "aic",
    "BIC": "bic",
}


def goodness_table(goodness: Goodness) -> pd.DataFrame:
    rows: list[list[object]] = [
        ["Anderson-Darling", goodness.anderson_darling, goodness.anderson_darling_p],
        ["Kolmogorov-Smirnov", goodness.kolmogorov_smirnov, goodness.kolmogorov_smirnov_p],
        ["Probability-plot correlation", goodness.correlation, math.nan],
        ["Replicates of the tests that failed", goodness.failed, math.nan],
    ]
    return mixed(rows, ["Measure", "Value", "p"])


def _caveat(candidate: Candidate) -> str:
    """The p-values say little about a fit that rules out an observation, so its row must."""
    if not candidate.fit:
        return " (failed: see below)"
    return " (rules out an observation)" * any(note.code == "outside_support" for note in candidate.notes)


def comparison_table(candidates: list[Candidate]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "Fit": f"{rank}. {each.model.label}" + _caveat(each),
            "Value": each.design_value,
            "Lower": each.band.lower if each.band else math.nan,
            "Upper": each.band.upper if each.band else math.nan,
            **{title: getattr(each.goodness, name, math.nan) for title, name in _MEASURES.items()},
            "Notes": " ".join(map(str, each.notes)),
        }
        for rank, each in enumerate(candidates, 1)
    )
    table["Tail error (%)"] *= 100
    return table


_ERRORS = {"rmse": "RMSE (%)", "bias": "Bias (%)", "median_error": "Median error (%)"}


def error_table(figures: pd.DataFrame) -> pd.DataFrame:
    rows = [
        [model.method_label, *(100 * row[name] for name in _ERRORS), int(row["failed"])]
        for model, row in figures.iterrows()
    ]
    return mixed(rows, ["Method", *_ERRORS.values(), "Failed"])


def shortlist_table(
    sample: Sample, fits: Mapping[str, Fit], T: float, mapped: Model, surface: pd.DataFrame | None
) -> pd.DataFrame:
    """Simulated errors are known for the pairs that lie on the map of `mapped`."""
    known = {} if surface is None else surface.set_index(["order1", "order2"]).to_dict("index")
    rows = []
    for fit in fits.values():
        model, errors = fitted_of(fit).model, {}
        if (
            model.pair
            and model.dist == mapped.dist
            and model.pair == mapped.pair
            and model.at(*mapped.orders) == mapped
        ):
            errors = known.get(tuple(sorted(model.orders)) if model.pair.unordered else model.orders, {})
        name = model.method_label if model.dist == mapped.dist else model.label
        rows.append([name, fit.return_level(T), *(100 * errors.get(key, math.nan) for key in ("rmse", "bias"))])
    return mixed(rows, ["Fit", quantity("Value", sample.unit), _ERRORS["rmse"], _ERRORS["bias"]])


def simulation_table(results: pd.DataFrame) -> pd.DataFrame:
    shares = _ERRORS | {"rmse_se": "RMSE ±", "bias_se": "Bias ±"}
    table = pd.DataFrame({"Estimator": [Model.parse(code).label for code in results["estimator"]]})
    table[["n", "T", "True value"]] = results[["n", "T", "true"]]
    for name in ("rmse", "rmse_se", "bias", "bias_se", "median_error"):
        table[shares[name]] = 100 * results[name]
    return table.assign(Failed=results["failed"])


def distance_table(distances: pd.Series) -> pd.DataFrame:
    return mixed([[find_family(code).label, value] for code, value in distances.items()], ["Family", "Distance"])


def part_of(band: Band, part: slice) -> Band:
    return replace(band, estimate=band.estimate[part], lower=band.lower[part], upper=band.upper[part])


def region_table(region: Region) -> pd.DataFrame:
    names = ["H1", "H2", "H3", *(f"Z, {find_family(code).label.split(',')[0]}" for code in region.Z)]
    return mixed([[*region.H, *region.Z.values()]], names)


def member_table(region: Region) -> pd.DataFrame:
    names = {"mean": "Mean", "t2": "L-Cv", "t3": "L-skewness", "t4": "L-kurtosis"}
    table = region.ratios.rename(columns=names).assign(Discordancy=region.discordancy)
    table["Verdict"] = ["discordant" if far else "" for far in region.discordancy > region.critical_discordancy]
    return table.rename_axis("Station").reset_index()
