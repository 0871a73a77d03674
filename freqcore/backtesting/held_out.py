"""The long records of a network, each split at random into years to fit and years to score."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from freqcore.assessment.blend_checks import require_blendable
from freqcore.assessment.suggestion import suggest
from freqcore.context import context_of, recurrence_of
from freqcore.errors import FreqError, Note
from freqcore.estimation import engine
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.estimation.prior import RatioPrior
from freqcore.io.duration_tables import require_stations
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, quiet, whole
from freqcore.numerics.progress import Progress, unwatched
from freqcore.regions.sharing import concurrent, places_in_time
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.wording import listed

FEWEST_STATIONS, FEWEST_SCORED, SHORTEST_FIT = 5, 10, 8
SPLITS = 10
YARDSTICK = Model.of("gev", "lmom")  # and what stands in for a model that fails
_MOST_VALUES = 20_000_000  # over all splits
_REACH = 1e4  # in station means, within which all values lie


def is_annual(sample: Sample) -> bool:
    """Whether it has one value a year."""
    return sample.series in ("annual", "maxima", "minima", "undated") and not sample.observed_years


def longest_fit(samples: Mapping[Any, Sample], stations: int = FEWEST_STATIONS) -> int:
    """The most years that can be fitted while this many stations have enough left to score; 0 if too few."""
    lengths = sorted((len(each.values) for each in samples.values() if is_annual(each)), reverse=True)
    most = lengths[stations - 1] - FEWEST_SCORED if len(lengths) >= stations else 0
    return most if most >= SHORTEST_FIT else 0


def _long_records(given: Any, n: int) -> tuple[dict[Any, Sample], tuple[Note, ...]]:
    if not hasattr(given, "items"):
        raise FreqError("A backtest needs several stations: the result of read, or a dict of each station's values.")
    require_stations(given.values())
    samples, reasons = {}, dict[str, list[Any]]()
    for name, values in given.items():
        try:
            sample = as_sample(values)
            reason = "" if is_annual(sample) else "not having one value a year"
        except FreqError:
            reason = "having no usable sample"
        if not reason and (len(sample.values) < n + FEWEST_SCORED or not np.ptp(sample.values.to_numpy())):
            reason = f"having under {n + FEWEST_SCORED} values, or no spread"
        if reason:
            reasons.setdefault(reason, []).append(name)
        else:
            samples[name] = sample
    if len(samples) < FEWEST_STATIONS:
        raise FreqError(
            f"A backtest needs at least {FEWEST_STATIONS} stations with {n + FEWEST_SCORED} or more annual values "
            f"({n} to fit and {FEWEST_SCORED} to score), and these data have {len(samples)}. Load more stations, or "
            "fit fewer years."
        )
    notes = (f"Stations left out for {why}: {len(names):,} ({listed(names, 6)})." for why, names in reasons.items())
    return samples, tuple(Note.info("left_out", message) for message in notes)


class HeldOut:
    """Every model sees the same splits. A split holds out the same years at all stations, as far as they have them.

    A row is one split of one station. A cell is one held-out value of a row. Values are in their station's mean.
    """

    def __init__(self, samples: Any, n: Any, splits: Any = SPLITS, seed: Any = 0, tail: str | None = None) -> None:
        self.n, self.splits = whole(n, "The years to fit", SHORTEST_FIT, 1000), whole(splits, "splits", 1, 1000)
        self.samples, self.notes = _long_records(samples, self.n)
        tails = {each.tail for each in self.samples.values()}
        if tail is None and len(tails) > 1:
            raise FreqError("Some stations are low flows and some are not. Score one kind, or give the tail.")
        self.recurrence = recurrence_of(tail, None, Recurrence(tails.pop()))
        records = [each.values.to_numpy(dtype=float) for each in self.samples.values()]
        lengths = np.array([x.size for x in records])
        if lengths.sum() * self.splits > _MOST_VALUES:
            raise FreqError(f"A backtest takes at most {_MOST_VALUES:,} values over all its splits. Use fewer splits.")
        places = places_in_time(list(self.samples), lengths, concurrent(self.samples).years)
        order = np.random.default_rng(whole(seed, "seed", 0)).random((self.splits, max(map(max, places)) + 1))
        fitted, values, years = [], [], []
        for x, place in zip(records, places, strict=True):
            chosen, x = np.argsort(order[:, place], axis=1, kind="stable"), x / np.abs(x).mean()
            later = np.take_along_axis(chosen[:, self.n :], np.argsort(x[chosen[:, self.n :]], axis=1), axis=1)
            fitted.append(np.sort(x[chosen[:, : self.n]], axis=1))
            values.append(x[later].ravel())
            years.append(place[later].ravel())
        self.fitted, self.values, self.years = np.vstack(fitted), np.concatenate(values), np.concatenate(years)
        self.stations = np.repeat(np.arange(lengths.size), self.splits)  # of each row
        self.counts = np.repeat(lengths - self.n, self.splits)  # the cells of each row
        self.rows = np.repeat(np.arange(self.counts.size), self.counts)  # of each cell
        self._floors = np.repeat([context_of(each).floor for each in self.samples.values()], self.splits)

    @cached_property
    def _positive(self) -> tuple[Array, Batch]:
        """The rows that no rule about zeros touches. Their batch keeps its moments from one model to the next."""
        rows = self.fitted[:, 0] > 0
        return rows, Batch(self.fitted[rows])

    @quiet
    def levels(self, model: Model, periods: Array) -> Array:
        """The design values of each row at these return periods; NaN where the fit fails."""
        positive, batch = self._positive
        theta, zeros = np.empty((2 + model.family.shape_count, len(positive))), np.zeros(len(positive))
        if positive.any():
            theta[:, positive] = engine.solve_sorted(model.estimator, batch, rough=True).theta
        if not positive.all():
            theta[:, ~positive], _, zeros[~positive] = engine.solve(model.estimator, self.fitted[~positive], "auto")
        if model.prior:
            theta[:, ~self._blendable(model.prior)] = np.nan
        p = self.recurrence.probabilities(periods)
        found = engine.quantile_with_zeros(model.family, p, theta[..., None], zeros[:, None] / self.n)
        return np.where(np.isfinite(found), np.maximum(found, self._floors[:, None]), np.nan)

    def _blendable(self, prior: RatioPrior) -> Array:
        """The rows whose stations a fit would blend with this prior."""
        allowed = np.zeros(len(self.samples), dtype=bool)
        for index, sample in enumerate(self.samples.values()):
            with suppress(FreqError):
                require_blendable(context_of(sample, self.recurrence.tail), prior)
                allowed[index] = True
        return allowed[self.stations]

    def sample_of(self, row: int) -> Sample:
        """The years that a row fits, as a sample of its station's kind."""
        whole_record = list(self.samples.values())[self.stations[row]]
        values = as_sample(self.fitted[row]).values
        taken = {name: getattr(whole_record, name) for name in ("series", "days", "season", "totals")}
        return Sample("", values, whole_record.variable, whole_record.unit, self.recurrence.tail, **taken)

    def suggested_levels(self, periods: Array, progress: Progress = unwatched, borrow: bool = True) -> Array:
        """`levels`, by the model that is suggested for each row's own years."""
        models = []
        for row in range(len(self.fitted)):
            models.append(suggest(self.sample_of(row), borrow).model)
            progress(len(models) / len(self.fitted))
        return self.levels_by_row(models, periods)

    def levels_by_row(self, models: list[Model], periods: Array) -> Array:
        """`levels`, with a model for each row."""
        by_model = {model: self.levels(model, periods) for model in set(models)}
        return np.array([by_model[model][row] for row, model in enumerate(models)])

    def fallback(self, periods: Array) -> Array:
        """What a failed fit is scored by: the GEV by L-moments or, if that fails too, the most extreme year fitted."""
        levels = self.levels(YARDSTICK, periods)
        return np.where(np.isnan(levels), self.fitted[:, [-1 if self.recurrence.tail == "upper" else 0]], levels)

    def scores(self, levels: Array, periods: Array) -> Array:
        """The quantile score of each cell, a column a return period. The true quantile has the least on average."""
        excess = self.values[:, None] - levels[self.rows]
        return excess * (self.recurrence.probabilities(periods).below - (excess < 0))

    @cached_property
    def _running(self) -> tuple[Array, Array]:
        """The cells in one rising sequence, since each row's are sorted, and their running sum."""
        return 3 * _REACH * self.rows + self.values, np.append(0, np.cumsum(self.values))

    def mean_scores(self, levels: Array, periods: Array) -> Array:
        """The mean of `scores` for each return period, without a pass over the cells, as a map of pairs needs."""
        keys, sums = self._running
        ends = np.cumsum(self.counts)[:, None]
        starts, rows = ends - self.counts[:, None], np.arange(len(levels))[:, None]
        first_above = np.searchsorted(keys, 3 * _REACH * rows + levels.clip(-_REACH, _REACH))
        above = sums[ends] - sums[first_above] - (ends - first_above) * levels
        total = sums[ends] - sums[starts] - self.counts[:, None] * levels
        return (above - self.recurrence.probabilities(periods).above * total).sum(axis=0) / self.values.size

    def standard_error(self, deviations: Array) -> float:
        """Of the mean of the cells, given as deviations from it.

        Cells of one station are alike, and so are those of one year, whose floods neighbours share. The variance is
        the sum of those clustered by station and by year, less that of their overlap, and at least either.
        """
        stations = self.stations[self.rows]

        def clustered(groups: Array) -> float:
            sums = np.bincount(np.unique(groups, return_inverse=True)[1], deviations)
            return float(sums @ sums) * sums.size / (sums.size - 1)

        by_station, by_year = clustered(stations), clustered(self.years)
        both = clustered(stations * (self.years.max() + 1) + self.years)
        return float(np.sqrt(max(by_station + by_year - both, by_station, by_year))) / self.values.size
