"""What Region and the first lesson say, and moving one station."""

import json

import pytest

import freqcore as fc
from freqcore import cli
from freqcore.examples import EXAMPLES, load_example
from freqcore.regions.verdicts import region_verdicts
from freqcore.wording import figure
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from tests.pages.driving import control, open_page, run, said, table

RECORDS = load_example("nebraska-region")
NAMES = list(RECORDS)


def test_one_station_leaves_a_formed_region_and_comes_back():
    app = open_page("region", example="nebraska-region", replicates=200, outside=NAMES[4:])
    assert len(NAMES[4:]) > 12
    app = run(control(app.selectbox, "region-take-out").set_value(NAMES[2]))
    assert app.dataframe[0].value["Station"].tolist() == [NAMES[0], NAMES[1], NAMES[3]]
    app = run(control(app.selectbox, "region-put-back").set_value(NAMES[2]))
    assert app.dataframe[0].value["Station"].tolist() == NAMES[:4]


def test_the_stations_own_value_stands_beside_the_pooled_one_by_every_route(tmp_path, capsys):
    own = fc.fit(RECORDS[NAMES[0]].values.to_numpy(), "glo", "lmom").return_level(100)
    app = open_page("region", example="nebraska-region", replicates=200, growth="glo", report_region=True, shared=False)
    assert table(app, "Station, pooled")["100"][-1] == figure(own)
    assert "Growth factor" in "".join(each.proto.body for each in app.get("html"))
    assert "Allow for shared floods." in said(app.markdown) and "None" not in said(app.markdown).replace("None of", "")
    report = html_report(Report.of(app.session_state["analysis"])).decode()
    assert "Station alone</th>" in report and f">{figure(own)}</td></tr>" in report
    (tmp_path / "a.csv").write_bytes(EXAMPLES["nebraska-region"].content)
    cli.main(["fit", str(tmp_path / "a.csv"), "--station", NAMES[0], "--region", "glo", "--json"])
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert station["region"]["station_alone"][-1] == pytest.approx(own)


@pytest.mark.parametrize("count", [3, 5, 6, 7])
def test_a_small_region_is_not_cleared_and_its_worth_is_not_rounded_up(count):
    region = fc.regional({name: RECORDS[name].values for name in NAMES[:count]}, 100, correlation=0.8)
    words = " ".join(sentence for _, sentence in region_verdicts(region))
    assert ("too few to tell" in words) == (count < 7)
    assert float(words.split("worth ")[1].split()[0]) == pytest.approx(region.effective_stations, abs=0.05)


@pytest.mark.parametrize(
    ("T", "life", "words"),
    [(1000, 1, "1 year is **0.1%**"), (10, 200, "**over 99.9%**"), (10, 60, "**99.8%**"), (100, 50, "**39%**")],
)
def test_the_first_lesson_calls_nothing_impossible_or_certain(T, life, words):
    assert words in said(open_page("learn", lesson_period=T, lesson_life=life).markdown)
