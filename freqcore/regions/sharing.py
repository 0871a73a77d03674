"""Floods that stations share: their correlation from concurrent years, and regions simulated with it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

from freqcore.errors import FreqError
from freqcore.numerics.arrays import Array, chunks, real
from freqcore.numerics.probabilities import Probabilities
from freqcore.series.sample import Sample

HIGHEST = 0.99
_STREAM, _FEWEST_PAIRS = 3, 10
_START_MONTHS = (9, 0, 3, 6)  # from 0; October first, since it wins a tie


@dataclass(frozen=True)
class Concurrent:
    """The year of each value at the stations that have one a year, and their correlation where it can be told."""

    years: dict[Any, Array]
    correlation: float | None


def _years(series: Mapping[Any, pd.Series]) -> dict[Any, Array]:
    """Dates fall in whichever year, from October or another quarter, the fewest of them share."""
    dated = {
        name: (12 * each.index.year + each.index.month - 1).to_numpy()
        for name, each in series.items()
        if isinstance(each.index, pd.DatetimeIndex) and not each.index.hasnans
    }
    start = max(_START_MONTHS, key=lambda start: sum(len(np.unique((each - start) // 12)) for each in dated.values()))
    years = {name: (months - start) // 12 + (start > 0) for name, months in dated.items()}
    for name, each in series.items():
        if pd.api.types.is_integer_dtype(each.index) and each.index.name != "row" and 1000 < each.index.min() < 3000:
            years[name] = each.index.to_numpy()
    return years


def checked_correlation(correlation: float | None) -> float | None:
    if correlation is not None and not 0 <= real(correlation, "The correlation") <= HIGHEST:
        raise FreqError(f"The correlation must be from 0 to {HIGHEST}, not {correlation}. It can also be estimated.")
    return correlation


def concurrent(samples: Mapping[Any, Any]) -> Concurrent:
    """The mean correlation of normal scores, over every pair of values from one year."""
    series = {name: each.values if isinstance(each, Sample) else each for name, each in samples.items()}
    series = {name: each.dropna() for name, each in series.items() if isinstance(each, pd.Series) and each.count() > 1}
    years, scores, annual = _years(series), [], {}
    for name, own in years.items():
        # Of several events in a year, the largest stands for it.
        distinct, place = np.unique(own, return_inverse=True)
        largest = np.full(distinct.size, -np.inf)
        np.maximum.at(largest, place, series[name].to_numpy(dtype=float))
        z = special.ndtri((stats.rankdata(largest) - 0.375) / (distinct.size + 0.25))
        if distinct.size >= 5 and z.std():
            scores.append(np.stack([distinct, (z - z.mean()) / z.std()]))
        if distinct.size >= 0.9 * own.size:
            annual[name] = own
    if not scores:
        return Concurrent(annual, None)
    year, z = np.hstack(scores)
    place = np.unique(year, return_inverse=True)[1]
    counts, sums, squares = (np.bincount(place, weights) for weights in (None, z, z * z))
    if counts @ (counts - 1) < 2 * _FEWEST_PAIRS:
        return Concurrent(annual, None)
    return Concurrent(annual, float(np.clip((sums @ sums - squares.sum()) / (squares @ (counts - 1)), 0, HIGHEST)))


def places_in_time(names: Collection[Any], lengths: Array, years: Mapping[Any, Array]) -> list[Array]:
    """Where each station's values lie among the region's years. A record without years ends with the latest."""
    known = {name: years[name] for name, n in zip(names, lengths, strict=True) if len(years.get(name, ())) == n}
    last = max((each.max() for each in known.values()), default=0)
    own = [known.get(name, last - np.arange(n)) for name, n in zip(names, lengths, strict=True)]
    return np.split(np.unique(np.concatenate(own), return_inverse=True)[1], np.cumsum(lengths)[:-1])


def shared_uniforms(places: list[Array], correlation: float, count: int, seed: int) -> Iterator[list[Probabilities]]:
    """Chunks of regions, as each station's sorted probabilities, a row a region. Every pair is correlated alike."""
    span = max(each.max() for each in places) + 1
    for part in chunks(count, sum(map(len, places)), 1 << 20):
        generator, rows = np.random.default_rng([seed, _STREAM, part.start]), part.stop - part.start
        common = np.sqrt(correlation) * generator.standard_normal((rows, span))
        own = (np.sqrt(1 - correlation) * generator.standard_normal((rows, len(each))) for each in places)
        scores = (np.sort(common[:, each] + z, axis=1) for each, z in zip(places, own, strict=True))
        yield [Probabilities(special.ndtr(z).clip(2.0**-54, 1 - 2.0**-53)) for z in scores]
