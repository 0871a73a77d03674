"""What `fit` is told about its values, besides the numbers."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.estimation.fitted import Recurrence
from freqcore.io.dataset import Dataset
from freqcore.io.kinds import is_continuous
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array, finite_sample
from freqcore.series.sample import Sample
from freqcore.series.taking import as_sample
from freqcore.trouble import Note


class _UnsaidTail(str):
    pass


class _UnsaidRate(float):
    pass


# The defaults "upper" and 1.0, which can be told from the same values given on purpose.
UPPER, ONE_A_YEAR = _UnsaidTail("upper"), _UnsaidRate(1.0)


class Context(NamedTuple):
    values: Array
    recurrence: Recurrence
    sample: Sample | None = None
    notes: tuple[Note, ...] = ()
    continuous: bool = False


def context_of(x: Any, tail: str = UPPER, rate: float = ONE_A_YEAR) -> Context:
    """A sample supplies the tail and the rate that were left unsaid. Bare values never do, and may get a warning."""
    if isinstance(x, Sample | Record | Dataset):
        sample = as_sample(x)
        recurrence = Recurrence(sample.tail if tail is UPPER else tail, sample.rate if rate is ONE_A_YEAR else rate)
        notes = tuple(
            note
            for note in sample.notes
            if not (note.code == "tail" and recurrence.tail == "lower")
            and not (note.code == "event_rate" and recurrence.rate != sample.rate)
        )
        values = finite_sample(sample.values.to_numpy())
        return Context(values, recurrence, sample, notes + _wrong_tail(sample.series, recurrence, values))
    recurrence = Recurrence("upper" if tail is UPPER else tail, 1.0 if rate is ONE_A_YEAR else rate)
    values = finite_sample(x)
    if not isinstance(x, pd.Series):
        return Context(values, recurrence)
    notes = _wrong_tail(x.attrs.get("series"), recurrence, values)
    if rate is ONE_A_YEAR and x.attrs.get("series") in ("peaks", "deficits"):
        message = (
            f"These events come {x.attrs['rate']:.3g} times a year, but no rate was given, so return periods count "
            'events, not years. Pass rate=x.attrs["rate"], or fit freqcore.sample(x).'
        )
        notes += (Note("rate", message),)
    dated = isinstance(x.index, pd.DatetimeIndex)
    return Context(
        values, recurrence, None, notes, dated and is_continuous(np.sort(x.index.tz_localize(None).to_numpy()))
    )


def _wrong_tail(series: Any, recurrence: Recurrence, values: Array) -> tuple[Note, ...]:
    # Minima with their sign turned do belong in the upper tail.
    if series != "minima" or recurrence.tail == "lower" or ((values <= 0).all() and values.any()):
        return ()
    message = (
        "These are annual minima fitted in the upper tail, so a design value is that of a wet year. For low flows "
        'pass tail="lower", or fit freqcore.sample(x).'
    )
    return (Note("tail", message),)
