"""Why the pairs of Ashkar & Mahdi's paper score as they do on a map."""

import pandas as pd

from freqcore.advice.advice import Advice
from freqcore.advice.reasons import beside_gev, pair_name, percent_of
from freqcore.backtesting.pair_scores import PairScores
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.simulation.surface import measure_of

_BIASED = 0.15
_NARROW = 4  # the β from which the paper's orders are all small


def _near_default(table: pd.DataFrame, model: Model) -> pd.Series | None:
    """The row of the paper's own pair, or the nearest that a coarse map has. Only its model has such a pair."""
    if (model.dist, model.method) != ("ll2", "gm") or not model.pair:
        return None
    first, second = model.pair.default
    return table.iloc[int(((table["order1"] - first).abs() + (table["order2"] - second).abs()).argmin())]


def on_rivers(scores: PairScores, model: Model, T: float) -> str:
    """Empty for another model than the paper's."""
    if (row := _near_default(scores.table(T), model)) is None or pd.isna(row["held_out"]):
        return ""
    name = pair_name((row["order1"], row["order2"]))
    why = "its negative order listens to the smallest floods, which on real rivers follow no family"
    if row["near_best"]:
        why = "the small floods here, which its negative order listens to, are in line with the large"
    return f"The paper's {name} scores {beside_gev(row['held_out'])} the GEV, because {why}."


def in_simulation(advice: Advice, reference: Fitted, model: Model) -> str:
    """Empty for another model than the paper's."""
    if (row := _near_default(advice.surface, model)) is None:
        return ""
    beta, bias = 1 / reference.theta[2], row["median_error"]
    if abs(bias) > _BIASED:
        return (
            f"The paper's pairs are typically {abs(bias):.0%} too {'high' if bias > 0 else 'low'} here. They were "
            "chosen for records that are truly log-logistic, and the families that fit this one have another tail."
        )
    why = "They were chosen for log-logistic records, and this one is near enough to that"
    if beta > _NARROW:
        why = f"Orders count relative to β, which is {beta:.1f} here, so they all behave much like (0, 0)"
    return f"The paper's pairs err by about {percent_of(row[measure_of(advice.surface)])} here. {why}."
