"""Score every pair of orders on the held-out years of four real networks, and write the table that ships."""

import time
from functools import cache

import numpy as np

import freqcore as fc
from benchmarks.sweep import NETWORKS as STATES
from freqcore.backtesting import pair_scores
from freqcore.backtesting.held_out import HeldOut
from freqcore.estimation.model import Model
from tests.support import MODELS, ROOT, SHARED

NETWORKS = STATES | {"United Kingdom": "networks/uk_peaks.csv"}
SHORTEST, SPLITS = 45, 8


@cache
def long_records(network):
    """Those without a zero, since most of the families with orders cannot hold one."""
    records = fc.read(SHARED / NETWORKS[network], kind="annual")
    samples = {name: fc.sample(record) for name, record in records.items() if len(record.values) >= SHORTEST}
    return {name: each for name, each in samples.items() if each.values.min() > 0}


@cache
def held_out(network, n):
    return HeldOut(long_records(network), n, SPLITS)


def scores(model, n, networks=tuple(NETWORKS)):
    """Each network counts the same."""
    return np.mean([by_network(model, n, network) for network in networks], axis=0)


@cache
def by_network(model, n, network):
    return pair_scores.relative_scores(held_out(network, n), model, pair_scores.PERIODS)


def main():
    arrays = {"stations": sum(len(long_records(network)) for network in NETWORKS)}
    for model in (model for code in MODELS if (model := Model.of(*code)).pair):
        start = time.perf_counter()
        relative = np.array([scores(model, n) for n in pair_scores.LENGTHS])
        # Beyond three times the GEV's score, how bad a pair is no longer matters.
        stored = np.where(np.isnan(relative), np.iinfo(np.int16).max, np.rint(1000 * np.minimum(relative, 2)))
        arrays[pair_scores.key_of(model)] = stored.astype(np.int16)
        print(model.code, relative.shape, f"{time.perf_counter() - start:.0f} s", flush=True)
    np.savez_compressed(ROOT / "freqcore/backtesting" / pair_scores.SHIPPED, **arrays)


if __name__ == "__main__":
    main()
