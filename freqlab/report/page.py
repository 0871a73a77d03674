"""The report as one HTML file that needs no network."""

import json
from importlib.resources import files

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from freqlab.figures.frequency import frequency_figure, qq_figure
from freqlab.figures.record import record_figure
from freqlab.report import tables
from freqlab.report.contents import contents_of
from freqlab.state.analysis import Analysis
from freqlab.text import band_name

_MOST_ROWS = 400
_GRID = {"gridcolor": "#e4e7eb", "linecolor": "#999", "showline": True}
_PAPER = {"layout": {"font": {"family": "Arial, sans-serif", "color": "#222"}, "xaxis": _GRID, "yaxis": _GRID}}


def frequency_chart(analysis: Analysis, height: int = 440) -> go.Figure:
    grid, fits = analysis.curve_periods, {analysis.model.label: analysis.fit}
    return frequency_figure(analysis.sample, fits, grid, analysis.settings, analysis.curve_bands(grid)[0], height)


def html_report(analysis: Analysis) -> bytes:
    contents, sample = contents_of(analysis), analysis.sample
    figures = {
        "frequency": frequency_chart(analysis),
        "record": record_figure(analysis.prepared, sample, analysis.settings["log"], 300),
        "qq": qq_figure(sample, {analysis.model.label: analysis.fit}, analysis.settings, 340),
    }
    charts = {name: json.loads(figure.to_json(validate=False)) for name, figure in figures.items()}
    for chart in charts.values():
        chart["layout"]["template"] = _PAPER

    def table(name: str) -> Markup:
        rows = contents.tables[name]
        rest = f"<p>The workbook lists the other {len(rows) - _MOST_ROWS:,}.</p>" if len(rows) > _MOST_ROWS else ""
        return Markup(tables.as_html(rows.iloc[:_MOST_ROWS], name) + rest if len(rows) else "<p>None.</p>")

    source = files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    return template.render(
        station=sample.station,
        model=analysis.model.label,
        limits=f"{band_name(contents.band)} limits" if contents.band else "no limits",
        contents=contents,
        table=table,
        charts=charts,
        plotly=Markup(get_plotlyjs()),
    ).encode()
