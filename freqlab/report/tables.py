"""Results laid out as tables, for pages and reports alike."""

import math
from collections.abc import Mapping

import pandas as pd

from freqcore import Fit, FreqError, Record, Sample
from freqcore.answers.comparison import Candidate
from freqcore.curves.curve import fitted_of
from freqcore.distributions import find_family
from freqcore.estimation.model import Model
from freqcore.io.record import index_labels
from freqcore.printing import mixed
from freqcore.series.sample import is_estimate, summary
from freqcore.wording import titled
from freqlab.text import symbol


def summary_table(values: pd.Series) -> pd.DataFrame:
    return mixed([list(row) for row in summary(values).items()], ["Statistic", "Value"])


def summary_detail(sample: Sample) -> str:
    return ", ".join(filter(None, [sample.unit, f"with {len(sample.added):,} estimates" if len(sample.added) else ""]))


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
    others = fitted.family.other_params(*fitted.theta) if fit.params else {}
    rows += [[symbol(name), float(value), math.nan] for name, value in others.items()]
    if fitted.threshold is not None:
        rows.append(["threshold", fitted.threshold, math.nan])
    if fit.zero_share:
        rows.append(["share at the threshold" if fitted.origin else "share of zeros", fit.zero_share, math.nan])
    return mixed(rows, ["Parameter", "Estimate", "Std. error"])


def values_table(sample: Sample) -> pd.DataFrame:
    table = pd.DataFrame({"When": sample.dates(), sample.quantity: sample.values.to_numpy()})
    if isinstance(sample.times, pd.IntervalIndex):
        table.insert(1, "Until", index_labels(sample.times.right, {}))
    elif sample.times is not None and sample.values.index.name == "year":
        table.insert(1, "Date", index_labels(sample.times, {}))
    if len(sample.added):
        table["Origin"] = ["estimate" if estimated else "gauged" for estimated in is_estimate(sample)]
    return table


def aside_table(record: Record, by_choice: Mapping[str, float]) -> pd.DataFrame:
    by_file = zip(index_labels(record.excluded.index, record.labels), record.excluded, strict=True)
    rows: list[list[object]] = [[*pair, "marked in the file; see the notes"] for pair in by_file]
    return mixed(rows + [[*pair, "by choice"] for pair in by_choice.items()], ["When", "Value", "Why"])


def named_test(question: str, finding: pd.Series) -> str:
    chance = "" if math.isnan(finding["p_value"]) else f", p = {finding['p_value']:.2g}"
    return f"{question}: {finding['test']}{chance}"


def screening_table(findings: pd.DataFrame) -> pd.DataFrame:
    return mixed(findings[["test", "p_value", "verdict"]].itertuples(), ["Question", "Test", "p", "Verdict"])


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


def comparison_table(candidates: list[Candidate]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "Fit": f"{rank}. {each.label}",
            "Standing": each.standing,
            **dict(zip(("Value", "Lower", "Upper"), each.values, strict=True)),
            **{title: getattr(each.goodness, name, math.nan) for title, name in _MEASURES.items()},
            "Notes": " ".join(map(str, each.notes)),
        }
        for rank, each in enumerate(candidates, 1)
    )
    for place, name in ((1, "Lower"), (2, "Upper")):  # as they are, so that one that is off scale is put in words
        table[name] = pd.Series([each.values[place] for each in candidates], dtype=object)
    table["Tail error (%)"] *= 100
    return table.dropna(axis="columns", how="all")


_LOG_ERROR = {"log_rmse": "Log error (%)"}
_ERRORS = {"rmse": "RMSE (%)", "bias": "Bias (%)", "median_error": "Median error (%)"}


def error_table(figures: pd.DataFrame) -> pd.DataFrame:
    shown = {name: title for name, title in (_LOG_ERROR | _ERRORS).items() if figures[name].notna().any()}
    rows = [
        [Model.parse(str(code)).method_label, *(100 * row[name] for name in shown), int(row["failed"])]
        for code, row in figures.iterrows()
    ]
    return mixed(rows, ["Method", *shown.values(), "Failed"])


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
        rows.append([name, fit.return_level(T), *(100 * errors.get(key, math.nan) for key in ("log_rmse", "bias"))])
    return mixed(rows, ["Fit", titled("Value", sample.unit), _LOG_ERROR["log_rmse"], _ERRORS["bias"]])


def simulation_table(results: pd.DataFrame) -> pd.DataFrame:
    shares = _ERRORS | {"rmse_se": "RMSE ±", "bias_se": "Bias ±"}
    table = pd.DataFrame({"Estimator": [Model.parse(code).label for code in results["estimator"]]})
    table[["n", "T", "True value"]] = results[["n", "T", "true"]]
    for name in ("rmse", "rmse_se", "bias", "bias_se", "median_error"):
        table[shares[name]] = 100 * results[name]
    return table.assign(Failed=results["failed"])


def distance_table(distances: pd.Series) -> pd.DataFrame:
    return mixed([[find_family(code).label, value] for code, value in distances.items()], ["Family", "Distance"])
