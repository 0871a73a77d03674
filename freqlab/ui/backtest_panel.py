"""The part of the Compare page that scores the models on the loaded stations' held-out years."""

from collections.abc import Sequence

import streamlit as st

from freqcore import backtest
from freqcore.assessment.candidates import is_river_floods
from freqcore.backtesting.backtest import finding, labelled
from freqcore.backtesting.held_out import YARDSTICK, is_annual, longest_fit
from freqcore.backtesting.pair_scores import at_river_pair
from freqcore.estimation.model import Model
from freqlab.state.analysis import Analysis
from freqlab.state.stations import has_several_stations, stations_of
from freqlab.text import for_markdown
from freqlab.ui import controls, show, work

_HOW = (
    "Each model is fitted to some random years of every long record, and scored on the others. Below 0 is better than "
    "the first model, and a few per cent is a lot. A T-year value should be passed in 100/T per cent of the years."
)


def panel(analysis: Analysis, models: Sequence[Model]) -> None:
    sample, settings = analysis.sample, analysis.settings
    if not (is_annual(sample) and has_several_stations(analysis.document)):
        return
    label = "Which of these does best on years held out of the loaded stations?"
    with st.expander(label, key="backtest", on_change="rerun", icon=":material/fact_check:"), show.in_place():
        if not st.session_state["backtest"]:
            return
        samples = stations_of(analysis.document, "loaded").network.samples
        asked = controls.number("fitted_years", width=130)
        n = min(asked, longest_fit(samples) or asked)
        if is_river_floods(sample):
            models = [YARDSTICK, *models, at_river_pair(Model.of("ll2", "gm"), sample)]
        like = {name: each for name, each in samples.items() if each.tail == sample.tail}
        table = work.kept(
            "Scoring the models", backtest, like, list(models), n, sorted({10.0, settings.T}), settings.seed
        )
        shortened = f" Too few records are long enough to fit {asked} years, so {n} were fitted." if n < asked else ""
        st.markdown(for_markdown(finding(table) + shortened))
        show.table(labelled(table), "Held-out scores")
        st.caption(_HOW)
        show.notes(table.attrs["notes"])
