"""The tables as a workbook, and the fit as a script."""

import io
import math
import textwrap
from collections.abc import Iterator
from numbers import Real

import numpy as np
import pandas as pd
import xlsxwriter

from freqcore import __version__
from freqcore.answers.trend_outlook import Outlook
from freqcore.curves.curve import fitted_of
from freqcore.curves.historic import HistoricFit
from freqcore.printing import cell_text, mixed
from freqlab.report.contents import Report

_SHEET_ROWS = 1_048_575  # under the heading


def _within_sheets(tables: dict[str, pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table that is longer than a sheet goes on in the next, and each says which part it holds."""
    for name, table in tables.items():
        starts = range(0, len(table) or 1, _SHEET_ROWS)
        for number, start in enumerate(starts, 1):
            yield f"{name}, {number} of {len(starts)}" if starts[1:] else name, table.iloc[start : start + _SHEET_ROWS]


def workbook(report: Report) -> bytes:
    file = io.BytesIO()
    sheets = report.tables | {
        "Notes": mixed([[note.message] for note in report.notes], ["Note"]),
        "Methods": mixed([[text] for text in (report.methods, *report.references)], ["Methods"]),
    }
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
        for name, table in _within_sheets(sheets):
            sheet = book.add_worksheet(name)
            for column, (heading, cells) in enumerate(table.items()):
                # Written by type, so that no text becomes a formula or a link.
                sheet.write_string(0, column, heading, bold)
                for row, cell in enumerate(cells, 1):
                    if isinstance(cell, Real) and math.isfinite(cell):
                        sheet.write_number(row, column, cell)
                    elif not (isinstance(cell, Real) and math.isnan(cell)):
                        sheet.write_string(row, column, cell_text(cell), wrapped)
                widest = max(len(cell_text(cell)) for cell in (heading, *cells[:200]))
                sheet.set_column(column, column, min(max(widest + 2, 12), 90))
            sheet.freeze_panes(1, 0)
    return file.getvalue()


def script(report: Report) -> str:
    """Users' text appears only through repr, so it cannot become code."""
    sample, request = report.answer.sample, report.answer.request
    model, band = report.answer.model, report.answer.design.band
    options = model.options | {"tail": sample.tail, "rate": float(sample.rate), "zeros": request.zeros}
    if events := fitted_of(report.answer.fit).recurrence.events:
        del options["rate"]
        options["years"] = events / sample.rate
    if sample.excess:
        options["threshold"] = sample.threshold
    values = textwrap.fill(
        ", ".join(map(repr, sample.values.tolist())), 100, initial_indent="    ", subsequent_indent="    "
    )
    # The candidates of a band across families follow from these.
    described: dict[str, object] = {"variable": sample.variable, "unit": sample.unit, "series": sample.series}
    lines = [
        f'"""Repeats an analysis made with Freqlab {__version__}."""',
        "",
        "import pandas as pd",
        "",
        "import freqcore as fc",
        "",
        f"station = {sample.station!a}",
        f"periods = {list(request.periods)!r}  # {sample.period_unit}",
        f"values = [\n{values}\n]",
        "",
        f"sample = fc.Sample(station, pd.Series(values).rename_axis('row'), {_keywords(described)})",
        f"fit = fc.fit(sample, {model.dist!r}, {model.method!r}, {_keywords(options)})",
        "print(fit.params)",
    ]
    if isinstance(fit := report.answer.fit, HistoricFit):
        lines[-5:-1] = _chronology_lines(fit)
    if band:
        lines += [
            f"band = fit.band(periods, {_keywords(request.band.keywords)})",
            "for row in zip(periods, band.estimate, band.lower, band.upper):",
            '    print("T = {:g}: {:.6g} ({:.6g} to {:.6g})".format(*row))',
        ]
        predictive = report.answer.design.predictive
        if predictive is not None and not np.isnan(predictive).all():
            lines += [
                f'print("Predictive:", fit.predictive_level(periods, {request.band.replicates}, {request.band.seed}))'
            ]
    else:
        lines += ["for row in zip(periods, fit.return_level(periods)):", '    print("T = {:g}: {:.6g}".format(*row))']
    if (value := report.magnitude) is not None and band:
        lines += [f"print(fit.return_period_band({value!r}, {_keywords(request.band.keywords)}))"]
    elif value is not None:
        lines += [f"print(fit.return_period({value!r}))"]
    lines += _trend_lines(report.outlook) if report.outlook else []
    return "\n".join([*lines, "print(*fit.notes, *fit.notes_at(periods), sep='\\n')", ""])


def _keywords(options: dict[str, object]) -> str:
    plain = {name: value.item() if isinstance(value, np.generic) else value for name, value in options.items()}
    return ", ".join(f"{name}={value!a}" for name, value in plain.items())


def _chronology_lines(fit: HistoricFit) -> list[str]:
    floods = fit.chronology
    lines = ['inf = float("inf")']
    for name, rows in (("peaks", floods.peaks), ("thresholds", floods.thresholds)):
        lines += [f"{name} = [", *(f"    {tuple(row)!r}," for row in rows), "]"]
    return [
        *lines,
        f"chronology = fc.Chronology(peaks, thresholds, {floods.historic!r}, station=station)",
        f"fit = fc.fit(chronology, {fit.dist!r}, {fit.method!r}, {_keywords(fit.options)})",
    ]


def _trend_lines(outlook: Outlook) -> list[str]:
    trend = outlook.change.trend
    return [
        f"x = {trend.sample.values.tolist()!r}",
        f"z = {trend.covariate.tolist()!r}",
        f"trend = fc.fit_trend(x, {trend.dist!r}, z, {trend.changes!r}, tail={trend.sample.tail!r})",
        f"print(trend.at({float(outlook.covariates[0])!r}).band(periods, {outlook.level!r}))",
        f"print(trend.design_life_level({outlook.covariates[1:].tolist()!r}, {outlook.risk!r}))",
    ]
