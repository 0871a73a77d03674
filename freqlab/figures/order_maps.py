"""The maps of pairs of orders that the Orders page and the report share."""

import plotly.graph_objects as go

from freqcore import Advice
from freqcore.answers.defence import Defence
from freqcore.backtesting.pair_scores import ORDINARY, PairScores
from freqcore.curves.curve import fitted_of
from freqcore.estimation.estimator import Pair
from freqcore.estimation.model import Model
from freqcore.simulation.station import station_surface
from freqcore.simulation.surface import measure_of
from freqcore.wording import titled
from freqlab.figures.orders import Layer, Point, map_figure

SIMULATED = {"log_rmse": "RMS log error, %", "rmse": "RMSE, %", "bias": "Bias, %"}


def river_layer(scores: PairScores, model: Model, T: float) -> Layer:
    assert model.pair
    return Layer(model.pair.for_sample(ORDINARY), scores.table(T), "held_out", "Score against the GEV, %", "near_best")


def simulated_layer(advice: Advice, pair: Pair, colouring: str = "log_rmse") -> Layer:
    column = measure_of(advice.surface) if colouring == "log_rmse" else colouring
    return Layer(pair, advice.surface, column, SIMULATED[column], "best_safe", "safe")


def marks_of(pair: Pair, advice: Advice | None, own: list[Point], papers: list[Point]) -> dict[str, list[Point]]:
    """`papers` are any besides the named pairs."""
    return {
        "Classical": [at for name, at in pair.presets.items() if name in pair.classical],
        "Paper's": [*(at for name, at in pair.presets.items() if name not in pair.classical), *papers],
        "Best pair" if advice and advice.better_model else "Advised": [advice.orders]
        if advice and advice.orders
        else [],
        "Yours": own,
    }


def defence_figure(defence: Defence) -> go.Figure:
    """From real rivers if they apply, or else from the simulation, or else of the record's own design values."""
    answer, pair, found = defence.answer, defence.pair, defence.advice()
    advice, fitted = found if isinstance(found, Advice) else None, fitted_of(answer.fit)
    if defence.rivers:
        layer = river_layer(defence.rivers, answer.model, defence.T)
    elif advice:
        layer = simulated_layer(advice, pair)
    else:
        values = station_surface(fitted, fitted.model, defence.T, with_errors=False)
        layer = Layer(pair, values, "value", titled("Design value", answer.sample.unit))
    return map_figure(layer, {}, marks_of(pair, advice, [answer.model.orders], []), answer.model.orders)
