"""A fit to a chronology as the tables that a PeakFQ user looks for."""

import math

import numpy as np
import pandas as pd

from freqcore.curves.design_values import BandChoice
from freqcore.curves.historic import BulletinFit, HistoricFit
from freqcore.curves.stationary import Fit
from freqcore.printing import Period, mixed
from freqcore.wording import figure, titled

_CHANCES = np.array([0.995, 0.99, 0.95, 0.9, 0.8, 0.6667, 0.5, 0.4292, 0.2, 0.1, 0.04, 0.02, 0.01, 0.005, 0.002])


def _limit(value: float) -> object:
    return "none" if math.isinf(value) else float(value)


def historic_tables(fit: HistoricFit, choice: BandChoice) -> dict[str, pd.DataFrame]:
    years, found = fit.chronology.table(), choice.design(fit, 1 / _CHANCES)
    special = years[(years["kind"] == "historic") | ((years["kind"] == "gauged") & (years["lower"] < years["upper"]))]
    periods = (
        [str(first), str(last), _limit(low), _limit(high)] for first, last, low, high in fit.chronology.thresholds
    )
    floods = ([str(row.Index), row.lower, _limit(row.upper), row.kind] for row in special.itertuples())
    tables = {
        "Perception thresholds": mixed(periods, ["From", "To", titled("Lower", fit.unit), "Upper"]),
        "Historic floods and intervals": mixed(floods, ["Year", titled("Lower", fit.unit), "Upper", "Kind"]),
    }
    if isinstance(fit, BulletinFit):
        low = years[fit.bulletin.low]
        tables["Low outliers"] = mixed(
            zip(map(str, low.index), low["upper"], strict=True), ["Year", titled("Peak", fit.unit)]
        )
        tables["Moments and skews"] = mixed(moments_of(fit).items(), ["Of log10 flow", "Value"])
    rows = zip(map(Period, _CHANCES), found.estimate, found.lower, found.upper, strict=True)
    return tables | {"Quantiles": mixed(rows, ["Exceedance probability", titled("Value", fit.unit), "Lower", "Upper"])}


def moments_of(fit: BulletinFit) -> dict[str, object]:
    found = fit.bulletin
    rows: dict[str, object] = dict(zip(("Mean", "Standard deviation", "Skew used"), found.theta.tolist(), strict=True))
    rows |= {"Station skew": fit.station_skew, "Its mean square error": fit.station_skew_mse}
    if found.regional_skew:
        rows |= dict(zip(("Regional skew", "Regional mean square error"), found.regional_skew, strict=True))
    rows |= {"Skew option": found.skew} | ({"Weighting": found.weighting} if found.skew == "weighted" else {})
    return rows | {"Years": fit.n, "Low-outlier test": found.test, "Low-outlier threshold (flow)": found.low_threshold}


def history_sentence(fit: Fit, choice: BandChoice, T: float) -> str:
    """What the history changed in the value and its band; empty if there is none."""
    if not isinstance(fit, HistoricFit) or not fit.without_history:
        return ""

    def told(each: Fit) -> str:
        found = BandChoice(choice.level, "calibrated" if isinstance(fit, BulletinFit) else "profile").design(each, T)
        limits = f" ({figure(found.lower[0])} to {figure(found.upper[0])})" if found.band else ""
        return figure(found.estimate[0]) + limits

    alone = told(fit.without_history)
    return f"With the history, the {T:,g}-year value is {told(fit)}. From the gauged peaks alone it is {alone}."
