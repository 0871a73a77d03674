"""The numbers behind the charts of a fit."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from freqcore.context import NO_RATE, NO_TAIL, context_of, unsaid_notes
from freqcore.curves.curve import Fit, chronology_in, fitted_of
from freqcore.moments import positions
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.series.sample import Sample

SPACINGS = {"gumbel": "Gumbel", "logistic": "Logistic", "normal": "Normal"}


@quiet
def axis_position(periods: Array | pd.Series, rate: float, spacing: str) -> Array:
    """Where return periods fall on probability paper; the rare end is on the right for either tail."""
    p = Probabilities(1 / (rate * np.asarray(periods, dtype=float))).flipped
    return {"gumbel": p.gumbel, "logistic": p.logit, "normal": p.normal}[spacing]


def observed_periods(values: Array, tail: str, rate: float, formula: str) -> Array:
    """The empirical return period of each value, in the order given."""
    ranks = np.argsort(np.argsort(-values if tail == "upper" else values, kind="stable"))
    return 1 / (rate * positions.plotting_positions(values.size, formula)[ranks])


def plotting_positions(
    x: Any, formula: str = "gringorten", *, tail: str = NO_TAIL, rate: float = NO_RATE
) -> pd.DataFrame:
    """Give each value its empirical probability and return period, from its rank.

    The i-th smallest of n values has F = (i − a)/(n + 1 − 2a), where the formula sets a.

    Parameters
    ----------
    x : array_like, Series or Sample
        The values. A `Sample` brings its own tail and rate.
    formula : str, default "gringorten"
        "gringorten" (a = 0.44), "weibull" (0), "median" (0.3175), "blom" (0.375), "cunnane" (0.4) or "hazen" (0.5).
    tail : {"upper", "lower"}, default "upper"
        Whether large or small values are the rare ones.
    rate : float, default 1
        The mean number of values a year.

    Returns
    -------
    DataFrame
        The columns `value`, `F` and `return_period`, in ascending order of value. Rows keep the labels of a Series or a
        Sample. Any warnings are in ``attrs["notes"]``.

    Examples
    --------
    >>> plotting_positions([30, 10, 20], "weibull")["return_period"].round(2).tolist()
    [1.33, 2.0, 4.0]
    """
    values, recurrence, sample, *_ = context_of(x, tail, rate)
    order, F = np.argsort(values, kind="stable"), positions.plotting_positions(values.size, formula)
    dated = sample.values if sample else x
    index = dated.index[order] if isinstance(dated, pd.Series) else None
    table = pd.DataFrame({"value": values[order], "F": F, "return_period": recurrence.period(Probabilities(F))}, index)
    table.attrs["notes"] = unsaid_notes([x], tail, rate)
    return table


def chronology_points(fit: Fit) -> pd.DataFrame | None:
    """The floods with a plotting position, and whether each is a low outlier; None for a fit with no chronology."""
    if (chronology := chronology_in(fit)) is None:
        return None
    table = chronology.table().dropna(subset="aep")
    return table.assign(period=1 / table["aep"], low=table["upper"] < fit._censored_below)


def drawn_sample(fit: Fit) -> Sample:
    """The values to draw with a curve, in its tail and at its rate. A growth curve has none."""
    values, sample = fit._context.values, fit._sample
    if sample is None:
        sample = Sample("", pd.Series(values, pd.RangeIndex(1, values.size + 1, name="row")), "Value")
    if fit._adjusted is not None:
        variable = f"{sample.variable or 'Value'}, adjusted to this year"
        sample = replace(sample, values=pd.Series(fit._adjusted, sample.values.index), variable=variable)
    return replace(sample, tail=fit.tail, rate=fit.rate, period_unit=fit._period_unit)


def period_grid(n: int, rate: float, longest: float, points: int = 36) -> Array:
    """Return periods that span the record and reach `longest`, evenly spaced on logistic paper."""
    edge = np.log(2.0 * n)
    reach = max(edge, np.log(max(rate * longest - 1, 1)))
    return (1 + np.exp(np.linspace(-edge, reach, points))) / rate


def drawn_subset(values: Array, most: int = 1500) -> Array:
    """Indices of the values to draw: all of a short sample; of a long one, both tails whole and the middle thinned."""
    order = np.argsort(values, kind="stable")
    if values.size <= most:
        return order
    ranks = Probabilities.from_logit(np.linspace(-1, 1, most) * np.log(2 * values.size)).below * values.size
    return order[np.unique(ranks.astype(int))]


def expected_values(result: Fit, values: Array, formula: str) -> Array:
    """The fit's quantile at each value's plotting position, for a Q-Q plot."""
    F = positions.plotting_positions(values.size, formula)[np.argsort(np.argsort(values, kind="stable"))]
    return np.maximum(result.quantile(F), fitted_of(result).floor)


def histogram(result: Fit) -> tuple[Array, Array]:
    """Edges and densities of the values that the distribution describes."""
    _ = result.distribution  # raises for a curve that has none
    sample = fitted_of(result).origin + fitted_of(result).sample
    quartiles = np.subtract(*np.percentile(sample, [75, 25]))
    bins = np.ptp(sample) * sample.size ** (1 / 3) / (2 * quartiles) if quartiles > 0 else 0
    densities, edges = np.histogram(sample, int(np.clip(bins, np.log2(sample.size) + 2, 60)), density=True)
    return edges, densities


def density_curve(result: Fit, edges: Array) -> tuple[Array, Array]:
    """Values and the fitted density at them, reaching a little beyond the `edges` of a histogram."""
    margin = 0.1 * (edges[-1] - edges[0])
    start = max(edges[0] - margin, 0) if edges[0] >= 0 else edges[0] - margin
    x = np.linspace(start, edges[-1] + margin, 300)
    return x, result.distribution.pdf(x)


def thinned(values: pd.Series, buckets: int = 2000) -> pd.Series:
    """Fewer points of a long record, for a chart.

    The record is cut into `buckets` stretches of time, and each keeps its lowest and highest value, so that no peak is
    lost. A NaN is put in each gap that is long enough to see, which breaks the line there.
    """
    if not isinstance(values.index, pd.DatetimeIndex) or len(values) < 3:
        return values.iloc[np.sort(drawn_subset(values.to_numpy(), 2 * buckets))]
    time = values.index.to_numpy().astype(np.int64)
    steps = np.diff(time)
    gaps = np.flatnonzero(steps > max(1.6 * np.median(steps), np.ptp(time) / buckets))
    rows = np.arange(len(values))
    if len(values) > 2 * buckets:
        groups = pd.Series(values.to_numpy()).groupby((time - time[0]) // (np.ptp(time) // buckets + 1))
        rows = np.unique(np.concatenate([groups.idxmin(), groups.idxmax(), gaps, gaps + 1]))
    return pd.concat([values.iloc[rows], values.iloc[gaps] * np.nan]).sort_index(kind="stable")


def flow_duration(values: Array) -> tuple[Array, Array]:
    """Percentages of time, and the values exceeded for them."""
    percent = 100 * Probabilities.from_logit(np.linspace(-1, 1, 300) * np.log(values.size + 1)).below
    return percent, np.percentile(values, 100 - percent, method="weibull")
