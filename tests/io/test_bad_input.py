import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.reader import read

GOOD = b"Year,Q\n1990,5\n1991,6\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (bytes(range(256)), "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"<html>404</html>", "web page"),
        (b"Year,Q\n", "No column of numbers"),
        (b"Year\n1990\n1991", "No column of numbers"),
        (b"Year,Q\n1990,-999\n1991,-999", "missing code"),
        (b"Year,Q\n1990,987\n1991,1,234\n1992,800", "Line 3"),
        (b"Year,Q,H\n1990,987,2.5\n1991,1,234,3.5\n1992,800,2.1", "Line 3"),
        (b'Year,Q,Note\n1990,5,"\n1991,6,\n1992,7,"\n1993,8,', "quotation mark"),
        (b"Year A B\n1990 1.5 20.5\n1991 30.5\n1992 2.5 40.5", "Line 3"),
        (b"Date,Q\n13-Jan,5\n14-Jan,6", "cannot be read"),
        (b"Date,Q\nspring,5\nsummer,6", "cannot be read"),
        (b"Year,Q,Unit\n1990,5,cfs\n1991,6,m3/s", "mixes units"),
        (b"[AM Details]\nYear Type,Water Year,Oct\n[AM Values]\n12 Jan 1969,34.9,1.0", "NRFA"),
    ],
)
def test_cause_is_named(content, cause):
    with pytest.raises(FreqError, match=cause):
        read(content)


def test_sources(tmp_path):
    path = tmp_path / "peaks.xlsx"
    path.write_bytes(GOOD)
    upload = io.BytesIO(GOOD)
    for source in (path, str(path), upload, upload):
        assert read(source)["Q"].values.tolist() == [5, 6]
    for source, cause in ((tmp_path, "folder"), (tmp_path / "absent", "no file"), (io.StringIO("1"), "binary mode")):
        with pytest.raises(FreqError, match=cause):
            read(source)


@pytest.mark.parametrize(
    ("option", "value"),
    [("decimal", ";"), ("encoding", "klingon"), ("header_row", 40), ("value_column", "Z"), ("kind", "continuous")],
)
def test_bad_override_is_named(option, value):
    with pytest.raises(FreqError, match=str(value)):
        read(GOOD, **{option: value})


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS", "MAX_STATIONS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(FreqError, match="limit"):
        read(b"Year,A,B\n1990,5,7\n1991,6,3")


CELLS = ["", "Year", "Date", "Q", "Station", "Month", "Mean", "1990", "1991/92", "1990-01-02", "3/4/90", "1,5", "2.5"]
CELLS += ["7", "-999", "NA", "#", '"', "<1", "12:00", "m3/s", "Jan", "A"]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8), st.sampled_from(",;\t "))
def test_any_grid_gives_sound_records_or_a_freq_error(rows, separator):
    try:
        data = read("\n".join(map(separator.join, rows)).encode())
    except FreqError:
        return
    assert data
    for record in data.values():
        assert len(record.values) and np.isfinite(record.values).all()
        assert record.values.index.is_monotonic_increasing
