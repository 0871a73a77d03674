from urllib.parse import parse_qsl

import pytest
from streamlit.testing.v1 import AppTest

from freqlab.state.address import analysis_at
from freqlab.state.settings import Settings
from freqlab.ui.lessons import LESSONS
from freqlab.ui.site import PAGES
from tests.pages.driving import change, charts, click, open_page, run, said, table
from tests.support import FLOODS, annual_csv

# Worked by hand, or with the formula that the lesson prints.
ANSWERS = {
    "1": ["33.5", "2"],
    "positions": ["0.915", "53.8"],
    "moments": ["21.7", "0.46"],
    "estimators": ["27.9", "0.305"],
    "2": ["4.13"],
    "diagram": ["0.242", "gpa"],
    "4": ["0.093", "0"],
    "3": ["79", "6"],
    "rivers": ["99", "(0.5, 1)"],
    "5": ["20", "57"],
    "6": ["47"],
    "7": ["6"],
}


@pytest.mark.parametrize(
    ("lesson", "control", "value"),
    [
        ("1", "period", 500),
        ("positions", "position", 0.2),
        ("moments", "flood", 900),
        ("estimators", "shift", 500),
        ("2", "largest", 4.0),
        ("diagram", "length", 15),
        ("4", "alpha", 0.3),
        ("3", "l2", 2.0),
        ("rivers", "river_l1", 0.3),
        ("5", "length", 15),
    ],
)
def test_each_lesson_has_an_aim_symbols_a_live_chart_and_a_link_that_opens(lesson, control, value):
    app = open_page("learn", lesson=lesson)
    before = charts(app)
    app = change(app, **{f"lesson_{control}": value})
    assert app.latex
    assert "**Aim.**" in said(app.markdown) and "- $" in said(app.markdown)
    assert charts(app) != before
    page, query = app.get("link_button")[0].proto.url.split("?")
    analysis, messages = analysis_at(dict(parse_qsl(query)))
    assert page in PAGES
    assert not messages
    if lesson.isdigit():  # the others lead to the same pages
        assert not open_page(page, analysis=analysis).error


def test_the_chance_of_a_hundred_year_event():
    assert "in 100 years is **63%**" in said(open_page("learn", lesson_life=100).markdown)


def test_the_course_is_walked_in_order():
    assert list(LESSONS) == list(Settings.lesson.options) == list(ANSWERS)
    app = open_page("learn")
    assert next(button for button in app.button if button.label == "Previous lesson").disabled
    assert click(app, "Next lesson").selectbox[0].value == "positions"


def test_both_skewnesses_of_the_ten_floods_are_worked_side_by_side():
    steps = table(open_page("learn", lesson="estimators"), "Each step")
    assert steps["b₁"] == ["108.278", "105.746", "108.552"]
    assert steps["t₃"] == ["0.305", "0.171", "0.284"]


def test_equal_orders_have_no_score_on_real_rivers():
    assert "there is no fit" in said(open_page("learn", lesson="rivers", lesson_river_l1=1.0).markdown)


@pytest.mark.parametrize("lesson", ANSWERS)
def test_right_answers_pass_and_each_usual_mistake_is_named(lesson):
    for question, answer in zip(LESSONS[lesson].questions(), ANSWERS[lesson], strict=True):
        assert question.fault(answer) == ""
        assert question.fault("12345")
        for remark, result in getattr(question, "slips", {}).items():
            assert remark in question.fault(f"{result:.{question.decimals}f}")


def test_a_typed_answer_is_marked_and_explained():
    app = open_page("learn")
    assert not app.success and "24/25" not in said(app.markdown)
    for typed, box, words in [
        ("33.5 %", "success", "24/25"),
        ("40", "warning", "do not add"),
        ("0.335", "warning", "in percent"),
        ("33.4", "warning", "Nearly"),
        ("33,5", "error", "decimals with a point"),
    ]:
        app = run(app.text_input(key="answer-1-1").set_value(typed))
        assert words in said(getattr(app, box))
        assert bool(app.success) == (box == "success")


def test_a_picked_answer_is_marked():
    app = open_page("learn", lesson="diagram")
    assert "Not yet" in said(run(app.radio[0].set_value("gev")).warning)
    assert "Right" in said(run(app.radio[0].set_value("gpa")).success)


def test_the_address_holds_the_lesson_and_nothing_of_the_teachers_file():
    app = open_page("learn", annual_csv(FLOODS), lesson="estimators", lesson_shift=200, aside=("1960",))
    query = {name: value if isinstance(value, str) else value[0] for name, value in app.query_params.items()}
    assert query == {"lesson": "estimators", "lesson_shift": "200"}
    student, messages = analysis_at(query)
    assert (student.settings.lesson, student.settings.lesson_shift, messages) == ("estimators", 200, [])
    assert not open_page("data", analysis=app.session_state["analysis"]).query_params


def test_data_that_come_back_from_the_tab_leave_the_linked_lesson_open():
    app = AppTest.from_string(
        "import streamlit as st\n"
        "from freqlab.state.analysis import Analysis\n"
        "from freqlab.ui import session\n"
        "st.session_state['page'] = 'learn'\n"
        "session.current()\n"
        "session.start(Analysis.of_example('fish-maxima'), [])",
        default_timeout=60,
    )
    app.query_params["lesson"] = "4"
    analysis = run(app).session_state["analysis"]
    assert (analysis.source.example, analysis.settings.lesson) == ("fish-maxima", "4")


def test_the_main_features_are_in_no_menu():
    assert not any(PAGES[name].group for name in ("data", "fit", "orders", "diagrams", "report"))
