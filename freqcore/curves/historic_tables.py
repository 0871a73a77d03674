"""A fit to a chronology as the tables that a PeakFQ user looks for."""

import math

import numpy as np
import pandas as pd

from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.printing import Period, mixed
from freqcore.series.chronology import Chronology
from freqcore.wording import titled

_CHANCES = np.array([0.995, 0.99, 0.95, 0.9, 0.8, 0.6667, 0.5, 0.4292, 0.2, 0.1, 0.04, 0.02, 0.01, 0.005, 0.002])


def _limit(value: float) -> object:
    return "none" if math.isinf(value) else float(value)


def chronology_tables(chronology: Chronology) -> dict[str, pd.DataFrame]:
    """Its thresholds, and the floods that are no ordinary gauged peaks."""
    years, lower = chronology.table(), titled("Lower", chronology.unit)
    special = years[(years["kind"] == "historic") | ((years["kind"] == "gauged") & (years["lower"] < years["upper"]))]
    periods = ([str(first), str(last), _limit(low), _limit(high)] for first, last, low, high in chronology.thresholds)
    floods = ([str(year), row["lower"], _limit(row["upper"]), row["kind"]] for year, row in special.iterrows())
    return {
        "Perception thresholds": mixed(periods, ["From", "To", lower, "Upper"]),
        "Historic floods and intervals": mixed(floods, ["Year", lower, "Upper", "Kind"]),
    }


def quantile_table(fit: Fit, choice: BandChoice) -> pd.DataFrame:
    """At the exceedance probabilities that PeakFQ lists."""
    found = choice.design(fit, 1 / _CHANCES)
    rows = zip(map(Period, _CHANCES), found.estimate, found.lower, found.upper, strict=True)
    return mixed(rows, ["Exceedance probability", titled("Value", fit.unit), "Lower", "Upper"])
