"""The low-flow table of 100 stations, each with 40 years of simulated daily flows."""

import time

import numpy as np
import pandas as pd
from scipy import signal

import freqcore as fc

STATIONS, TARGET_SECONDS = 100, 30


def simulated_flows(seed, years=40):
    """Seasonal and persistent in their logarithms. Every tenth stream loses water to its bed, and runs dry."""
    random = np.random.default_rng(seed)
    days = pd.date_range("1980-04-01", f"{1980 + years}-03-31")
    weather = signal.lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], random.standard_normal(days.size))
    season = np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 75) / 365.25)
    flows = np.exp(random.uniform(0.5, 1.2) * season + random.uniform(0.4, 0.9) * weather)
    loss = np.quantile(flows, random.uniform(0.005, 0.2)) if seed % 10 == 9 else 0
    return pd.Series(np.maximum(flows - loss, 0) * random.lognormal(2, 1), days)


if __name__ == "__main__":
    stations = {f"Simulated {seed}": simulated_flows(seed) for seed in range(STATIONS)}
    reports = []
    start, processor = time.perf_counter(), time.process_time()
    table = fc.low_flows(stations, progress=lambda share: reports.append(time.perf_counter()))
    elapsed, used = time.perf_counter() - start, time.process_time() - processor
    missed = "" if elapsed < TARGET_SECONDS else ", MISSED"
    print(f"{len(table)} rows: {elapsed:.1f} s, {used:.1f} s of the processor (target: under {TARGET_SECONDS}){missed}")
    print(f"{len(reports)} reports of progress, at most {np.diff([start, *reports]).max():.2f} s apart")
    print(table["verdict"].value_counts().to_dict(), table["model"].value_counts().to_dict())
    print(f"{sum(note.code == 'out_of_order' for note in table.attrs['notes'])} pairs in the wrong order")
