"""Stations by their coordinates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.regions.attributes import coordinates
from freqlab.figures import base
from freqlab.figures.base import GREY


def places_figure(attributes: pd.DataFrame, groups: Mapping[str, list[str]], height: int = 300) -> go.Figure | None:
    """The stations by their coordinates, with no map behind them, which would need a network."""
    if not (place := coordinates(attributes.columns)):
        return None
    east, north, degrees = place
    grouped = {name for members in groups.values() for name in members}
    traces = []
    others = [each for each in attributes.index if each not in grouped]
    for index, (name, members) in enumerate({"Others": others, **groups}.items()):
        rows, colour = attributes.loc[members], base.style(index - 1)["color"] if index else base.translucent(GREY, 0.5)
        symbol = base.symbol(index)
        if members:
            traces.append(
                base.points(rows[east], rows[north], name, colour, 8, symbol, **base.hover(members, "%{text}"))
            )
    stretch = 1 / max(np.cos(np.radians(attributes[north].mean())), 0.1) if degrees else 1
    return base.figure(traces, base.axis(east), base.axis(north, scaleanchor="x", scaleratio=stretch), height)
