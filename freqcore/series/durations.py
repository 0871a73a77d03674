"""The annual maxima of one record at several durations."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from freqcore.errors import FreqError
from freqcore.io.durations import duration_label, parse_duration
from freqcore.io.record import Record
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import samples_of

__all__ = ["duration_label", "maxima_by_duration", "parse_duration"]


def maxima_by_duration(
    record: Record, recipe: Recipe, durations: Iterable[str | pd.Timedelta]
) -> dict[pd.Timedelta, Sample]:
    """Take a continuous record's annual maxima at each duration. The record is laid out once for all of them.

    Parameters
    ----------
    record : Record
        Daily or finer.
    recipe : Recipe
        All other choices, `total` among them. Its series, days and duration are not used.
    durations : iterable of str or Timedelta
        Each a multiple of the record's step.

    Returns
    -------
    dict
        What `sample` gives for each duration, shortest first. Gaps may cost a longer duration more years.
    """
    if record.kind != "continuous":
        raise FreqError("Only a daily or finer record gives maxima of any duration. This one has its values already.")
    if not (lengths := sorted(set(map(parse_duration, durations)))):
        raise FreqError("No duration was given. Give at least one, such as 1 h.")
    samples = samples_of(record, replace(recipe, series="maxima", days=None), list(map(duration_label, lengths)))
    return dict(zip(lengths, samples, strict=True))
