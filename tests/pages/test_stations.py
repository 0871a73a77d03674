import pytest

import freqcore as fc
from freqcore.examples import MASSACHUSETTS, load_example
from freqcore.wording import figure
from freqlab.state.analysis import Analysis
from tests.pages.driving import charts, click, open_page, run, said, table


def test_massachusetts_ranks_the_pareto_first_and_cannot_drop_a_value():
    app = open_page("diagrams", network="massachusetts", drop_largest=True)
    assert next(iter(table(app, "Nearest families").items())) == ("Generalized Pareto", ["0.01100"])
    assert "none can be dropped" in said(app.caption)
    assert "Without the largest" not in charts(app)


@pytest.mark.parametrize(
    ("diagram", "words"),
    [("kurtosis", ["Wakeby lower bound", "Sampling region"]), ("cv", ["L-Cv", "Kirby"]), ("lq", ["LQ-kurtosis"])],
)
@pytest.mark.parametrize("logarithms", [False, True])
def test_each_diagram(diagram, words, logarithms):
    app = open_page("diagrams", example="simulated-region", diagram=diagram, drop_largest=True, logarithms=logarithms)
    assert all(word in charts(app) for word in [*words, "Without the largest", "Regional mean"])


def test_a_family_goes_to_the_fit_page():
    app = open_page("diagrams")
    next(button for button in app.button if button.label == "Fit it").click().run()
    assert app.session_state["analysis"].model.code == "gpa:lmom"


def test_the_region_shows_the_librarys_numbers_and_loses_its_discordant_station():
    region = fc.regional({name: record.values for name, record in load_example("simulated-region").items()})
    app = open_page("region", example="simulated-region")
    assert table(app, "Growth curve")["100"][0] == figure(region.growth("gev").quantile(0.99))
    assert figure(region.H[0]) in table(app, "Regional statistics")
    assert "Standing apart from the rest: Simulated 10" in said(app.markdown)
    app = click(app, "Take the discordant stations out")
    assert [len(frame.value) for frame in app.dataframe] == [13, 14]


def test_one_station_gets_the_example_region():
    assert "simulated example" in said(open_page("region").info)


def test_a_region_from_a_table_of_ratios():
    analysis = Analysis.of_example()
    analysis.ratio_file = ("ratios.csv", MASSACHUSETTS[2])
    assert table(open_page("region", analysis=analysis, network="table", replicates=200), "Growth curve")
    assert "not independent" in said(open_page("region", network="massachusetts").error)


def test_values_set_aside_stay_with_their_station():
    app = open_page("data", example="simulated-region", aside=("2020",))
    count = table(app, "Summary")["Values"]
    app = run(app.selectbox(key="data-station").set_value("Simulated 02"))
    assert "Set aside" not in said(app.warning)
    assert table(run(app.selectbox(key="data-station").set_value("Simulated 01")), "Summary")["Values"] == count


def test_return_periods_that_barely_differ_keep_their_own_columns():
    app = open_page("region", example="simulated-region", periods="100,100.0000001", replicates=200)
    assert {"T = 100", "T = 100.0000001"} <= set(app.dataframe[-1].value)
    assert list(table(app, "Growth curve")) == ["100", "100.0000001"]
    assert len(open_page("simulate", simulated_periods="100,100.0000001", runs=200).tabs) == 2
