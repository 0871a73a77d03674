"""What `fit` is told about its values, besides the numbers."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.estimation import engine
from freqcore.estimation.estimator import Status
from freqcore.estimation.fitted import Fitted, Recurrence
from freqcore.estimation.model import Model
from freqcore.io.dataset import Dataset
from freqcore.io.kinds import is_continuous
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array, finite_sample, one_of, real
from freqcore.series.quantities import has_datum
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample


class _UnsaidWord(str):
    pass


class _UnsaidRate(float):
    pass


# Defaults that can be told from the same values given on purpose.
UPPER, UNSAID_METHOD, ONE_A_YEAR = _UnsaidWord("upper"), _UnsaidWord("lmom"), _UnsaidRate(1.0)


T = TypeVar("T")
_MEMORY: WeakKeyDictionary[Sample, dict[str, Any]] = WeakKeyDictionary()


class Context(NamedTuple):
    values: Array
    recurrence: Recurrence
    sample: Sample | None = None
    notes: tuple[Note, ...] = ()
    continuous: bool = False
    threshold: float | None = None  # of a fit to the excesses
    series: pd.Series | None = None  # bare values as they came, for their dates

    @property
    def floor(self) -> float:
        """Flows, volumes and depths are not negative unless the data are."""
        if self.threshold is not None:
            return self.threshold
        datum = self.sample and has_datum(self.sample.variable, self.sample.unit)
        return -np.inf if datum or not self.values.size or self.values.min() < 0 else 0.0

    @property
    def independent(self) -> bool:
        return self.sample.independent if self.sample else not self.continuous

    @property
    def with_rate_known(self) -> "Context":
        return self._replace(recurrence=replace(self.recurrence, events=0))

    def remember(self, name: str, compute: Callable[[], T]) -> T:
        """Kept as long as the sample is, so that a slider's move does not repeat it. It must not hold the sample."""
        if self.sample is None:
            return compute()
        kept, key = _MEMORY.setdefault(self.sample, {}), (self.recurrence, self.threshold, self.values.tobytes())
        name += "" if self.recurrence.events else ", rate known"  # a page asks both ways by turns
        if name not in kept or kept[name][0] != key:
            kept[name] = key, compute()
        return kept[name][1]


def solved(model: Model, context: Context, zeros: str) -> Fitted:
    values, threshold = context.values, context.threshold
    if threshold is not None:
        model, values = model.bounded, values - threshold
    theta, status, counts = engine.solve(model.estimator, values[None], one_of(zeros, "zeros", engine.ZERO_RULES))
    count = int(counts[0])
    described = np.sort(values)[count:]
    if status[0] > Status.FALLBACK.value:
        raise FreqError(engine.explain(status[0], model.estimator, described, count))
    facts = context.recurrence, int(status[0]), context.continuous, threshold, context.floor
    return Fitted(model, theta[:, 0], described, count, *facts)


def context_of(
    x: Any, tail: str = UPPER, rate: float = ONE_A_YEAR, threshold: float | None = None, years: float | None = None
) -> Context:
    """A sample supplies what was left unsaid. Bare values never do, and may get a warning."""
    if years is None:
        context = _told(x, tail, rate)
    elif rate is not ONE_A_YEAR:
        raise FreqError("Give either the years observed or a known rate, not both.")
    else:
        count = _told(x, tail, rate).values.size
        context = _told(x, tail, max(count, 1) / real(years, "years (the time observed)", low=0))
        context = context._replace(recurrence=replace(context.recurrence, events=count))
    if threshold is None and context.sample and context.sample.excess:
        threshold = context.sample.threshold
    if threshold is None:
        return context
    if context.recurrence.tail == "lower":
        raise FreqError("Excesses over a threshold lie in the upper tail. Choose that tail, or give no threshold.")
    if low := int((context.values < real(threshold, "The threshold")).sum()):
        raise FreqError(
            f"{low:,} values lie below the threshold of {threshold:g}, so they are no peaks over it. Lower it, or "
            "take them out with freqcore.sample(x, threshold=...), which corrects the rate too."
        )
    return context._replace(threshold=float(threshold))


def _told(x: Any, tail: str, rate: float) -> Context:
    if isinstance(x, Sample | Record | Dataset):
        sample = as_sample(x)
        recurrence = Recurrence(sample.tail if tail is UPPER else tail, sample.rate if rate is ONE_A_YEAR else rate)
        if rate is ONE_A_YEAR and sample.observed_years and sample.period_unit == "years":
            recurrence = replace(recurrence, events=round(sample.rate * sample.observed_years))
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
    dated = isinstance(x.index, pd.DatetimeIndex)
    continuous = dated and is_continuous(np.sort(x.index.tz_localize(None).to_numpy()))
    return Context(values, recurrence, None, unsaid_notes([x], tail, rate), continuous, series=x)


def unsaid_notes(samples: Iterable[Any], tail: str, rate: float) -> tuple[Note, ...]:
    """For results of `annual_minima` and its like that are used without their tail or rate; one of each kind."""
    found = (note for x in samples if isinstance(x, pd.Series) for note in _unsaid(x, tail, rate))
    return tuple({note.code: note for note in found}.values())


def _unsaid(x: pd.Series, tail: str, rate: float) -> tuple[Note, ...]:
    notes = _wrong_tail(x.attrs.get("series"), Recurrence(tail), x.to_numpy())
    if rate is ONE_A_YEAR and x.attrs.get("series") in ("peaks", "deficits"):
        message = (
            f"These events come {x.attrs['rate']:.3g} times a year, but no rate was given, so return periods count "
            'events, not years. Pass rate=x.attrs["rate"], or fit freqcore.sample(x).'
        )
        notes += (Note("rate", message),)
    return notes


def _wrong_tail(series: Any, recurrence: Recurrence, values: Array) -> tuple[Note, ...]:
    # Minima with their sign turned do belong in the upper tail.
    if series != "minima" or recurrence.tail == "lower" or ((values <= 0).all() and values.any()):
        return ()
    message = (
        "These are annual minima fitted in the upper tail, so a design value is that of a wet year. For low flows "
        'pass tail="lower", or fit freqcore.sample(x).'
    )
    return (Note("tail", message),)
