"""The parts of the Data page that turn a record into a sample."""

from contextlib import suppress

import pandas as pd
import streamlit as st

from freqcore import FreqError, Record, Sample, screen
from freqcore.fits.thresholds import threshold_table
from freqcore.series.aside import current_names
from freqcore.series.naming import design_name
from freqcore.series.selection import value_names
from freqcore.series.slips import without_days
from freqcore.series.units import conversions
from freqcore.wording import titled
from freqlab.figures.record import duration_figure, record_figure, threshold_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.changes import shown_threshold
from freqlab.text import for_markdown
from freqlab.ui import controls, duration_controls, guidance, session, show

_MOST_LISTED = 5000


def sample_controls(analysis: Analysis) -> None:
    record, kind = analysis.record, analysis.record.kind
    series = controls.select("series") if kind == "continuous" else ""
    if series in ("", "all"):
        controls.select("tail")
    if kind in ("events", "undated"):
        controls.text("observed_years", placeholder=f"{record.observed_years:.4g}" if record.observed_years else None)
    if kind in ("events", "undated") and analysis.settings.tail == "upper":
        _listed_threshold(analysis)
    if kind == "events" or series in ("peaks", "deficits") or analysis.settings.plain("observed_years"):
        controls.switch("per_event")
    with st.container(horizontal=True, gap="xsmall"):
        if kind != "undated":
            first = analysis.settings.plain("station_from") or None
            controls.text("first_year", first, width=80)
            controls.text("last_year", width=80)
        if offered := [unit for unit, factor in conversions(record.unit).items() if factor != 1]:
            controls.select("to_unit", {"": "As read"} | {unit: unit for unit in offered}, width=104)


def _listed_threshold(analysis: Analysis) -> None:
    stated = None
    with suppress(FreqError):  # said above the chart
        stated = analysis.document.answer.prepared.threshold

    def store(text: str) -> None:
        session.change(threshold=text, excess=bool(text.strip()) or stated is not None)

    hint = "If these are peaks over a threshold, enter it: the excesses are then fitted."
    shown = shown_threshold(analysis.document) if analysis.settings.excess else ""
    controls.text("threshold", shown, store, label="Threshold", help=hint, placeholder=stated and f"{stated:.6g}")


def series_controls(analysis: Analysis) -> None:
    series = analysis.settings.series
    if analysis.record.kind != "continuous" or series == "all":
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if series in ("maxima", "minima"):
            is_long = duration_controls.window_controls(analysis)
            if controls.select("season_first", width=140):
                controls.select("season_last", width=140)
                if is_long:
                    controls.select("window", width=180)
            else:
                controls.select(f"{series}_start", width=140)
            if analysis.settings.start_hour or not pd.DatetimeIndex(analysis.record.values.index).is_normalized:
                controls.number("start_hour", width=90)
            controls.number("completeness", width=130)
            controls.switch("total")
            return
        rule = controls.select("threshold_rule", width=170)
        if rule == "percentile":
            controls.number(f"{series}_exceeded", width=125, format="%g")
        elif rule == "value":
            controls.text("threshold", shown_threshold(analysis.document), width=125)
        else:
            controls.select("month", width=125)
        for name in ["separation_days"] if series == "peaks" else ["smooth_days", "pool_days", "min_days"]:
            controls.number(name, width=122)
        if series == "deficits":
            controls.select("measure", width=125)
        else:
            controls.switch("excess")


def charts(analysis: Analysis) -> Sample | None:
    """The record is drawn even when no sample comes of it, since it shows what to choose instead."""
    sample, record, settings = None, analysis.record, analysis.settings
    with st.container(), show.in_place():
        record = analysis.document.answer.prepared
        sample = analysis.sample
    show.chart(record_figure(record, sample, settings.log), "The record")
    if sample and sample.series != "deficits" and sample.threshold is not None:
        _threshold_charts(analysis, record, sample)
    elif sample and not sample.independent:
        show.chart(duration_figure(sample, settings.log), "Duration curve")
    return sample


def _threshold_charts(analysis: Analysis, record: Record, sample: Sample) -> None:
    lowest = None if record.kind == "continuous" else sample.threshold
    if sample.skipped_days:
        record = analysis.memo(without_days, record, tuple(sample.skipped_days))
    table = analysis.memo(threshold_table, record, lowest, sample.observed_years, analysis.settings.separation_days)
    if len(table) < 2:
        st.caption("There are too few peaks to show how the fit changes with the threshold.")
        return
    stability, excess = st.tabs(["Fit against threshold", "Mean excess"])
    titles = {"shape": "Pareto shape k", "value": titled(design_name(sample, 100, counted="years"), sample.unit)}
    for place, (column, title) in zip(stability.columns(2), titles.items(), strict=True):
        with place:
            show.chart(threshold_figure(table, column, title, sample), f"{column.title()} against the threshold")
    stability.caption("Choose the lowest threshold above which both stay level, within their 90% limits.")
    with excess:
        show.chart(threshold_figure(table, "mean_excess", titled("Mean excess", sample.unit), sample), "Mean excess")
        st.caption("A generalized Pareto fits above the threshold from which this line runs roughly straight.")


def value_controls(analysis: Analysis) -> None:
    record = analysis.record
    with suppress(FreqError):  # said above the chart
        whole, recipe = analysis.document.answer.whole_sample, analysis.settings.recipe
        if len(whole.values) <= _MOST_LISTED:
            chosen = current_names(whole, record, recipe)
            controls.several("aside", {name: name for name in (*value_names(whole.values, record), *chosen)}, chosen)
    if record.kind == "continuous":
        days = list(analysis.settings.skip_days)
        with suppress(FreqError):
            days += analysis.sample.slips
        controls.several("skip_days", {day: day for day in days}, accept_new_options=True)
    if 0 < len(record.excluded) <= _MOST_LISTED:
        controls.several("restored", {name: name for name in value_names(record.excluded, record)})
    with suppress(FreqError):
        show.table(tables.values_table(analysis.sample), "Values")
        if len(apart := tables.aside_table(analysis.document.answer.prepared, analysis.sample.set_aside)):
            show.table(apart, "Values set aside")


def screening(analysis: Analysis) -> None:
    try:
        findings = analysis.memo(screen, analysis.sample)
    except FreqError as reason:
        st.caption(for_markdown(reason))
        return
    show.table_heading(tables.screening_table(findings), "Screening")
    for question, finding in findings.iterrows():
        show.verdict(finding["doubtful"], finding["verdict"], help=tables.named_test(str(question), finding))
    for note in findings.attrs["notes"]:
        st.caption(for_markdown(note))
    if findings["doubtful"][["Trend", "Change point"]].any():
        guidance.trend_link(analysis)
