"""Reading long records, against pandas told the format: python -m benchmarks.reading (Linux or macOS)."""

import multiprocessing
import resource
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import report, seconds
from freqcore.io.reader import read

MILLION = 1_000_000
CENTURY_OF_QUARTER_HOURS = 3_506_400
TIME_FORMAT = "%Y-%m-%d %H:%M"
RDB_HEAD = "# Invented values\nagency_cd\tsite_no\tdatetime\ttz_cd\t01_00060\t01_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\n"
# The head and row of each file, and what pandas is told.
LAYOUTS = {
    "CSV": ("datetime,Flow (m3/s)\n", "{},{:.2f}\n", {}),
    "USGS RDB": (
        RDB_HEAD,
        "USGS\t01234500\t{}\tEST\t{:.2f}\tA\n",
        {"sep": "\t", "skiprows": [0, 2], "dtype": {"site_no": str}},
    ),
}


def write(path, layout, rows):
    head, row, _ = LAYOUTS[layout]
    times = np.datetime64("1920-01-01T00:00") + 15 * np.arange(rows)
    flows = np.random.default_rng(0).lognormal(4, 1, rows)
    with path.open("w") as file:
        file.write(head)
        file.writelines(row.format(str(when).replace("T", " "), flow) for when, flow in zip(times, flows, strict=True))


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def cost(path, rows):
    before, start = peak_megabytes(), time.perf_counter()
    (record,) = read(path).values()
    assert (len(record.values), record.kind) == (rows, "continuous")
    return time.perf_counter() - start, peak_megabytes() - before


def ratio(path, layout):
    told = partial(pd.read_csv, path, parse_dates=["datetime"], date_format=TIME_FORMAT, **LAYOUTS[layout][2])
    return seconds(partial(read, path), 3) / seconds(told, 3)


def in_new_process(function, *arguments):
    """Peak memory is counted for a whole process."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.txt"
        for layout in LAYOUTS:
            for rows in (MILLION, CENTURY_OF_QUARTER_HOURS):
                in_new_process(write, path, layout, rows)
                elapsed, memory = in_new_process(cost, path, rows)
                size = path.stat().st_size / 1e6
                print(f"{layout}, {rows:,} rows ({size:.0f} MB): {elapsed:.1f} s, peak memory up {memory:,.0f} MB")
                if rows == MILLION:
                    report(f"{layout} against pandas.read_csv", in_new_process(ratio, path, layout), at_most=2.5)


if __name__ == "__main__":
    main()
