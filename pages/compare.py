"""The Compare page."""

import math

import streamlit as st

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqcore.answers.borrowed import beside_models
from freqcore.answers.comparison import assess_each, own_notes, ranked, recommendation, shared_notes
from freqcore.assessment.suggestion import usual_models
from freqcore.curves.plotting import period_grid
from freqlab.figures.comparison import forest_figure
from freqlab.figures.frequency import frequency_figure
from freqlab.report import tables
from freqlab.state.borrowing import way_back
from freqlab.state.setting_types import MOST_MODELS
from freqlab.state.settings import settings_of
from freqlab.text import for_markdown
from freqlab.ui import backtest_panel, controls, session, shell, show, work

with shell.page("compare") as analysis:
    settings = analysis.settings
    opening = st.container()
    choice, period, order = st.columns([68, 14, 18])
    compared = settings.compared or usual_models(analysis.sample)
    with choice:
        controls.models("compared", compared)
    with period:
        controls.period()
    with order:
        controls.select("rank")

    sample, T = analysis.sample, settings.T
    models = list(dict.fromkeys([analysis.model, settings.model, *compared]))
    with work.shared_out("Fitting and testing", (analysis.document.answer, T, models), 2 * work.PAGE_SECONDS) as budget:
        of_models = assess_each(analysis.document.answer, models, T, budget)
    candidates = ranked([*of_models, *beside_models(analysis.document.answer, T)], settings.rank)

    best, why = recommendation(sample, candidates, T)
    opening.markdown(for_markdown(why))

    fits = {f"{rank}. {each.label}": each.fit for rank, each in enumerate(candidates, 1) if each.fit}
    height = max(340, 80 + 36 * len(fits))
    left, right = st.columns([62, 38], gap="medium")
    with left:
        grid = period_grid(len(sample.values), sample.rate, T)
        show.chart(frequency_figure(sample, fits, grid, settings, height=height, showlegend=False), "Fits compared")
    if fits:
        with right:
            limits = "" if all(math.isnan(each.values[1]) for each in candidates) else f", {settings.level}% limits"
            title = f"T = {T:g} {sample.period_unit}{limits} ({sample.unit or sample.quantity})"
            show.chart(forest_figure(candidates[: len(fits)], title, settings.log, height), "Design values compared")

    current = next((each for each in candidates if each.name == analysis.label), of_models[0])

    def use_row() -> None:
        # The fit that it replaces stays in the comparison.
        kept, chosen = models[-MOST_MODELS:], candidates[st.session_state["use"].row]
        if not chosen.name:
            alone = {"combined": False} if analysis.combined else {}
            session.change(compared=kept, **settings_of(chosen.model), **alone)
        elif chosen is not current:
            analysis.apply(way_back)

    table = tables.comparison_table(candidates)
    table["Fit"] = [f"{name} ★" if each is best else name for name, each in zip(table["Fit"], candidates, strict=True)]
    show.table_heading(
        table,
        "Ranking",
        "★ is the one to take. A small p-value speaks against a fit; a large one does not show that its tail is right",
    )
    buttons = ["Current" if (each.name, each.model) == (current.name, current.model) else "Use" for each in candidates]
    use = st.column_config.ButtonColumn("", help="Make this the current fit.", key="use", on_click=use_row, width=70)
    shown = table.drop(columns="Notes").assign(Use=buttons)[["Use", *table.columns[:-1]]]
    show.grid(shown, "Ranking", {"Use": use}, height="content", row_height=28)
    show.notes([*own_notes(candidates), *shared_notes(sample, candidates, T, settings.request.band)])
    backtest_panel.panel(analysis, [each.model for each in candidates if not each.name])
