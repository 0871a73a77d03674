import pytest
import streamlit as st

import freqcore as fc
from freqlab.state.settings import FAMILY_NAMES
from freqlab.ui import simulation_panels
from tests.pages.driving import charts, click, control, open_page, run, said


def test_a_parent_of_ones_own():
    app = open_page("simulate", parent="gum", params=("10.0", "2.0"), simulated=("gum:lmom",), lengths="30")
    app = run(control(app.text_input, "simulate-gum-alpha").set_value("3"))
    expected = fc.simulate(fc.distribution("gum", xi=10, alpha=3), ["ll2:gm", "gum:lmom"], 30)
    assert app.dataframe[0].value["RMSE (%)"].tolist() == pytest.approx(100 * expected["rmse"])


@pytest.mark.parametrize("parent", FAMILY_NAMES)
def test_every_family_offers_a_parent_to_start_from(parent):
    app = open_page("simulate", parent=parent, simulated=(), dist="gum", lengths="20", runs=200)
    assert 100 < app.dataframe[0].value["True value"][0] < 1000


def test_failures_are_counted():
    assert "fits failed" in said(open_page("simulate", simulated=("kap:lmom",), lengths="20", runs=200).warning)


def test_a_study_waits_for_its_button_and_shows_the_printed_values():
    app = open_page("simulate", study="shabri-table-2", runs=200)
    assert not app.dataframe
    app = click(app, "Run the simulation")
    assert app.dataframe[0].value["LQMOM, printed"][2] == 0.647
    assert "MOM, printed" in charts(app)


def test_a_costly_link_waits_for_its_button_and_is_then_refused_by_its_measured_pace():
    many = ", ".join(str(number) for number in range(1000, 1030))
    app = open_page("simulate", lengths=many, simulated_periods=many, runs=100_000)
    assert not app.dataframe
    assert "and a page allows 60 s. Use fewer" in said(click(app, "Run the simulation").error)


def test_a_parents_shape_comes_with_its_sign_convention():
    assert "k < 0 is the heavy upper tail" in said(open_page("simulate", parent="gev", runs=200).caption)


def test_a_user_who_waits_for_anothers_simulation_is_offered_a_way_out(monkeypatch):
    class StillBusy:
        asked = 0

        def acquire(self, timeout):
            self.asked += 1
            return st.stop() if self.asked > 2 else False

    monkeypatch.setattr(simulation_panels, "_LONG_RUN", StillBusy())
    app = click(open_page("simulate", study="shabri-table-2", runs=200), "Run the simulation")
    assert "Waiting for another user" in said(app.info)
    app = click(app, "Cancel")
    assert not app.info and "Run the simulation" in [button.label for button in app.button]
