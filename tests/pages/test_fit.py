import json

import pytest

import freqcore as fc
from freqcore.wording import figure
from tests.pages.driving import change, charts, click, control, open_page, run, said, sliders, table, with_parameters
from tests.support import DEFICITS, FLOODS, annual_csv


def test_arrival_shows_the_fish_river_fit():
    app = open_page("fit")
    assert table(with_parameters(app), "Parameters") == {
        "α, scale": ["88.44", "18.48"],
        "β, shape": ["1.529", "0.2430"],
    }
    band = fc.fit(DEFICITS, "ll2", "gm", rate=42 / 19).band(100)
    assert table(app, "Design values")["100"] == [figure(band.estimate), figure(band.lower), figure(band.upper)]
    assert "1981-01-10" in charts(app)


def test_return_periods_can_count_events_as_the_paper_does():
    app = open_page("fit", per_event=True)
    assert table(app, "Design values")["100"][0] == figure(fc.fit(DEFICITS, "ll2", "gm").return_level(100))
    assert "Return period (events)" in charts(app)


def test_a_pinned_curve_stays_when_the_slider_moves():
    app = click(open_page("fit"), "Pin curve")
    app = change(app, l2=0.25)
    assert "Pinned: Log-logistic" in charts(app)
    assert "Pinned" not in charts(click(app, "Clear pins"))


@pytest.mark.parametrize(("view", "title"), [("density", "Density (per"), ("qq", "Perfect fit")])
def test_further_views(view, title):
    assert title in charts(open_page("fit", view=view))


def test_a_browser_that_falls_back_on_a_controls_default_sends_the_choice_in_force():
    app = open_page("fit", dist="glo", method="ml", log=True, view="qq", periods="5, 50")
    family, method = (control(app.selectbox, name).proto for name in ("fit-dist", "fit-method"))
    assert family.options[family.default] == "Generalized logistic"
    assert method.options[method.default] == "Maximum likelihood"
    assert control(app.toggle, "fit-log").proto.default
    assert control(app.text_input, "fit-periods").proto.default == "5, 50"


def test_users_of_one_example_share_its_fit_but_no_typed_floods_and_no_file():
    first, second = (open_page("fit").session_state["analysis"] for _ in range(2))
    assert first.fit is second.fit
    typed = [open_page("fit", example="fish-maxima", floods="1850:900:900").session_state["analysis"] for _ in range(2)]
    assert typed[0].sample is not typed[1].sample
    own = [open_page("fit", annual_csv(FLOODS)).session_state["analysis"] for _ in range(2)]
    assert own[0].fit is not own[1].fit


def test_a_family_without_the_method_takes_its_own():
    app = run(control(open_page("fit").selectbox, "fit-dist").set_value("gev"))
    assert control(app.selectbox, "fit-method").value == "lmom"
    assert "k < 0 is the heavy upper tail" in said(with_parameters(app).caption)


@pytest.mark.parametrize(
    ("values", "settings", "cause"),
    [
        ([4.5, 8.5, 6.5], {}, "Too few values"),
        ([7.5] * 12, {}, "are equal"),
        ([*FLOODS, -3.5], {}, "at or below zero"),
        (FLOODS, {"l1": 0.5}, "orders are equal"),
        (FLOODS, {"periods": "1, 10"}, "greater than 1"),
        (FLOODS, {"periods": "2,33; 10"}, "decimals with a point"),
        (FLOODS, {"periods": "ten"}, "not a list"),
        (FLOODS, {"periods": "100,1,000"}, "in the field “Return periods”"),
    ],
)
def test_bad_input_is_explained_and_the_data_stay(values, settings, cause):
    app = open_page("fit", annual_csv(values), dist="ll2", method="gm", **settings)
    assert cause in said(app.error)
    assert len(sliders(app)) == 2
    assert "Observed" in charts(app)
    assert len(app.session_state["analysis"].record.values) == len(values)


def test_kinds_can_be_overlaid_and_a_missing_one_says_why():
    app = open_page("fit", overlay=("bootstrap", "profile"), level=80)
    assert "80% calibrated band" in charts(app)
    assert "80% percentile bootstrap band" in charts(app)
    assert "needs a fit by maximum likelihood" in said(app.caption)


def test_the_kind_actually_used_and_its_failures_are_shown():
    app = open_page("fit", example="fish-maxima", dist="kap")
    assert "90% studentized bootstrap band" in charts(app)
    assert "replicates could not be fitted" in said(app.warning)


def test_how_rare_a_value_was():
    band = fc.fit(DEFICITS, "ll2", "gm", rate=42 / 19).return_period_band(900)
    estimate, lower, upper = (figure(period, 3) for period in (band.estimate, band.lower, band.upper))
    sentence = f"·days: once in {estimate} years (90% calibrated limits: {lower} to {upper} years)"
    assert sentence in said(open_page("fit", magnitude="900").markdown)
    assert "not a plain number" in said(open_page("fit", magnitude="1,20").error)


def test_a_very_wide_band_does_not_flatten_the_chart():
    app = open_page("fit", annual_csv([3, 4, 4.5, 5, 7, 9, 60]), dist="gev", method="lmom", level=99)
    top = json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["yaxis"]["range"][1]
    value, _, upper = table(app, "Design values")["100"]
    assert top < 2.1 * float(value) and upper == "off scale"


def test_a_daily_record_is_never_fitted_as_if_it_were_annual():
    app = open_page("fit", example="usgs-daily", series="all")
    assert "Return period (days)" in charts(app)
    assert "not independent" in said(app.warning)


def test_the_band_across_families_is_drawn_and_the_predictive_values_are_offered():
    app = open_page("fit", example="fish-maxima", predictive=True)
    assert "90% across-families band" in charts(app) and "Predictive" in charts(app)
    assert "the outer allows for any that fits" in said(app.caption)
    assert table(app, "Design values")["100"] == ["522.3", "419.2", "1,074", "617.0"]


def test_a_loaded_file_counts_the_error_of_its_rate():
    rows = "".join(
        f"{1990 + place // 3}-{1 + place % 3 * 3 + place % 4:02}-{1 + place * 11 % 28:02},{x}\n"
        for place, x in enumerate(FLOODS)
    )
    shown = [
        table(open_page("fit", f"Date,Peak\n{rows}".encode(), periods="1", **told), "Design values")["1"]
        for told in ({}, {"rate_error": False})
    ]
    counted, known = ([float(cell.replace(",", "")) for cell in row] for row in shown)
    assert counted[0] == known[0] and counted[1] < known[1] and counted[2] > known[2]


def test_a_value_far_out_is_not_said_to_pass_a_bound_that_the_family_lacks():
    shown = said(open_page("fit", example="fish-maxima", dist="gam", magnitude="179000").markdown)
    assert "179,000 m³/s is practically never reached" in shown
