import numpy as np
import pandas as pd

import freqcore as fc
from freqcore.examples import EXAMPLES
from freqcore.wording import figure
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from tests.pages.driving import charts, control, open_page, run, said, table
from tests.support import CASES, FLOODS, ROOT, annual_csv

DAILY = EXAMPLES["usgs-daily"].content


def model(app):
    return app.session_state["analysis"].model.code


def test_a_new_file_gets_the_suggested_model_and_the_sliders_are_one_click_away():
    app = open_page("fit", annual_csv(FLOODS))
    assert model(app) == "glo:blend"
    assert "borrows part of its spread and skew" in said(app.caption)
    assert "Good." in said(app.success)
    assert model(run(app.button(key="own-curve").click())) == "glo:lmom"
    assert model(run(app.button(key="way-own").click())) == "gev:lmom"
    assert model(run(app.button(key="way-suggested").click())) == "glo:blend"
    assert run(app.button(key="way-orders").click()).session_state["analysis"].model.pair


def test_the_data_page_says_what_was_borrowed_and_the_own_curve_is_one_click_away():
    app = open_page("data", annual_csv(FLOODS))
    assert "Iowa, Missouri, Nebraska and the United Kingdom" in said(app.caption)
    assert model(run(app.button(key="way-alone").click())) == "glo:lmom"
    assert app.session_state["analysis"].settings.own_model


def test_values_of_an_unknown_quantity_borrow_only_when_asked():
    app = open_page("data", annual_csv(FLOODS, "Year,Value"))
    assert model(app) == "gev:lmom"
    assert model(run(app.button(key="way-borrow").click())) == "glo:blend"


def test_the_model_follows_the_series_until_the_user_chooses_one():
    app = open_page("data", DAILY)
    assert model(run(control(app.selectbox, "data-series").set_value("peaks"))) == "gpa:lmom"
    analysis = app.session_state["analysis"]
    assert analysis.fit.distribution.support[0] == analysis.sample.threshold
    assert "Pareto shape k" in charts(app)
    analysis.change(dist="gum")
    assert model(run(control(app.selectbox, "data-series").set_value("minima"))) == "gum:lmom"
    assert saved.restore(saved.save(analysis))[0].settings.own_model
    app = open_page("fit", annual_csv(FLOODS), analysis=analysis)
    assert model(app) == "gum:lmom"
    assert model(run(app.button(key="way-suggested").click())) == "glo:blend"


def test_the_opening_example_keeps_the_papers_model_and_its_verdict_has_a_way_out():
    app = open_page("fit")
    assert model(app) == "ll2:gm:-0.5:0.5"
    assert "other families that fit" in said(app.warning)
    assert model(run(app.button(key="way-0").click())) == "wei2:lmom"
    assert "Good." in said(app.success)


def test_an_agencys_file_offers_its_countrys_model():
    content = (ROOT / "tests/io/samples/usgs_peaks.rdb").read_bytes()
    assert model(run(open_page("fit", content).button(key="way-national").click())) == "lp3:ema"


def test_rain_is_totalled_over_calendar_years():
    days = pd.date_range("2001-01-01", "2012-12-31")
    rain = pd.Series(np.random.default_rng(1).gamma(0.3, 12, days.size).round(1), days.rename("Date"), name="Rain (mm)")
    app = open_page("data", rain.to_csv().encode(), maxima_days=3)
    sample = app.session_state["analysis"].sample
    expected = rain.rolling(3, center=True).sum().groupby(days.year).max()
    assert np.allclose(sample.values, expected)
    assert sample.quantity == "Annual maximum 3-day rain (mm)"


def test_the_threshold_of_an_uploaded_table_can_be_typed():
    app = open_page("data", (CASES / "pot_threshold50.csv").read_bytes(), observed_years="20")
    analysis = run(control(app.text_input, "data-threshold").set_value("50")).session_state["analysis"]
    fit = fc.fit(analysis.record.values, "gpa2", threshold=50, rate=3)
    app = open_page("fit", analysis=saved.restore(saved.save(analysis))[0])
    assert table(app, "Design values")["100"][0] == figure(fit.return_level(100))
    assert "1 − exp(−1/T)" in said(app.caption)


def test_loading_an_example_keeps_its_model():
    analysis = Analysis.of_example("fish-maxima")
    analysis.load(Analysis.of_example().source)
    assert analysis.model.code == "ll2:gm:-0.5:0.5"
