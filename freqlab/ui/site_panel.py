"""The task of the Region page that gives the curve of a site with no gauge."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.answers.site import SiteAnswer, growth_curve, site_curve
from freqcore.regions.attributes import read_attributes
from freqcore.wording import figure, percent, titled
from freqlab.figures.frequency import site_figure
from freqlab.report.outline import choosing
from freqlab.state.analysis import Analysis
from freqlab.state.setting_types import Sentences
from freqlab.state.site import (
    SiteUndescribed,
    attribute_table,
    entry_name,
    gauge_of,
    lenders,
    site_choice,
    typed_attributes,
    with_attribute,
)
from freqlab.state.stations import Stations
from freqlab.text import for_markdown, headline_of
from freqlab.ui import controls, guidance, session, show, station_panels
from freqlab.ui.site import script

_ATTRIBUTES_SHOWN = 8  # the others are folded away


def _attribute_boxes(analysis: Analysis, table: pd.DataFrame) -> None:
    typed = typed_attributes(analysis.settings)
    with st.container(horizontal=True, gap="xsmall"):
        for name, column in table.items():
            heading = str(name)
            binding = controls.bound(
                f"attribute-{heading}",
                typed.get(entry_name(heading), ""),
                partial(analysis.apply, with_attribute, heading),
            )
            hint = f"The stations have {figure(column.min())} to {figure(column.max())}. Leave it blank to do without."
            st.text_input(for_markdown(heading), help=hint, width=128, max_chars=40, **binding)


def _attributes(analysis: Analysis, left: DeltaGenerator) -> None:
    with left:
        hint = "A row a station: its number, and any numbers that describe it, such as area and rainfall."
        station_panels.table_upload("attribute_file", "The stations' attributes", hint, read_attributes)
    if (content := attribute_table(analysis.document)) is None:
        return
    table = analysis.memo(read_attributes, content)
    _attribute_boxes(analysis, table.iloc[:, :_ATTRIBUTES_SHOWN])
    if table.shape[1] > _ATTRIBUTES_SHOWN:
        with st.expander("More attributes"):
            _attribute_boxes(analysis, table.iloc[:, _ATTRIBUTES_SHOWN : Sentences.MOST])
            if table.shape[1] > Sentences.MOST:
                st.caption(f"Only the table's first {Sentences.MOST} columns are offered.")


def _description(analysis: Analysis, stations: Stations, left: DeltaGenerator) -> None:
    with left:
        controls.text("site_name", placeholder="Ungauged site")
        way = controls.select("site_from")
    if way == "attributes":
        _attributes(analysis, left)
        return
    with st.container(horizontal=True, gap="xsmall"):
        if way == "typed":
            controls.text("site_mean", label=for_markdown(titled("Mean flood", stations.unit)), width=170)
            controls.text("site_error", width=190)
        elif names := stations.network.names:
            chosen = gauge_of(analysis.document, names)
            binding = controls.bound("site_gauge", chosen, lambda name: session.change(site_gauge=name))
            controls.select("site_gauge", {name: name for name in names}, width=220, **binding)
            # The gauge is written down with the area, so that it does not follow the station shown afterwards.
            controls.text("site_area", store=lambda text: session.change(site_area=text, site_gauge=chosen), width=130)
            controls.text("gauge_area", width=130)
            controls.number("site_exponent", width=110)


def _lead_report(analysis: Analysis) -> None:
    analysis.change(adopted="ungauged", **choosing("ungauged", True, analysis.settings))


def _report_button(analysis: Analysis) -> None:
    if analysis.settings.report_ungauged and analysis.settings.adopted == "ungauged":
        st.page_link(script("report"), label="The report is of this site", icon=":material/check:")
    else:
        hint = "The report then leads with this curve, under the site's name. The station's fit stays as it is."
        st.button("Report this site", help=hint, on_click=_lead_report, args=(analysis,))


def panel(analysis: Analysis, stations: Stations, left: DeltaGenerator) -> None:
    document, settings = analysis.document, analysis.settings
    opening = st.container(horizontal=True, vertical_alignment="center")
    _description(analysis, stations, left)
    with left:
        controls.select("site_dist")
    try:
        fit, wanted = analysis.memo(site_curve, site_choice(document, stations.code)), ""
    except SiteUndescribed as reason:
        fit, wanted = analysis.memo(growth_curve, lenders(document, stations.code)), str(reason)
    site = analysis.memo(SiteAnswer, fit, settings.table_periods, settings.request.band)
    design = site.design
    found = headline_of(design.choice.design(fit, T := settings.request.design_period or 100))
    with opening:
        words = f"{site.name}: the {found.name} is {found.value}, with {found.limits}."
        if wanted:
            words = f"At a site like these, the {T:,g}-year flood is {found.value} times the mean, with {found.limits}."
        st.markdown(f"**{for_markdown(words)}** {for_markdown(wanted)}", width="stretch")
        if stations.code == "loaded" and not wanted:
            _report_button(analysis)
    chart, figures = st.columns([62, 38], gap="medium")
    with chart:
        show.chart(site_figure(site, settings, 380), "Curve of the site")
        if not wanted:
            show.section(site.basis)
        show.notes(site.notes, "" if wanted else " ".join(design.method_sentences))
    with figures:
        name = "Growth factors" if wanted else "Design values at the site"
        show.table(design.labelled(), name, f"{percent(design.choice.level)} limits")
        if not wanted:
            guidance.verdict(analysis, design)
    st.caption(for_markdown(stations.credit))
