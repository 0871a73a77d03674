"""Published files, which are kept outside the repository."""

from pathlib import Path

import pandas as pd
import pytest

from freqcore.io import read

SHARED = Path(__file__).resolve().parents[3] / "shared"
pytestmark = pytest.mark.skipif(not (SHARED / "files").is_dir(), reason="../shared/files is not here")


@pytest.mark.parametrize(
    ("file", "kind", "unit"),
    [
        ("annual_csv/discharge_data_krishna_karad.csv", "annual", "m3/s"),
        ("annual_csv/HJAndrews_peakflow_WS1_WS2_corrected.csv", "annual", "cfs"),
        ("ghcn/USC00190736.csv", "continuous", ""),
        ("spreadsheets/Nebr_1960_1990.xlsx", "undated", ""),
        ("europe_semicolon/gkd_abfluss_15325004.csv", "continuous", "m3/s"),
    ],
)
def test_statistics(file, kind, unit):
    expected = pd.read_csv(SHARED / "files/expected.tsv", sep="\t", index_col="file").loc[file]
    data = read(SHARED / "files" / file)
    records = list(data.values())
    values = pd.concat([record.values for record in records]) if data.layout.station_column else records[0].values
    assert (records[0].kind, records[0].unit, len(values)) == (kind, unit, expected["n_valid"])
    assert [values.min(), values.max(), values.mean()] == pytest.approx(
        list(expected[["min", "max", "mean"]]), rel=1e-6
    )


def test_deficits():
    record = next(iter(read(SHARED / "reference/fish_river_deficits.csv").values()))
    assert (record.kind, record.unit, len(record.values)) == ("events", "m3/s days", 42)
    assert record.values["1981-01-10"] == 37.71
