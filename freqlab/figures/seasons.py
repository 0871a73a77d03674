"""The floods by their day of the year."""

import numpy as np
import plotly.graph_objects as go

from freqcore import Sample
from freqcore.io.record import index_labels
from freqcore.series.days import MONTHS
from freqcore.series.flood_days import MONTH_STARTS, FloodDays
from freqcore.series.naming import season_name
from freqcore.series.seasons import Season, rest_of_year
from freqlab.figures import base


def flood_days_figure(
    sample: Sample, floods: FloodDays, season: Season | None, log: bool, height: int = 280
) -> go.Figure:
    """With a `season`, it and the rest of the year have their own marks, and a line where each starts."""
    values, yaxis = floods.values, base.value_axis(sample.quantity, floods.values, log)
    seasons = [season, rest_of_year(season)] if season else []
    groups = {season_name(each): floods.within(each) for each in seasons} or {"Values": np.full(len(values), True)}
    traces = [
        base.points(
            floods.days[rows],
            values.to_numpy()[rows],
            base.with_hidden(name, values[rows], yaxis),
            base.PALETTE[index],
            symbol=base.symbol(index),
            **base.hover(index_labels(values.index[rows], {}), f"%{{text}}: %{{y:{base.VALUE}}}"),
        )
        for index, (name, rows) in enumerate(groups.items())
    ]
    ends = 10.0 ** np.array(yaxis["range"]) if yaxis.get("type") == "log" else yaxis["range"]
    for first, _ in seasons:
        day = MONTH_STARTS[first - 1] - 0.5
        traces.append(
            base.line([day, day], ends, "Turn of season", base.GREY, "dash", 1, showlegend=False, hoverinfo="skip")
        )
    names = [base.spare(name[:3]) if month % 2 == 0 else name[:3] for month, name in MONTHS.items()]
    xaxis = base.axis("Day of the year", range=[-2, 368], tickvals=MONTH_STARTS.tolist(), ticktext=names, tickangle=0)
    return base.figure(traces, xaxis, yaxis, height)
