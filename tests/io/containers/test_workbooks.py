import datetime
import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.reader import read


def workbook(corner=(0, 0), **sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return stream.getvalue()


def test_a_station_on_each_sheet():
    content = workbook(
        About=[["Annual floods"]],
        Avon=[["Year", "Q"], [1990, 1.234], [1991, 987]],
        Wye=[["Year", "Q"], [1990, "7,5"], [1991, 8.5]],
    )
    data = read(content, name="misnamed.csv")
    assert {name: record.values.tolist() for name, record in data.items()} == {"Avon": [1.234, 987], "Wye": [7.5, 8.5]}
    assert (data.layout.format, data.layout.sheets) == ("Excel workbook", ("About", "Avon", "Wye"))
    assert [note.code for note in data.notes] == ["sheet_skipped"]
    assert read(content, sheet="Wye")["Q"].values.tolist() == [7.5, 8.5]


def test_stored_dates_under_a_title():
    rows = [
        ["River"],
        [],
        ["Date", "Flow"],
        ["", "cfs"],
        [datetime.date(1990, 2, 1), 5],
        [datetime.date(1991, 3, 2), 6],
    ]
    content = workbook(corner=(2, 1), Data=rows)
    data = read(content)
    assert data["Flow (cfs)"].values.to_dict() == {pd.Timestamp("1990-02-01"): 5, pd.Timestamp("1991-03-02"): 6}
    assert data.layout.header_row == 5
    assert list(read(content, header_row=5)) == ["Flow (cfs)"]


def test_tables_side_by_side_are_not_dated_by_the_first():
    rows = [["Year", "Avon", "", "Year", "Wye"], [1990, 5, "", 1950, 7], [1991, 6, "", 1951, 8], ["", "", "", 1952, 9]]
    data = read(workbook(Data=rows))
    assert data["Avon"].values.to_dict() == {1990: 5, 1991: 6}
    assert data["Wye"].values.to_dict() == {1950: 7, 1951: 8, 1952: 9}


def test_opendocument():
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = "".join(f"<table:table-row>{cell(y)}{cell(q)}</table:table-row>" for y, q in ((1990, 5.5), (1991, 6)))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        package.writestr("content.xml", f'<office:body><table:table table:name="A">{rows}</table:table></office:body>')
    data = read(stream)
    assert data["Column 2"].values.to_dict() == {1990: 5.5, 1991: 6}
    assert data.layout.format == "OpenDocument spreadsheet"


def test_refusals(monkeypatch):
    content = workbook(Data=[["Q"], [1], [2]])
    with pytest.raises(FreqError, match="damaged"):
        read(content[:-300])
    with pytest.raises(FreqError, match="Choose one of: Data"):
        read(content, sheet="Other")
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(FreqError, match="unpacked"):
        read(content)


@pytest.mark.parametrize("file", ["floods.xls", "floods.ods"])
def test_other_workbook_formats(file):
    record = read(Path(__file__).parents[1] / "samples" / file)["Flow (cfs)"]
    assert record.values.to_dict() == {pd.Timestamp("1990-02-01"): 1.234, pd.Timestamp("1992-04-03"): 987}
    assert (record.unit, [note.code for note in record.notes]) == ("cfs", ["missing_values"])
