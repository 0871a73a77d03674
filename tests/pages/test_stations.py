import pytest

import freqcore as fc
from freqcore.examples import MASSACHUSETTS, load_example
from freqcore.wording import figure
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from tests.pages.driving import charts, click, control, open_page, run, said, table


def test_massachusetts_ranks_the_pareto_first_and_cannot_drop_a_value():
    app = open_page("diagrams", network="massachusetts", drop_largest=True)
    assert next(iter(table(app, "Nearest families").items())) == ("Generalized Pareto", ["0.01100"])
    assert "none can be dropped" in said(app.caption)
    assert "Without the largest" not in charts(app)


@pytest.mark.parametrize(
    ("diagram", "words"),
    [
        ("kurtosis", ["Wakeby lower bound", "Sampling region"]),
        ("cv", ["L-Cv", "Kirby"]),
        ("lq", ["LQ-kurtosis"]),
        ("tl", ["Trimmed L-kurtosis"]),
    ],
)
@pytest.mark.parametrize("logarithms", [False, True])
def test_each_diagram(diagram, words, logarithms):
    app = open_page(
        "diagrams",
        example="simulated-region",
        diagram=diagram,
        counterpart=True,
        drop_largest=True,
        logarithms=logarithms,
    )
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
    analysis.apply(Document.with_table, "ratio_file", ("ratios.csv", MASSACHUSETTS[2]))
    assert table(open_page("region", analysis=analysis, network="table", replicates=200), "Growth curve")
    assert "not independent" in said(open_page("region", network="massachusetts").error)


def test_values_set_aside_stay_with_their_station():
    app = open_page("data", example="simulated-region", aside=("2020",))
    count = table(app, "Summary")["Values"]
    app = run(control(app.selectbox, "data-station").set_value("Simulated 02"))
    assert "Set aside" not in said(app.warning)
    assert table(run(control(app.selectbox, "data-station").set_value("Simulated 01")), "Summary")["Values"] == count


def test_return_periods_that_barely_differ_keep_their_own_columns():
    app = open_page("region", example="simulated-region", periods="100,100.0000001", replicates=200)
    assert {"T = 100", "T = 100.0000001"} <= set(app.dataframe[-1].value)
    assert list(table(app, "Growth curve")) == ["100", "100.0000001"]
    assert len(open_page("simulate", simulated_periods="100,100.0000001", runs=200).tabs) == 2


def test_the_diagram_keeps_the_conventional_view_and_counts_what_is_beyond():
    records = fc.distribution("gev", xi=100, alpha=30, k=-0.1).sample((30, 60), 0).tolist()
    rows = [
        f"S{i},{1950 + j},{x}" for i, each in enumerate([*records, [1, 1.1, 1.2, 1.3, 90]]) for j, x in enumerate(each)
    ]
    content = "\n".join(["station,year,flow", *rows]).encode()
    drawn = charts(open_page("diagrams", content, dist="glo"))
    assert all(words in drawn for words in ("31 stations, 1 beyond the view", "[-0.2, 0.6]", "<b>Gen. logistic</b>"))
    assert "beyond the view" not in charts(open_page("diagrams", content, whole_view=True))


def nebraska(attributes=None, **settings):
    analysis = Analysis.of_example("nebraska-region")
    if attributes:
        analysis.apply(Document.with_table, "attribute_file", ("basins.csv", attributes))
    return open_page("region", analysis=analysis, replicates=200, **settings)


def test_a_prefix_forms_a_region_and_a_wrong_one_changes_nothing():
    app = nebraska()
    app.text_input(key="Numbers that start with").set_value("6803")
    app = click(app, "Form the region")
    assert app.dataframe[0].value["Station"].str.startswith("06803").tolist() == [True] * 9
    assert "06797500 is not among these, so this is 06803000" in said(app.caption)
    app.text_input(key="Numbers that start with").set_value("07")
    app = click(app, "Form the region")
    assert "No station here matches 07*" in said(app.error)
    assert len(app.dataframe[0].value) == 9


def test_groups_are_suggested_with_their_heterogeneity_and_a_plot():
    names = list(load_example("nebraska-region"))
    invented = "".join(f"{int(name)},{41 + (index > 9) + index / 99},-99\n" for index, name in enumerate(names[:-1]))
    app = nebraska(f"site_no,lat,lon\n{invented}".encode(), forming="clusters", groups=2)
    members = {name: load_example("nebraska-region")[name].values for name in names[:10]}
    region = fc.regional(members, 500, correlation=None)
    assert f"Group 1: 10 stations, 512 values, H1 = {figure(region.H[0], 2)}" in said(app.markdown)
    assert f"in no group: {names[-1]}" in said(app.warning)
    assert "scaleanchor" in charts(app)
    assert click(app, "Use").dataframe[0].value["Station"].tolist() == names[:10]


def test_a_group_is_tested_as_the_region_that_it_becomes():
    records = load_example("nebraska-region")
    areas = "site_no,area\n" + "".join(f"{name},{100 + index}\n" for index, name in enumerate(records))
    samples = {name: record.values for name, record in records.items()}
    shared, apart = (figure(fc.regional(samples, 500, correlation=each).H[0], 2) for each in (None, 0))
    app = nebraska(areas.encode(), forming="nearest", neighbours=len(records), shared=True)
    assert shared != apart and f"values, H1 = {shared}" in said(app.markdown)


def test_a_region_picked_on_the_diagram_is_warned_of():
    assert "H looks better than it is" in said(nebraska(outside=("06797500",), picked_by_ratios=True).markdown)
