"""Fields take numbers as they are printed, or say why not, and nothing typed is lost."""

import pytest

import freqcore as fc
from freqcore.wording import figure
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.state import address, saved
from freqlab.state.setting_types import NumberOrBlank
from freqlab.state.settings import SETTINGS, Settings
from tests.pages.driving import change, control, open_page, run, said
from tests.support import PEAK_FILE

BOXES = [name for name, setting in SETTINGS.items() if isinstance(setting, NumberOrBlank)]


@pytest.mark.parametrize("value", [40_000, -0.2, 1074.5, -1_234_567, 1.5e-7, 8.7e61])
def test_every_box_and_cell_reads_what_is_printed(value):
    text = figure(value, 7)
    assert {Settings(**{name: text})[name] for name in BOXES} == {value}
    assert Settings(floods=[("1900", text, "∞")]).floods == ((1900, value, None),)


@pytest.mark.parametrize("text", ["1,5", "0,200", "−0,125", "1234,567", "1.074,5", "1,00,000", "40 cfs"])
def test_a_decimal_comma_or_a_unit_is_refused_by_name(text):
    for name in BOXES:
        with pytest.raises(fc.FreqError) as refusal:
            Settings(**{name: text})[name]
        assert f"“{text}” in the field “{SETTINGS[name].label}”" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("100, 1,000, 10,000", (100, 1000, 10_000)),
        ("1,000", (1000,)),
        ("10; 1,074.5", (10, 1074.5)),
        ("10,100", (10, 100)),
        ("2,100,500", (2, 100, 500)),
        ("10 ,50", (10, 50)),
    ],
)
def test_lists_take_thousands_and_those_of_links_keep_their_meaning(text, values):
    assert address.analysis_at({"periods": text})[0].settings.periods == values


@pytest.mark.parametrize("text", ["10, 50,100", "2,33; 10", "100,1,000", "100, 2,500", ""])
def test_an_unclear_list_is_refused_by_name(text):
    with pytest.raises(fc.FreqError, match="field “Return periods”"):
        Settings(periods=text)["periods"]


def typed(app, name, text):
    return run(control(app.text_input, name).set_value(text))


def test_number_boxes_read_printed_numbers_and_keep_what_they_refuse():
    app = open_page("simulate", parent="gum", simulated=(), dist="gum", lengths="20", runs=200)
    analysis = app.session_state["analysis"]
    assert not app.number_input
    app = typed(typed(app, "simulate-seed", "40,000"), "simulate-gum-xi", "−0.2")
    assert (analysis.settings.seed, analysis.settings.params[0]) == (40_000, -0.2)
    for text, words in (("1,5", "is not a plain number"), ("1.5", "whole number from 0 to 999,999"), ("", "is blank")):
        app = run(typed(app, "simulate-seed", text))
        assert all(each in said(app.error) for each in (words, "“Seed”", "still 40000"))
        assert (control(app.text_input, "simulate-seed").value, analysis.settings.seed) == (text, 40_000)
    app = change(app, seed=3)
    assert not app.error and control(app.text_input, "simulate-seed").value == "3"
    app = typed(app, "simulate-simulated_periods", "2,500")
    assert "read as the list 2, 500. For one number, write 2500." in said(app.warning)


@pytest.mark.parametrize(
    ("name", "row", "words"),
    [
        ("floods", ("1920", "8,5; or 9:1%41", ""), "Flood row 3 has “8,5; or 9:1%41” as its lower limit"),
        (
            "floods",
            ("", "8,000", "8,000"),
            "lacks its year. Fill in or delete that row of the table of historic floods",
        ),
        ("thresholds", ("1880", "1890", "", ""), "lacks its lower limit"),
        ("thresholds", ("1880", "now", "9,000", ""), "in the table of perception thresholds"),
    ],
)
def test_a_bad_cell_is_kept_and_named_on_data_and_fit_and_after_saving(name, row, words):
    app = open_page("data", PEAK_FILE, dist="lp3", method="ema")
    boxes = [box for box in app.text_input if (box.key or "").startswith(f"{name}-new-")]
    for box, text in zip(boxes, row, strict=True):
        box.set_value(text)
    app = run([button for button in app.button if button.label == "Add"][name == "thresholds"].click())
    assert words in said(app.error)
    analysis = app.session_state["analysis"]
    restored, _ = saved.restore(saved.save(analysis))
    assert restored.settings[name] == analysis.settings[name]
    assert words in said(open_page("fit", analysis=restored).error)


def test_a_threshold_with_its_thousands_marked_reaches_the_fit_the_saved_file_and_the_script():
    analysis = open_page("data", PEAK_FILE, dist="lp3", method="ema", low_outliers="fixed").session_state["analysis"]
    analysis.change(low_threshold="1,074.5")
    restored, messages = saved.restore(saved.save(analysis))
    scope = {}
    exec(script(Report.of(restored)), scope)
    expected = fc.fit(fc.chronology(fc.read(PEAK_FILE)), "lp3", "ema", low_outliers=1074.5)
    assert not messages and scope["fit"].params == pytest.approx(expected.params)
