import pytest

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.dataset import AmbiguousFile
from freqcore.io.reader import read_many

ONE = b"Year,Q\n1990,5\n1991,6\n"
STACKED = b"Station,Year,Q\nA,1990,5\nA,1991,6\nB,1990,7\nB,1991,8\n"


def test_names_are_unique_and_telling():
    two = b"Title\nYear,Q,Stage\n1990,5,1\n1991,6,2\n"
    data = read_many([("avon.csv", ONE), ("wye.csv", two), ("old.csv", STACKED), ("new.csv", STACKED)], unit="cfs")
    assert list(data) == ["avon", "wye: Q", "wye: Stage", "A (old.csv)", "B (old.csv)", "A (new.csv)", "B (new.csv)"]
    assert {record.unit for record in data.values()} == {"cfs"}
    assert data.notes[0].message.startswith("wye.csv: ")
    assert len(read_many([("same.csv", ONE)] * 2)) == 2


def test_errors_name_the_file():
    with pytest.raises(FreqError, match=r"^b\.csv: The file is empty"):
        read_many([("a.csv", ONE), ("b.csv", b"")])
    with pytest.raises(AmbiguousFile, match=r"^b\.csv: ") as raised:
        read_many([("a.csv", ONE), ("b.csv", b"Year;Q\n1990;1,234\n1991;2,500")])
    assert raised.value.option == "decimal"
    with pytest.raises(FreqError, match="No file"):
        read_many([])


def test_station_limit_covers_all_files(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATIONS", 3)
    with pytest.raises(FreqError, match="fewer files"):
        read_many([("a.csv", STACKED), ("b.csv", STACKED)])
