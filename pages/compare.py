"""The Compare page."""

import math

import streamlit as st

from freqcore.answers.comparison import Candidate, assess_each, ranked, shared_notes
from freqcore.curves.plotting import period_grid
from freqcore.estimation.model import Model
from freqlab.figures.comparison import forest_figure
from freqlab.figures.frequency import frequency_figure
from freqlab.report import tables
from freqlab.state.setting_types import MOST_MODELS
from freqlab.state.settings import settings_of
from freqlab.ui import controls, session, shell, show, work

with shell.page("compare") as analysis:
    settings = analysis.settings
    choice, period, order = st.columns([68, 14, 18])
    with choice:
        controls.models("compared", analysis.compared)
    with period:
        controls.period()
    with order:
        controls.select("rank")

    sample, T, band = analysis.sample, settings.T, settings.band_choice
    request = (sample, settings.zeros, T, band, settings.history, settings.with_history)
    known: dict[Model, Candidate] = analysis.remember("candidates", request, dict)
    models = list(dict.fromkeys([analysis.model, *analysis.compared]))
    for gone in set(known) - set(models):
        del known[gone]
    fresh = {model: analysis.historic_fit(model) for model in models if model not in known}
    with work.shared_out("Fitting and testing", (request, tuple(models)), 2 * work.PAGE_SECONDS) as budget:
        for each in assess_each(sample, fresh, settings.zeros, T, band, budget):
            known[each.model] = each
    candidates = ranked((known[model] for model in models), settings.rank)

    fits = {f"{rank}. {each.model.label}": each.fit for rank, each in enumerate(candidates, 1) if each.fit}
    height = max(340, 80 + 36 * len(fits))
    left, right = st.columns([62, 38], gap="medium")
    with left:
        grid = period_grid(len(sample.values), sample.rate, T)
        show.chart(frequency_figure(sample, fits, grid, settings, height=height, showlegend=False), "Fits compared")
    if fits:
        with right:
            limits = f", {settings.level}% limits" * any(not math.isnan(each.lower) for each in candidates)
            title = f"T = {T:g} {sample.period_unit}{limits} ({sample.unit or sample.quantity})"
            show.chart(forest_figure(candidates[: len(fits)], title, settings.log, height), "Design values compared")

    def use_row() -> None:
        # The fit that it replaces stays in the comparison.
        kept = models[-MOST_MODELS:]
        session.change(compared=kept, **settings_of(candidates[st.session_state["use"].row].model))

    table = tables.comparison_table(candidates)
    show.table_heading(
        table, "Ranking", "a small p-value speaks against a fit; a large one does not show that its tail is right"
    )
    buttons = ["Current" if each.model == analysis.model else "Use" for each in candidates]
    use = st.column_config.ButtonColumn("", help="Make this the current fit.", key="use", on_click=use_row, width=70)
    shown = table.drop(columns="Notes").assign(Use=buttons)[["Use", *table.columns[:-1]]]
    show.grid(shown, "Ranking", {"Use": use}, height="content", row_height=28)
    own = [note.about(f"{rank}. {each.model.label}") for rank, each in enumerate(candidates, 1) for note in each.notes]
    if any(analysis.historic_fit(model) for model in models) and analysis.has_history:
        st.caption("Only Bulletin 17C and likelihood use the historic floods. The others fit the gauged values alone.")
    show.notes([*own, *shared_notes(sample, candidates, T, band)])
