"""Published files, which are kept outside the repository."""

from pathlib import Path

import pandas as pd
import pytest

from freqcore.io.reader import read

SHARED = Path(__file__).resolve().parents[4] / "shared"
EXPECTED = SHARED / "files/expected.tsv"
pytestmark = pytest.mark.skipif(not EXPECTED.is_file(), reason="../shared/files is not here")
ROWS = pd.read_csv(EXPECTED, sep="\t", dtype=str).to_dict("records") if EXPECTED.is_file() else []
KINDS = {"annual": "annual", "WATSTORE": "annual", "threshold": "events"}
# These two do not state their unit.
UNITLESS = ("ghcn/", "spreadsheets/")


def everything(record):
    return pd.concat([part for part in (record.values, record.excluded) if len(part)] or [record.values])


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_expected_reading(row):
    data = read(SHARED / "files" / row["file"])
    first = next(iter(data.values()))
    stacked = "long table" in row["what"] or "stacked" in row["what"]
    values = pd.concat(map(everything, data.values() if stacked else [first]))
    assert len(values) == int(row["n_valid"])
    assert not stacked or len(data) == int(row["n_stations"])
    assert [values.min(), values.max(), values.mean()] == pytest.approx(
        [float(row[key]) for key in ("min", "max", "mean")], rel=1e-6
    )
    assert first.unit == ("" if row["file"].startswith(UNITLESS) else row["unit"])
    if pd.isna(row["first_valid"]):
        assert first.kind == "undated"
        return
    assert first.kind == next((kind for word, kind in KINDS.items() if word in row["what"]), "continuous")
    for entry, written in ((values.index.min(), row["first_valid"]), (values.index.max(), row["last_valid"])):
        assert first.labels.get(entry, str(entry)).startswith(written)


@pytest.mark.parametrize(
    ("file", "excluded"),
    [
        ("usgs_rdb_peaks/usgs_06214500_annual_peak_flow.rdb", [78100]),
        ("watstore_peakfq/pk04156000.txt", [30000, 27200]),
        ("nrfa/17002.AM", [28.256]),
    ],
)
def test_values_set_apart(file, excluded):
    assert next(iter(read(SHARED / "files" / file).values())).excluded.tolist() == excluded


def test_deficits():
    record = next(iter(read(SHARED / "reference/fish_river_deficits.csv").values()))
    assert (record.kind, record.unit, len(record.values)) == ("events", "m3/s days", 42)
    assert record.values["1981-01-10"] == 37.71
