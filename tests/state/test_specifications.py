from freqcore.io.containers.source import File
from freqlab.report.contents import Report
from freqlab.state import opening, saved
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source
from freqlab.state.specification import with_specifications
from tests.support import FLOODS


def two_stations():
    rows = "".join(f"{name},{1950 + n},{x}\n" for name in ("101", "102") for n, x in enumerate(FLOODS))
    return opening.suggested(Source((("peaks.csv", f"Station,Year,Peak (cfs)\n{rows}".encode()),)))


def psf(name, station, *lines):
    return File("\n".join([f"Station {station}", "PCPT_Thresh 1950 1994 0 1E+20", *lines]).encode(), name)


def test_rivals_for_a_station_are_not_used_and_another_stations_file_is():
    files = [psf("a.psf", 101, "LOType NONE"), psf("b.psf", 101), psf("c.psf", 102)]
    before = two_stations()
    document, messages = with_specifications(before, files)
    assert "a.psf, b.psf specify the same stations, so none was used" in messages[0]
    first, second = (document.place_of(record) for record in document.source.dataset.values())
    assert document.settings_at(first).thresholds is None and document.settings_at(second).thresholds


def test_a_line_that_is_not_followed_reaches_the_report_of_its_station_after_saving():
    document, _ = with_specifications(two_stations(), [psf("a.psf", 101, "Analyze B17B")])
    analysis, _ = saved.restore(saved.save(Analysis(document)))
    assert any('"Analyze B17B" is not followed' in note for note in Report.of(analysis).notes)
    analysis.change(station="102")
    assert not any("not followed" in note for note in Report.of(analysis).notes)
