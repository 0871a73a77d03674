"""The report as one HTML file that needs no network."""

import json
from collections.abc import Callable
from importlib.resources import files

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from freqcore.assessment.verdict import remedies
from freqcore.curves.design_values import curve_bands, predictive_curve
from freqcore.curves.plotting import period_grid
from freqcore.printing import as_html
from freqcore.uncertainty.band import band_name
from freqlab.figures.chronology import chronology_figure
from freqlab.figures.frequency import frequency_figure, qq_figure, regional_figure
from freqlab.figures.order_maps import defence_figure
from freqlab.figures.record import record_figure
from freqlab.figures.trend import residual_figure, trend_figure
from freqlab.report.contents import Report
from freqlab.text import headline_of

_MOST_ROWS = 400
_GRID = {"gridcolor": "#e4e7eb", "linecolor": "#999", "showline": True}
_PAPER = {"layout": {"font": {"family": "Arial, sans-serif", "color": "#222"}, "xaxis": _GRID, "yaxis": _GRID}}


def frequency_chart(report: Report, height: int = 440) -> go.Figure:
    sample, fit, request = report.answer.sample, report.answer.fit, report.answer.request
    grid = period_grid(fit.n, fit.rate, max(request.periods))
    bands, _ = curve_bands(fit, grid, request.band, report.display.overlays(fit))
    fits, predictive = {report.answer.model.label: fit}, predictive_curve(fit, grid, request.band)
    return frequency_figure(sample, fits, grid, report.display, bands, height, predictive)


# The figures of each section that has any, by its id.
_FIGURES: dict[str, Callable[[Report], list[go.Figure]]] = {
    "history": lambda report: [chronology_figure(report.answer.chronology)],
    "trend": lambda report: [
        trend_figure(report.answer.outlook),
        residual_figure(report.answer.outlook.change, "year"),
    ],
    "orders": lambda report: [defence_figure(report.defence)] if report.defence else [],
    "region": lambda report: [regional_figure(report.answer.pooling(), report.display)],
}


def html_report(report: Report) -> bytes:
    answer = report.answer
    sample, model, band = answer.sample, answer.model, answer.design.band
    figures = {
        "frequency": frequency_chart(report, 400),
        "record": record_figure(answer.prepared, sample, report.display.log, 300),
        "qq": qq_figure(sample, {model.label: answer.fit}, report.display, 340),
    }
    for section in report.every_section:
        if draw := _FIGURES.get(section.id):
            figures |= {f"{section.id}-{number}": figure for number, figure in enumerate(draw(report))}
    charts = {name: json.loads(figure.to_json(validate=False)) for name, figure in figures.items()}
    for chart in charts.values():
        chart["layout"]["template"] = _PAPER

    def table(name: str) -> Markup:
        rows = report.tables[name]
        rest = f"<p>The workbook lists the other {len(rows) - _MOST_ROWS:,}.</p>" if len(rows) > _MOST_ROWS else ""
        return Markup(as_html(rows.iloc[:_MOST_ROWS], name) + rest if len(rows) else "<p>None.</p>")

    source = files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    return template.render(
        station=sample.station,
        model=model.label,
        limits=f"{band_name(band)} limits" if band else "no limits",
        headline=headline_of(answer.headline),
        report=report,
        verdict=answer.design.verdict,
        ways=remedies(answer.design.verdict),
        table=table,
        charts=charts,
        plotly=Markup(get_plotlyjs()),
    ).encode()
