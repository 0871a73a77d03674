import pytest
import streamlit as st
from streamlit.proto.WidgetStates_pb2 import WidgetStates

from tests.pages.driving import charts, click, control, open_page, run, said, table
from tests.support import FLOODS, ROOT, annual_csv


def paste(text):
    app = open_page("data")
    app.text_area(key="pasted").set_value(text)
    return click(app, "Read these values")


@pytest.mark.parametrize("meanwhile", [{"page": "fit"}, {"uploads": 1}])
def test_a_file_that_arrives_late_is_loaded(meanwhile):
    app = open_page("data")
    for name, value in meanwhile.items():
        app.session_state[name] = value
    app = run(app.file_uploader[0].set_value([("creek.csv", annual_csv(FLOODS), "text/csv")]))
    assert "45 annual values" in said(app.caption)


def test_a_reading_that_is_cut_short_is_taken_up_again(monkeypatch):
    def interrupted(source):
        monkeypatch.undo()
        st.rerun()

    app = open_page("data")
    monkeypatch.setattr("freqlab.ui.loading.load", interrupted)
    app = run(app.file_uploader[0].set_value([("creek.csv", annual_csv(FLOODS), "text/csv")]))
    assert "45 annual values" in said(app.caption)
    assert not app.file_uploader[0].value


def test_a_browser_that_still_shows_the_example_does_not_bring_it_back():
    app = open_page("data")
    stale = [control(app.selectbox, "data-example")._widget_state, control(app.toggle, "data-log")._widget_state]
    app = run(app.file_uploader[0].set_value([("creek.csv", annual_csv(FLOODS), "text/csv")]))
    app._run(WidgetStates(widgets=stale))
    assert not app.exception
    assert "45 annual values" in said(app.caption)
    assert control(app.toggle, "data-log").value is False


def test_a_control_that_has_gone_does_not_set_its_old_value_on_new_data():
    app = open_page("data", observed_years=15)
    stale = control(app.text_input, "data-observed_years")._widget_state
    app = run(app.file_uploader[0].set_value([("creek.csv", annual_csv(FLOODS), "text/csv")]))
    app._run(WidgetStates(widgets=[stale]))
    assert not app.exception
    assert app.session_state["analysis"].settings.observed_years is None


def test_an_example_is_loaded_on_arrival():
    app = open_page("data")
    summary = table(app, "Summary")
    assert [summary[name][0] for name in ("Values", "Mean", "Median")] == ["42", "165.9", "122.9"]
    assert "reconstruction" in said(app.caption)
    assert "USGS gauge 01013500" in said(app.caption)


def test_pick_another_example():
    app = run(control(open_page("data").selectbox, "data-example").set_value("fish-maxima"))
    assert table(app, "Summary")["Values"] == ["34"]


def test_paste_a_column():
    assert table(paste("12.5\n14\n9.5\n20"), "Summary")["Mean"] == ["14.00"]


def test_pasted_text_is_refused_and_the_data_stay():
    app = paste("high\nlow\ndry")
    assert "is still loaded" in said(app.error)
    assert table(app, "Summary")["Values"] == ["42"]


@pytest.mark.parametrize("entry", ["NaN", "inf", "flooded"])
def test_an_entry_that_is_no_number_is_reported(entry):
    app = open_page("data", annual_csv([*FLOODS[:20], entry, *FLOODS[20:]]))
    assert table(app, "Summary")["Values"] == ["45"]
    assert entry.lower() in said([*app.warning, *app.caption]).lower()


def test_choose_the_column():
    app = open_page("data", b"Year,North flow,South flow\n2001,1.5,10.5\n2002,2.5,20.5\n2003,5,50")
    app = run(control(app.selectbox, "data-station").set_value("South flow"))
    assert table(app, "Summary")["Mean"] == ["27.00"]


def test_an_ambiguous_file_asks():
    app = paste("Date,Flow\n01/02/2001,5.5\n03/04/2002,6.5\n05/06/2003,7.5")
    assert "needs one answer" in said(app.warning)
    answer = next(button.label for button in app.button if button.label.lower().startswith("day"))
    assert str(click(app, answer).session_state["analysis"].record.values.index[0].date()) == "2001-02-01"


def daily(**settings):
    return open_page("data", example="usgs-daily", **settings)


@pytest.mark.parametrize(
    ("series", "words", "drawn"),
    [
        ("maxima", "Annual maximum from October to September", "Annual maximum daily flow"),
        ("minima", "Annual 7-day minimum from April to March", "Annual 7-day minimum"),
        ("peaks", "Return periods count years", "Mean excess"),
        ("deficits", "Deficits of the 1-day mean below", "Deficits"),
        ("all", "not independent", "Duration curve"),
    ],
)
def test_each_series_states_its_rule_and_is_drawn(series, words, drawn):
    app = daily(series=series)
    assert words in said(app.caption)
    assert drawn in charts(app)


def test_dropped_years_are_listed():
    assert "2001 (74%), 2011 (25%)" in said(daily(series="maxima").warning)


def test_a_threshold_without_events_says_so_above_the_record():
    app = daily(threshold_rule="value", threshold="500")
    assert "No value exceeds the threshold of 500; the largest is 196.52" in said(app.error)
    assert "Record" in charts(app)


def test_a_typed_threshold_follows_a_change_of_unit():
    app = daily(threshold_rule="value", threshold="3")
    before = table(app, "Summary")
    after = table(run(control(app.selectbox, "data-to_unit").set_value("ft³/s")), "Summary")
    assert (after["Values"], after["Largest"]) == (before["Values"], ["6,940"])


def test_a_value_set_aside_is_listed():
    app = open_page("data", example="fish-maxima", aside=("2008",))
    assert table(app, "Summary")["Values"] == ["33"]
    assert "Set aside by choice: 2008: 506.9" in said(app.warning)


def test_a_guess_can_be_overridden():
    app = open_page("data", b"Year,Flow\n2001,1.5\n2002,2.5\n2003,777")
    next(field for field in app.text_input if field.label == "More missing codes").set_value("777")
    assert table(click(app, "Read again"), "Summary")["Mean"] == ["2.000"]


def test_reading_again_keeps_the_choices():
    app = click(open_page("data", annual_csv(FLOODS), aside=("1953",)), "Read again")
    assert table(app, "Summary")["Values"] == ["44"]


def test_screening_speaks_plainly():
    app = open_page("data", annual_csv(sorted(FLOODS)))
    assert "drift with time" in said(app.markdown)


def test_choosing_years_asks_again_for_the_time_observed():
    app = run(control(open_page("data", observed_years=15).text_input, "data-first_year").set_value("1984"))
    assert control(app.text_input, "data-observed_years").value == ""
    assert "1984 to 1999 are counted in full" in said(app.warning)


def test_the_reading_is_shown_and_one_click_picks_another_column():
    rows = "".join(f"{1960 + place},{flow},{flow / 4},7\n" for place, flow in enumerate(FLOODS))
    app = open_page("data", f"Year,AA,BB,CC\n{rows}".encode())
    assert '"AA" was taken as the values' in said(app.warning)
    assert table(app, "First rows")["2"][:2] == ["1960", str(FLOODS[0])]
    shown = "".join(each.proto.body for each in app.get("html"))
    assert "▼ Dates: Year" in shown and "▼ Values: AA" in shown
    for name in ("BB", "CC"):
        app = run(next(each for each in app.get("button_group") if each.label == "Values").set_value(name))
        assert app.session_state["analysis"].record.name == name


def test_a_refused_file_can_be_finished_from_its_first_rows():
    app = paste("Date,Q\n" + "".join(f"spring {'abcdefgh'[place]},{place**2}\n" for place in range(8)))
    assert "cannot be read" in said(app.error)
    app = run(next(each for each in app.get("button_group") if each.label == "Dates").set_value(" none"))
    assert table(app, "Summary")["Values"] == ["8"]


def test_the_pages_open_on_the_flow_and_in_plain_units():
    cases = ROOT / "tests/io/cases"
    flow, rain = (
        open_page("data", (cases / name).read_bytes()) for name in ("layout_camels_gb.csv", "layout_ecad.txt")
    )
    assert flow.session_state["analysis"].record.name == "discharge_vol"
    assert rain.session_state["analysis"].document.answer.prepared.values.mean() == pytest.approx(3.188889)
