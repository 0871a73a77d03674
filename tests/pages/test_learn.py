from urllib.parse import parse_qsl

import pytest

from freqlab.state.address import analysis_at
from freqlab.ui.site import PAGES
from tests.pages.driving import change, charts, open_page, said


@pytest.mark.parametrize(
    ("lesson", "control", "value"),
    [("1", "period", 500), ("2", "largest", 4.0), ("3", "l2", 2.0), ("4", "alpha", 0.3), ("5", "length", 15)],
)
def test_each_lesson_has_a_formula_a_live_chart_and_a_link_that_opens(lesson, control, value):
    app = open_page("learn", lesson=lesson)
    before = charts(app)
    app = change(app, **{f"lesson_{control}": value})
    assert len(app.latex) == 1
    assert charts(app) != before
    page, query = app.get("link_button")[0].proto.url.split("?")
    analysis, messages = analysis_at(dict(parse_qsl(query)))
    assert page in PAGES
    assert not messages
    assert not open_page(page, analysis=analysis).error


def test_the_chance_of_a_hundred_year_event():
    assert "in 100 years is **63%**" in said(open_page("learn", lesson_life=100).markdown)
