"""`low_flows`: the table of statistics such as 7Q10, from the library."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from freqcore.answers.answer import Answer
from freqcore.answers.request import LowFlowChoice, request_for
from freqcore.errors import FreqError, Note
from freqcore.estimation.engine import ZERO_RULES
from freqcore.fits.fit import named_model
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.numerics.arrays import one_of
from freqcore.numerics.progress import Progress, unwatched
from freqcore.profiles import LIBRARY
from freqcore.series.low_flow_names import seasons_from, statistics_from
from freqcore.series.recipe import Recipe, checked_recipe
from freqcore.series.sampling import as_record
from freqcore.uncertainty.band import DEFAULT_KIND, checked

RECORD_CHOICES = ("first_year", "last_year", "to_unit", "start_month", "start_hour", "completeness", "skip_days")


def low_flows(
    data: Any,
    statistics: Any = ("1Q10", "7Q10", "30Q5"),
    seasons: Any = None,
    *,
    dist: str = "auto",
    method: str | None = None,
    options: Mapping[str, Any] | None = None,
    zeros: str = "auto",
    level: float = 0.9,
    replicates: int = 2000,
    seed: int = 0,
    progress: Progress = unwatched,
    **choices: Any,
) -> pd.DataFrame:
    """Give low-flow statistics such as 7Q10 for every station and season, each with its limits and a verdict.

    A row is what `fit` gives for `sample(record, series="minima", days=n)`, in a season with `window="inside"`.

    Parameters
    ----------
    data : Dataset, Record, pandas.Series, pandas.DataFrame or mapping
        Daily or finer flows. A Series is indexed by dates. A DataFrame has a column a station, and a mapping has
        records or Series by name.
    statistics : str or sequence of str
        Any nQT: the lowest mean of n days that comes once in T years.
    seasons : list or str, optional
        Each is a first and a last month, as (11, 4) or "Nov-Apr"; one month; or None for the whole year. "months" is
        all twelve. The whole year alone unless given.
    dist, method, options
        The model of every row, as for `fit`, with the method's options as a mapping. Unless one is named, each row
        takes the model that is suggested for its own minima.
    zeros : {"auto", "conditional", "keep"}
        As for `fit`.
    level, replicates, seed
        As for `Fit.band`.
    progress : callable, optional
        It is told the share that is done.
    **choices
        `first_year`, `last_year`, `to_unit`, `start_month`, `start_hour`, `completeness` and `skip_days`, as for
        `sample`.

    Returns
    -------
    pandas.DataFrame
        A row a station, season and statistic: `station`, `season`, `statistic`, `estimate`, `lower`, `upper` and
        `verdict`; then `unit`, `years`, `dry_years`, the `model`'s code, the verdict's `reasons`, and further
        warnings in `notes`. A row that cannot be had has NaN, the verdict "no result", and the cause in `reasons`.
        `attrs["notes"]` warns of rows that come out in the wrong order.

    Raises
    ------
    FreqError
        If a statistic, a season, the model or a choice is not valid.

    Examples
    --------
    >>> import numpy as np
    >>> days = pd.date_range("1990-04-01", "2020-03-31")
    >>> creek = pd.Series(np.where(days.month == 8, 0.0, 2.0), days)
    >>> low_flows(creek, "7Q10")[["statistic", "estimate", "upper", "dry_years"]].to_numpy().tolist()
    [['7Q10', 0.0, 0.0, 30]]
    """
    if unknown := [name for name in choices if name not in RECORD_CHOICES]:
        raise FreqError(f"A table of low flows has no choice {unknown[0]}. It takes: {', '.join(RECORD_CHOICES)}.")
    stations = tuple((record, minima_recipe(record, choices)) for record in _records(data))
    model = named_model(dist, method, dict(options or {}))
    choice = LowFlowChoice(stations, statistics_from(statistics), seasons_from(seasons), model)
    band = dict(
        zip(("level", "kind", "replicates", "seed"), checked(level, DEFAULT_KIND, replicates, seed), strict=True)
    )
    record, recipe = stations[0]
    request = request_for(LIBRARY, recipe, model, band, zeros=one_of(zeros, "zeros", ZERO_RULES), low_flows=choice)
    table = Answer(record, request).low_flows(progress).frame()
    table.attrs["notes"] += data.notes if isinstance(data, Dataset) else ()
    return table


def minima_recipe(record: Record, choices: Mapping[str, Any]) -> Recipe:
    """With these choices. A record that is not continuous takes none, and its rows say why."""
    return checked_recipe(record, {**choices, "series": "minima"}, LIBRARY) if record.kind == "continuous" else Recipe()


def _records(data: Any) -> list[Record]:
    if not isinstance(data, Mapping | pd.DataFrame):
        return [as_record(data)]
    records = []
    for name, values in data.items():
        try:
            records.append(replace(as_record(values), name=str(name)))
        except FreqError as error:  # one station without values must not cost the others their rows
            records.append(Record(str(name), pd.Series(dtype=float), notes=(Note("unread", str(error)),)))
    if not records:
        raise FreqError("There is no station. Give at least one record of daily flows.")
    if len({record.name for record in records}) < len(records):
        raise FreqError("Two stations have the same name. Give each its own.")
    return records
