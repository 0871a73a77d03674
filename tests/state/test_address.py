import pytest
from hypothesis import given
from hypothesis import strategies as st

from freqlab.state.address import analysis_at, query_of
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.settings import SETTINGS
from freqlab.state.source import Source
from tests.support import FLOODS, annual_csv


def test_a_link_holds_the_whole_view():
    analysis = Analysis.of_example("usgs-daily")
    analysis.apply(
        Document.with_settings, series="deficits", pool_days=3, log=False, pins=("gev:lmom", "ll2:gm:0:1"), compared=()
    )
    opened, messages = analysis_at(query_of(analysis.document))
    assert (opened.source.example, opened.settings, messages) == ("usgs-daily", analysis.settings, [])


def test_a_users_own_data_stay_out_of_the_address():
    analysis = Analysis.of_example()
    analysis.load(Source((("secret.csv", annual_csv(FLOODS)),)))
    analysis.change(aside=("1960",))
    assert query_of(analysis.document) == {}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("l1", "99"),
        ("l1", "nan"),
        ("dist", "cauchy"),
        ("example", "nile"),
        ("colour_", "x"),
        ("method", "lqmom"),
        ("pins", "ll2:gm:0:99"),
        ("to_unit", "mm"),
        ("station", "Nile"),
        ("periods", "ten"),
    ],
)
def test_a_bad_value_falls_back_with_a_message(name, text):
    analysis, (message,) = analysis_at({name: text, "seed": "4"})
    assert f"{name} = “{text}” was not used" in message
    assert (analysis.model, analysis.settings.seed) == (Analysis.of_example().model, 4)


@given(st.text(max_size=12))
def test_no_text_in_a_link_raises(text):
    _, messages = analysis_at(dict.fromkeys(SETTINGS, text))
    assert all("was not used" in message for message in messages)


@pytest.mark.parametrize(("years", "counted"), [("19", 10), ("", 10), ("9.5", 9.5), ("12", 12)])
def test_the_time_observed_follows_the_years_chosen(years, counted):
    analysis, _ = analysis_at({"observed_years": years, "first_year": "1990"})
    assert analysis.sample.rate == pytest.approx(22 / counted)
    assert (round(analysis.fit.return_level(100)) == 3857) == (counted == 10)
