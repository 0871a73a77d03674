"""Results laid out as tables, for pages and reports alike."""

import html
import math
from numbers import Integral, Real

import pandas as pd

from freqcore import Band, Fit, FreqError
from freqcore.comparison import Candidate
from freqcore.fitting import fitted_of
from freqcore.series.sample import Sample, summary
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


def parameter_table(fit: Fit) -> pd.DataFrame:
    fitted = fitted_of(fit)
    try:
        errors = fit.param_errors()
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


def design_table(sample: Sample, fit: Fit, periods: list[float], band: Band | None) -> pd.DataFrame:
    limits = (band.lower, band.upper) if band else ([math.nan] * len(periods),) * 2
    rows = zip(map(tidy, periods), fit.return_level(periods), *limits, strict=True)
    value = f"Value ({sample.unit})" if sample.unit else "Value"
    return mixed([list(row) for row in rows], [f"T ({sample.period_unit})", value, "Lower", "Upper"])


def values_table(sample: Sample) -> pd.DataFrame:
    return pd.DataFrame({"When": sample.dates(), sample.quantity: sample.values.to_numpy()})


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
            "Fit": f"{rank}. {each.model.label}" + ("" if each.fit else " (failed: see below)"),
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
