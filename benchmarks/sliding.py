"""Time and memory of annual maxima at 12 durations, from simulated 5-minute rain: `python -m benchmarks.sliding`."""

import resource
import time

import numpy as np
import pandas as pd

from freqcore import Record
from freqcore.series.durations import maxima_by_duration
from freqcore.series.recipe import Recipe

DURATIONS = ["5min", "10min", "15min", "30min", "1h", "2h", "3h", "6h", "12h", "1d", "2d", "3d"]


def simulated_rain(years: int) -> Record:
    times = pd.date_range("1970", str(1970 + years), freq="5min", inclusive="left", unit="s", name="date")
    random = np.random.default_rng(0)
    depths = random.exponential(0.3, times.size) * (random.random(times.size) < 0.05)
    return Record("Simulated", pd.Series(depths, times), unit="mm", kind="continuous", variable="Rain")


def main() -> None:
    for years in (25, 50):
        record, start = simulated_rain(years), time.process_time()
        maxima_by_duration(record, Recipe(total=True, start_month=1), DURATIONS)
        seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{years} years: {seconds:.2f} s of one core, and {peak:.0f} MB for the whole process")


if __name__ == "__main__":
    main()
