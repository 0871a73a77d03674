"""The parts of the Simulate page."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

import freqcore as fc
from freqcore.curves.curve import fitted_of
from freqcore.distributions import FAMILIES
from freqcore.numerics.progress import Halted, Progress
from freqcore.simulation.papers import STUDIES
from freqcore.simulation.study import typical_parent
from freqcore.wording import exact
from freqlab.figures.simulation import errors_figure, study_figures
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.typed_numbers import read_number
from freqlab.text import for_markdown, symbol
from freqlab.ui import controls, session, show, work

# Seconds of the processor: for a run that starts by itself, and for one that the user starts.
_INSTANT, _MOST = 1.5, 60
_WAY_OUT = "Use fewer or shorter records, or fewer estimators or return periods."
_MOST_STUDY_REPLICATES = 10_000


# Shared by all sessions: two long runs at once would leave a class no processor.
_LONG_RUN = threading.Lock()


@contextmanager
def _turn() -> Iterator[None]:
    place = st.empty()
    message = None
    while not _LONG_RUN.acquire(timeout=0.5):
        if message is None:
            row = place.container(horizontal=True, vertical_alignment="center")
            message = row.container(width="stretch").empty()
            row.button("Cancel", "cancel-wait")  # any click ends this run, at the next message
        message.info("Waiting for another user's simulation to finish.")
    try:
        place.empty()
        yield
    finally:
        _LONG_RUN.release()


def _result(
    analysis: Analysis, run: Callable[..., pd.DataFrame], *request: Any, long: bool = False
) -> pd.DataFrame | None:
    """A run that does not end at once waits for its button, and then for its turn."""
    if analysis.memo.holds(run, *request):
        return analysis.memo(run, *request)
    if not long:
        with suppress(Halted), work.watched("Simulating", request, _INSTANT) as progress:
            return analysis.memo(run, *request, progress=progress)
    place = st.empty()
    if not place.button("Run the simulation", type="primary", icon=":material/play_arrow:"):
        st.caption("This takes some seconds. It shows its progress and can be stopped.")
        return None
    place.empty()
    # Each press of the button is a new request, which an earlier stop must not hold back.
    with _turn(), work.watched("Simulating at length", object(), _MOST, _WAY_OUT) as progress:
        return analysis.memo(run, *request, progress=progress)


def _own_study(parent: fc.Distribution, tail: str, rate: float, *request: Any, progress: Progress) -> pd.DataFrame:
    return fc.simulate(parent, *request, tail=tail, rate=rate, progress=progress)


def paper_study(analysis: Analysis) -> None:
    settings = analysis.settings
    study, run = STUDIES[settings.study], (settings.runs, settings.seed)
    st.markdown(for_markdown(study.about))
    if run[0] > _MOST_STUDY_REPLICATES:
        raise fc.FreqError(f"A paper's study runs at most {_MOST_STUDY_REPLICATES:,} records a case. Lower the number.")
    table = _result(analysis, study.run, *run, long=True)
    if table is not None:
        with st.container(key="panels"):
            for place, (heading, figure) in enumerate(study_figures(study, table).items()):
                show.chart(figure, f"{study.title} {heading}".strip(), f"panel-{place}")
        show.table_heading(table, study.title, "± is the Monte Carlo standard error; bars reach twice that")
        show.grid(table, study.title)


def parent_controls(analysis: Analysis) -> fc.Distribution:
    code = analysis.settings.parent
    controls.select(
        "parent", **controls.bound("parent-family", code, lambda new: session.change(parent=new, params=()))
    )
    if code == "current":
        if analysis.combined:
            st.caption("The parent is one curve through the annual values, and not the union of the two seasons.")
        fitted = fitted_of(analysis.one_curve)
        return fc.Distribution(fitted.family, fitted.theta)  # of the excesses, if those were fitted
    names, values = list(FAMILIES[code].parameters), list(analysis.settings.params)
    if len(values) != len(names):
        values = [float(f"{value:.4g}") for value in typical_parent(code).params.values()]

    def store(index: int) -> Callable[[float], None]:
        return lambda new: session.change(params=(*values[:index], new, *values[index + 1 :]))

    with st.container(horizontal=True):
        for index, name in enumerate(names):
            read = partial(read_number, field=symbol(name))
            controls.number_box(f"{code}-{name}", symbol(name), values[index], read, store(index), width=80)
    if convention := FAMILIES[code].convention:
        st.caption(convention)
    return fc.distribution(code, **dict(zip(names, values, strict=True)))


def own_study(analysis: Analysis, parent: fc.Distribution) -> None:
    settings = analysis.settings
    current = analysis.model.bounded if settings.excess else analysis.model
    if current.prior and settings.prior_source != "shipped":
        current = fitted_of(analysis.one_curve).model  # with its prior
    models = list(dict.fromkeys([current, *settings.simulated]))
    lengths, periods = settings.lengths, settings.simulated_periods
    tail, rate, unit = "upper", 1.0, "years"
    if settings.parent == "current":
        tail, rate, unit = analysis.sample.tail, analysis.sample.rate, analysis.sample.period_unit
    codes = [model.code for model in models]
    results = _result(analysis, _own_study, parent, tail, rate, codes, lengths, periods, settings.runs, settings.seed)
    if results is None:
        return
    for period, tab in zip(periods, st.tabs([f"T = {exact(period)} {unit}" for period in periods]), strict=True):
        for column, measure, title in zip(tab.columns(2), ("rmse", "bias"), ("RMSE", "Bias"), strict=True):
            with column:
                show.chart(
                    errors_figure(results[results["T"] == period], measure, title), f"{title} at {exact(period)}"
                )
    if failed := results["failed"][results["T"] == periods[0]].sum():
        st.warning(f"{failed:,} fits failed and are left out, which can flatter an estimator. The table says where.")
    if settings.parent == "current" and analysis.one_curve.zero_share:
        st.caption("The parent is the distribution of the positive values, without the share of zeros.")
    if settings.parent == "current" and analysis.sample.excess:
        st.caption("The parent is the distribution of the excesses, so errors are relative to the excess.")
    table = tables.simulation_table(results)
    show.table_heading(table, "Simulated errors", "± is the Monte Carlo standard error; bars reach twice that")
    show.grid(table, "Simulated errors")
