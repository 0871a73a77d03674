import json
import re

import pytest

import freqcore as fc
from freqcore.wording import figure
from freqlab import launcher
from freqlab.report.contents import Report
from freqlab.report.explorer import explorer_file
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from freqlab.ui.explorer import download
from tests.pages.driving import open_page, said
from tests.support import FLOODS, annual_csv


def analysis_of(**settings):
    analysis = Analysis.of_example()
    analysis.load(Source((("creek.csv", annual_csv(FLOODS)),)))
    analysis.apply(Document.with_settings, replicates=200, **settings)
    return analysis


def data_in(content):
    return json.loads(re.search(r'id="station">(.*?)</script>', content.decode())[1])


@pytest.fixture
def creek(tmp_path):
    (tmp_path / "creek.csv").write_bytes(annual_csv(FLOODS))
    return tmp_path / "creek.csv"


def test_every_pair_has_the_librarys_values_and_its_own_limits(creek, tmp_path, capsys):
    output = tmp_path / "station.html"
    flags = ["--dist", "gum", "--method", "tlmom", "--level", "0.8", "--seed", "3"]
    assert launcher.main(["explorer", str(creek), *flags, "-o", str(output)]) == 0
    content = output.read_bytes()
    assert "holds the station's data" in capsys.readouterr().out
    assert len(content) < 6_000_000
    data = data_in(content)
    assert (len(data["places"]), len(data["places"][0]), data["periods"]) == (7, 5, ["2", "10", "100"])
    for low, places in enumerate(data["places"]):
        for high, place in enumerate(places):
            band = fc.fit(FLOODS, "gum", "tlmom", orders=(low, high)).band([2, 10, 100], 0.8, seed=3)
            rows = zip(band.estimate, band.lower, band.upper, strict=True)
            assert data["cards"][place]["cells"] == [list(map(figure, row)) for row in rows]
            assert data["cards"][place]["band"] == "80% calibrated"


def test_a_saved_analysis_gives_its_own_explorer(tmp_path):
    kept, output = tmp_path / "creek.freqlab.json", tmp_path / "station.html"
    kept.write_bytes(saved.save(analysis_of(dist="gum", method="tlmom", trim_low=2, trim_high=0, aside=("1953",))))
    assert launcher.main(["explorer", str(kept), "-o", str(output)]) == 0
    data = data_in(output.read_bytes())
    fit = fc.fit([*FLOODS[:3], *FLOODS[4:]], "gum", "tlmom", orders=(2, 0))
    assert data["named"][0][1] == [2, 0]
    assert data["cards"][data["places"][2][0]]["headline"].startswith(figure(fit.return_level(100)))


def test_with_no_time_the_grid_is_coarse_but_holds_the_chosen_pair_and_says_so():
    made = explorer_file(Report.of(analysis_of(dist="ll2", method="gm", l1=-0.33, l2=0.41)), seconds=0)
    data = data_in(made.content)
    assert made.thinned and made.pairs == 10 and b"larger steps" in made.content
    own = data["cards"][data["places"][1][2]]
    assert own["headline"].startswith(figure(fc.fit(FLOODS, "ll2", "gm", orders=(-0.33, 0.41)).return_level(100)))
    assert data["cards"][data["places"][1][1]]["standing"] == "none"


def test_a_method_without_orders_is_refused_with_a_way_out(creek, tmp_path, capsys):
    output = tmp_path / "station.html"
    assert launcher.main(["explorer", str(creek), "--dist", "gev", "--method", "lmom", "-o", str(output)]) == 1
    assert "--dist ll2 --method gm" in capsys.readouterr().err
    assert not output.exists()


def test_the_data_are_never_overwritten(creek):
    assert launcher.main(["explorer", str(creek), "--dist", "ll2", "--method", "gm", "-o", str(creek)]) == 1
    assert creek.read_bytes() == annual_csv(FLOODS)


def test_the_orders_page_makes_the_file_only_when_asked(monkeypatch):
    made, offered = [], {}
    monkeypatch.setattr(download, "explorer_file", lambda *asked: made.append(asked) or explorer_file(*asked))
    monkeypatch.setattr("streamlit.download_button", lambda label, data, *_, **__: offered.update({label: data}))
    app = open_page("orders", annual_csv(FLOODS), dist="gum", method="tlmom", trim_high=0, T=70, replicates=200)
    assert "holds the station's data" in said(app.caption)
    assert not made
    data = data_in(offered["Offline explorer"]())
    value = fc.fit(FLOODS, "gum", "tlmom", orders=(1, 0)).return_level(70)
    assert data["name"].startswith("70-year")
    assert data["cards"][data["places"][1][0]]["headline"].startswith(figure(value))
