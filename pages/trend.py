"""The Trend page."""

import streamlit as st

from freqcore import read
from freqcore.printing import mixed
from freqlab.figures.trend import residual_figure, trend_figure
from freqlab.state.analysis import Analysis
from freqlab.state.trend import covariate_names, stand_in, trend_choice
from freqlab.text import for_markdown
from freqlab.ui import controls, guidance, shell, show, station_panels

with shell.page("trend") as analysis:
    settings, other = analysis.settings, stand_in(analysis.document)
    shown = Analysis(other) if other else analysis
    left, main = st.columns([21, 79], gap="medium")
    with left:
        controls.select("trend_dist")
        controls.select("changes")
        with st.container():
            if (follows := controls.select("follows")) == "step":
                controls.text("step_year")
            elif follows == "table":
                hint = "A column of years, and one for each covariate. It may run on beyond the record."
                station_panels.table_upload("covariate_file", "A table of covariates", hint, read)
            if follows in ("column", "table") and (names := covariate_names(shown.document)):
                controls.select("covariate", {name: name for name in names})
        controls.text("design_year", placeholder="The record's last")
        with st.container(horizontal=True, gap="xsmall"):
            controls.number("life", width=115)
            controls.number("risk", width=105, format="%g")
        controls.switch("extrapolate")
        controls.switch("report_trend", disabled=bool(other) and not settings.report_trend)
    with main, show.in_place():
        with st.container():
            if other:
                st.info(f"The loaded example has no annual extremes, so this is another: {other.source.label}.")
        outlook = shown.answer_with(trend=trend_choice(shown.document)).outlook
        change = outlook.change
        st.markdown(f"**{for_markdown(change.finding)}** :gray[{outlook.caution}]")
        chart, figures = st.columns([52, 48], gap="medium")
        with chart:
            show.chart(trend_figure(outlook, 380), "The record and its moving quantiles")
            show.table(change.models(), "Models", "p is from 999 simulated records")
        with figures:
            show.table(outlook.labelled(), "Design values", f"{settings.level}% profile limits")
            guidance.verdict(analysis, outlook.design)
            st.markdown(for_markdown(outlook.life_sentence))
            st.caption("T is 1 over the chance in that one year, and is no waiting time.")
            show.notes(outlook.notes)
            with st.expander("Parameters, at the end of the record"):
                show.table(mixed(change.trend.params.items(), ["Parameter", "Estimate"]), "Parameters")
        for place, against in zip(st.columns(2), ("year", "expected"), strict=True):
            with place:
                show.chart(residual_figure(change, against), f"Residuals against {against}")
        st.caption("If the model is right, the residuals show no pattern in time, and follow the line on the right.")
