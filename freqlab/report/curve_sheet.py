"""The adopted curve in a workbook: its numbers, and a chart of them that is Excel's own."""

import math
from typing import Any

import numpy as np
import pandas as pd

from freqcore.curves.plotting import chronology_points, drawn_subset, observed_periods
from freqcore.series.sample import is_estimate
from freqcore.wording import percent
from freqlab.figures.base import BLUE, ESTIMATED, GREY
from freqlab.report.blocks import printable
from freqlab.report.contents import Report
from freqlab.report.result import curve_periods

_PERIOD, _CURVE, _LOWER, _UPPER, _OBSERVED_PERIOD, _OBSERVED = range(6)
_UPPER_END = "Upper end of an interval"


def _observations(report: Report) -> list[pd.Series]:
    """A flood that is known only as an interval has both of its ends."""
    floods = chronology_points(report.adopted.design.fit)
    floods = _sample_points(report) if floods is None else floods.reset_index()
    estimated = floods["kind"] == "estimated"
    ends = floods["upper"].where((floods["upper"] > floods["lower"]) & np.isfinite(floods["upper"]))
    further = ends.rename(_UPPER_END), floods["lower"].where(estimated).rename(ESTIMATED)
    found = [floods["period"].rename("T, observed"), floods["lower"].mask(estimated).rename("Observed")]
    return [*found, *(column for column in further if column.notna().any())]


def _sample_points(report: Report) -> pd.DataFrame:
    """With the columns that a chronology's points have."""
    sample = report.sample
    values = sample.values.to_numpy(dtype=float)
    periods = observed_periods(values, sample.tail, sample.rate, report.display.position) if values.size else values
    kinds = np.where(is_estimate(sample), "estimated", "gauged")
    points = pd.DataFrame({"period": periods, "lower": values, "upper": values, "kind": kinds})
    return points.iloc[drawn_subset(values)].reset_index(drop=True)


def curve_table(report: Report) -> pd.DataFrame:
    """The curve with its limits, and beside them the observations at their plotting positions."""
    design = report.adopted.design
    found, level = design.choice.design(design.fit, curve_periods(report)), percent(design.choice.level)
    columns = {
        f"Return period ({design.counted})": found.periods,
        report.adopted.label: found.estimate,
        f"Lower {level} limit": found.lower,
        f"Upper {level} limit": found.upper,
    }
    curve = pd.DataFrame(columns)
    return pd.concat([curve.where(np.isfinite(curve)), *_observations(report)], axis="columns")


def add_chart(book: Any, place: Any, sheet: Any, table: pd.DataFrame, report: Report) -> None:
    """Put a chart of `table`, which is on `sheet`, beside the design values on the sheet `place`."""
    chart = book.add_chart({"type": "scatter", "subtype": "straight"})
    limit = {"line": {"color": BLUE, "width": 1, "dash_type": "dash"}}
    pens: dict[int, dict[str, Any]] = {_CURVE: {"line": {"color": BLUE, "width": 2.25}}, _LOWER: limit, _UPPER: limit}
    for column, name in enumerate(table.columns[_OBSERVED:], _OBSERVED):
        shape = {_UPPER_END: "long_dash", ESTIMATED: "square"}.get(name, "circle")
        fill = {"none": True} if name == ESTIMATED else {"color": GREY}
        marker = {"type": shape, "size": 5, "fill": fill, "border": {"color": GREY}}
        pens[column] = {"line": {"none": True}, "marker": marker}
    for column, pen in pens.items():
        if table.iloc[:, column].notna().any():
            across = _PERIOD if column < _OBSERVED_PERIOD else _OBSERVED_PERIOD
            last = int(table.iloc[:, across].count())
            cells = {
                "categories": [sheet.name, 1, across, last, across],
                "values": [sheet.name, 1, column, last, column],
            }
            chart.add_series({"name": [sheet.name, 0, column]} | cells | pen)
    # A title is given by its cell, since one that is given as text may be taken for a formula.
    titles = table.shape[1] + 1
    sheet.write_string(0, titles, printable(report.sample.station))
    sheet.write_string(1, titles, printable(report.sample.quantity))
    shortest = 10.0 ** math.floor(math.log10(table.iloc[:, _PERIOD].min()))
    grid = {"major_gridlines": {"visible": True, "line": {"color": "#e4e7eb"}}, "num_format": "General"}
    across_axis = {"name": [sheet.name, 0, _PERIOD], "log_base": 10, "min": shortest, "crossing": shortest}
    chart.set_title({"name": [sheet.name, 0, titles], "name_font": {"size": 12}})
    chart.set_x_axis(across_axis | grid | {"label_position": "low"})
    chart.set_y_axis({"name": [sheet.name, 1, titles]} | grid | _value_scale(table, report.display.log))
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 720, "height": 440})
    place.insert_chart(1, 6, chart)


def _value_scale(table: pd.DataFrame, log: bool) -> dict[str, Any]:
    """An upper limit that would flatten the rest runs off the chart."""
    main = table.iloc[:, [_CURVE, *range(_OBSERVED, table.shape[1])]].to_numpy(dtype=float)
    main = main[np.isfinite(main)]
    if log and table.iloc[:, [_CURVE, _LOWER, _OBSERVED]].min().min() > 0:
        lowest = 10.0 ** math.floor(math.log10(main.min()))
        return {"log_base": 10, "min": lowest, "crossing": lowest}
    highest = float(f"{main.max() + 2 * (main.max() - main.min()):.2g}")
    return {"max": highest} if table.iloc[:, _UPPER].max() > highest > main.max() else {}
