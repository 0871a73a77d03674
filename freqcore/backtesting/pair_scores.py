"""The held-out score of every pair of orders: on a user's network, or on the rivers whose scores ship with Freqlab."""

from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.assessment.candidates import is_river_floods
from freqcore.backtesting.held_out import HeldOut, longest_fit
from freqcore.distributions import FAMILIES
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array
from freqcore.numerics.progress import Progress, unwatched
from freqcore.series.sample import Sample
from freqcore.simulation.surface import mapped_pairs, pair_columns

# The record lengths and return periods that ship, in thousandths of the GEV's score; `benchmarks.rivers` makes them.
LENGTHS, PERIODS = np.array([15, 25, 35]), np.array([2.0, 10.0, 25.0, 100.0])
SHIPPED = "real_rivers.npz"
_SOURCE = "long records of annual floods in Nebraska, Iowa and Missouri (USGS) and the United Kingdom (NRFA)"
ORDINARY = np.array([1.0, 9.0])  # a record with an ordinary spread, whose map is the one that is scored
FEWEST_FOR_MAP = 10  # stations
_TOLERATED_FAILURES = 0.05


class PairScores(NamedTuple):
    """Scores are over that of the GEV by L-moments, less 1. A pair that often fails has none."""

    pairs: Array  # a row each
    relative: Array  # a row a pair, and a column for each of `periods`
    periods: Array
    n: int
    source: str

    def period_near(self, T: float) -> float:
        return float(self.periods[np.abs(np.log(self.periods / T)).argmin()])

    def at(self, T: float) -> Array:
        return self.relative[:, self.periods.tolist().index(self.period_near(T))]

    def merit(self, T: float) -> Array:
        """What pairs are chosen by, to serve the whole table: the mean of the scores at 2 years, 10 years and T."""
        return np.nan_to_num((self.at(2) + self.at(10) + self.at(T)) / 3, nan=np.inf)

    def best(self, T: float = 100) -> tuple[float, float]:
        first, second = self.pairs[self.merit(T).argmin()].tolist()
        return first, second

    def table(self, T: float) -> pd.DataFrame:
        """For a map. `near_best` marks the pairs within one point of the best score at T."""
        scores = self.at(T)
        table = pd.DataFrame({"order1": self.pairs[:, 0], "order2": self.pairs[:, 1], "held_out": scores})
        reason = np.where(np.isnan(scores), "It fails on over 5% of the records.", "")
        return table.assign(near_best=scores <= np.nanmin(scores) + 0.01, reason=reason)


def pairs_of(model: Model) -> Array:
    assert model.pair
    return _pairs_of(model.at(*model.pair.default))


@cache
def _pairs_of(model: Model) -> Array:
    pairs = np.column_stack(list(pair_columns(scored_models(model)).values()))
    pairs.flags.writeable = False
    return pairs


def scored_models(model: Model) -> list[Model]:
    return mapped_pairs(model, ORDINARY)[0]


def relative_scores(held: HeldOut, model: Model, periods: Array, progress: Progress = unwatched) -> Array:
    """`PairScores.relative` on these splits."""
    fallback, models, rows = held.fallback(periods), scored_models(model), []
    for each in models:
        levels = held.levels(each, periods)
        failed = np.isnan(levels)
        scores = held.mean_scores(np.where(failed, fallback, levels), periods)
        rows.append(np.where(failed.mean(axis=0) > _TOLERATED_FAILURES, np.nan, scores))
        progress(len(rows) / len(models))
    return np.array(rows) / held.mean_scores(fallback, periods) - 1


def network_length(samples: dict[str, Sample], n: int) -> int:
    """The years to fit for a record of n values; 0 if too few of these stations have long records of floods."""
    floods = {name: each for name, each in samples.items() if is_river_floods(each)}
    most = longest_fit(floods, FEWEST_FOR_MAP)
    # Beyond the longest that ships, a longer fit would leave out many stations and teach little.
    return min(max(n, LENGTHS[0]), LENGTHS[-1], most) if most >= LENGTHS[0] else 0


def network_scores(
    samples: dict[str, Sample], model: Model, n: int, T: float, seed: int, progress: Progress = unwatched
) -> PairScores:
    """On a user's own stations, for fits to n years."""
    held = HeldOut({name: each for name, each in samples.items() if is_river_floods(each)}, n, seed=seed)
    periods = np.union1d([2.0, 10.0], max(T, 1.1))
    source = f"the {len(held.samples):,} loaded stations with long records"
    return PairScores(pairs_of(model), relative_scores(held, model, periods, progress), periods, held.n, source)


def key_of(model: Model) -> str:
    """The model without its orders."""
    assert model.pair
    return model.at(*model.pair.default).code.replace(":", "_")


@cache
def _shipped() -> dict[str, Any]:
    with files(__package__).joinpath(SHIPPED).open("rb") as file, np.load(file) as arrays:
        return dict(arrays)


def river_scores(model: Model, n: int) -> PairScores | None:
    """Those that ship, for the record length nearest n; None for a model that has none."""
    if not model.pair or key_of(model) not in _shipped():
        return None
    length = int(np.abs(LENGTHS - n).argmin())
    stored = _shipped()[key_of(model)][length]
    relative = np.where(stored == np.iinfo(stored.dtype).max, np.nan, stored / 1000)
    if np.isnan(relative).all():
        return None
    return PairScores(
        pairs_of(model), relative, PERIODS, int(LENGTHS[length]), f"{int(_shipped()['stations']):,} {_SOURCE}"
    )


def is_fixed_beforehand(model: Model) -> bool:
    """Whether its orders are ones that Freqlab starts from: the default, or real rivers' best for some family."""
    assert model.pair
    alike = (Model.of(code, model.method) for code, family in FAMILIES.items() if model.method in family.methods)
    return model.orders == model.pair.default or any(model.orders in _starts(each) for each in alike)


@cache
def _starts(model: Model) -> list[tuple[float, float]]:
    return [scores.best() for n in LENGTHS if (scores := river_scores(model, n))]


def at_river_pair(model: Model, sample: Sample) -> Model:
    """For annual floods, the model at the pair that real rivers favour, unless its orders were chosen."""
    if not (model.pair and is_river_floods(sample) and is_fixed_beforehand(model)):
        return model
    scores = river_scores(model, len(sample.values))
    return model.at(*scores.best()) if scores else model
