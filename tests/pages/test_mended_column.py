"""What is said of a file is true of the record that is shown."""

import json

import pytest

import freqcore as fc
from freqcore import cli
from freqcore.io.origins import file_notes, layout_of
from freqcore.io.reader import read_many
from freqlab.report.contents import Report
from tests.pages.driving import change, open_page, said
from tests.support import CASES, codes

GUESSES = {"column_guessed", "sheet_guessed", "no_header", "lesser_column", "unlikely_values"}
MENDED = [("wrong_column.xlsx", "AMS"), ("two_sheets.xlsx", "AMAX: AMS")]


@pytest.mark.parametrize(("file", "station"), MENDED)
def test_the_page_and_the_report_drop_a_guess_once_another_record_is_chosen(file, station):
    app = open_page("data", (CASES / file).read_bytes())
    assert said(app.warning).count("was taken") == 1
    change(app, station=station)
    assert "was taken" not in said(app.warning)
    assert "dates from “Year”, values from “AMS”" in said(app.caption)
    assert any("▼ Values: AMS" in each.proto.body for each in app.get("html"))
    assert not codes(Report.of(app.session_state["analysis"]).notes) & GUESSES


@pytest.mark.parametrize(("file", "station"), MENDED)
def test_so_do_the_library_and_the_command(file, station, capsys):
    data = fc.read(CASES / file)
    assert codes(fc.sample(data).notes) & GUESSES and not codes(fc.sample(data, station=station).notes) & GUESSES
    assert all(note.severity == "info" for note in fc.read(CASES / file, value_column="AMS").notes)
    cli.main(["screen", str(CASES / file), "--station", station, "--json"])
    assert not {note["code"] for note in json.loads(capsys.readouterr().out)["notes"]} & GUESSES


def test_a_guess_stays_with_its_own_record_among_several_files():
    files = [(name, (CASES / name).read_bytes()) for name, _ in MENDED]
    data = read_many([*files, ("bare.csv", b"1990,12.5,3.1\n1991,8.2,7.7\n1992,9.9,4.2")])
    guessed = {name: codes(file_notes(data, record)) & GUESSES for name, record in data.items()}
    assert {name: found for name, found in guessed.items() if found} == {
        "wrong_column: Gauge rdg": {"column_guessed"},
        "Rating: Discharge (m3/s)": {"sheet_guessed"},
        "Rating: Stage (m)": {"sheet_guessed"},
        "AMAX: Rdg": {"column_guessed"},
        "bare: Column 2": {"no_header"},
    }
    layout = layout_of(data, data["AMAX: AMS"])
    assert (layout.sheet, layout.date_column, layout.value_column) == ("AMAX", "Year", "AMS")
