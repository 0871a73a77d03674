"""The parts of the Region page."""

from contextlib import suppress

import numpy as np
import pandas as pd
import streamlit as st

from freqcore import Band, FreqError, Region, Sample
from freqcore.curves.design_values import labelled_values
from freqcore.curves.plotting import period_grid
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.regions.sharing import concurrent
from freqcore.regions.verdicts import SHARING_NOTES, region_verdicts, sharing_verdict
from freqcore.wording import percent
from freqlab.figures.frequency import regional_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.stations import Stations, form_region
from freqlab.text import PICKED_BY_RATIOS, for_markdown
from freqlab.ui import controls, session, show, station_panels, work

_MOST_VALUES, _FEWEST_SIMULATIONS = 20_000_000, 100
_MOST_LISTED = 12


def membership(analysis: Analysis, names: pd.Index) -> None:
    out = int(names.isin(analysis.settings.outside).sum())
    if out <= _MOST_LISTED:
        controls.several("outside", {name: name for name in names})
    if out:
        st.caption(f"{len(names) - out:,} of {len(names):,} stations are in the region.")
        st.button("Take them all in", on_click=form_region, args=(analysis, (), ()))


def region_of(analysis: Analysis, stations: Stations, table: pd.DataFrame, reasons: dict[str, str]) -> Region:
    if not stations.independent:
        raise FreqError(
            "These ratios describe daily flows, which are not independent, so the regional tests do not apply. "
            "Choose stations with annual extremes or events."
        )
    settings = analysis.settings
    members = table.drop(index=list(settings.outside), errors="ignore")
    simulations = min(settings.replicates, int(_MOST_VALUES / max(members["n"].sum(), 1)))
    if simulations < _FEWEST_SIMULATIONS:
        raise FreqError("This region holds more values than a page simulates. Split it, or call freqcore.regional.")

    correlation = settings.correlation if settings.shared else 0.0
    key = (stations, tuple(members.index), simulations, settings.seed, correlation)

    def simulate() -> Region:
        with work.watched("Simulating homogeneous regions", key) as progress:
            years = concurrent({name: each for name, each in (stations.samples or {}).items() if name in members.index})
            return Region(members, reasons, simulations, settings.seed, progress, correlation, years)

    return analysis.remember("region", key, simulate)


def results(analysis: Analysis, stations: Stations, region: Region, chosen: str) -> None:
    settings, sample = analysis.settings, (stations.samples or {}).get(chosen)
    with st.container(gap="xxsmall"):
        for doubtful, words in (*region_verdicts(region), sharing_verdict(region)):
            show.verdict(doubtful, words)
        if settings.picked_by_ratios and settings.outside:
            show.verdict(True, PICKED_BY_RATIOS)
    discordant = region.discordancy.index[region.discordancy > region.critical_discordancy]
    chart, figures = st.columns([62, 38], gap="medium")
    with chart, show.in_place():
        like = sample or Sample(chosen, pd.Series(dtype=float), "Growth factor")
        periods = [T for T in settings.periods if T * like.rate > 1]
        grid = period_grid(int(region.ratios["n"][chosen]), like.rate, max(periods, default=100))
        growth, station = _bands(analysis, region, like, np.concatenate([grid, periods]), chosen if sample else None)
        own = {}
        if sample:
            with suppress(FreqError):  # the table of every station says why
                own = {"This station alone": fit_model(sample, Model.of(settings.growth, "lmom"), "keep")}
        drawn, listed = slice(grid.size), slice(grid.size, None)
        show.chart(regional_figure(like, own, grid, settings, tables.part_of(station, drawn)), "Regional curve")
        remarks = dict.fromkeys(note.message for note in (*growth.notes, *station.notes))
        st.caption(" ".join([f"The bounds are from {growth.replicates:,} simulated regions.", *remarks]))
        with figures:
            for name, band in (("Growth curve", growth), ("Station, pooled", station))[: 1 + bool(sample)]:
                unit = "" if name == "Growth curve" else like.unit
                part = tables.part_of(band, listed)
                values = labelled_values(periods, part.estimate, part.lower, part.upper, like.period_unit, unit)
                show.table(values, name, f"{percent(band.level)} bounds")
    show.table(tables.region_table(region), "Regional statistics", "H below 1 is homogeneous; |Z| up to 1.64 fits")
    show.notes(note for note in region.notes if note.code not in ("left_out", *SHARING_NOTES))
    station_panels.left_out(region.left_out)
    members = tables.member_table(region)
    show.table_heading(members, "Stations in the region", f"{len(members):,} from {stations.label}")
    show.grid(members, "Stations in the region", height=min(36 * len(members) + 38, 290))
    if len(discordant):
        outside = tuple(dict.fromkeys([*settings.outside, *discordant]))
        st.button("Take the discordant stations out", on_click=lambda: session.change(outside=outside))
    st.caption(for_markdown(stations.credit))


def _bands(
    analysis: Analysis, region: Region, like: Sample, periods: np.ndarray, station: str | None
) -> tuple[Band, Band]:
    """Of the growth curve, and of the station's values."""
    request = (analysis.settings.growth, periods, analysis.settings.level / 100)
    with work.watched("Simulating the error bounds", (region, analysis.settings.growth)) as progress:
        growth, own = (
            region.band(*request, station=name, tail=like.tail, rate=like.rate, progress=progress)
            for name in (None, station)
        )
    return growth, own
