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


class _NotGiven:
    """The default of an argument that a sample can supply. It prints as what it means, since it is no value.

    Released signatures showed a value here, which programs may have read, so it still equals that value.
    """

    meaning: str

    def __repr__(self) -> str:
        return f"<{self.meaning}>"


class _NoTail(_NotGiven, str):
    meaning = "the sample's, or else upper"


class _NoRate(_NotGiven, float):
    meaning = "the sample's, or else 1"


class _NoMethod(_NotGiven, str):
    meaning = "the usual one"


NO_TAIL, NO_RATE, NO_METHOD = _NoTail("upper"), _NoRate(1.0), _NoMethod("lmom")


def given(value: Any) -> Any:
    """The value of an argument, or None if it was left out."""
    return None if isinstance(value, _NotGiven) else value


T = TypeVar("T")
_MEMORY: WeakKeyDictionary[Sample, dict[str, Any]] = WeakKeyDictionary()


class Context(NamedTuple):
    """Values to fit, with how their return periods count and what is known of their origin."""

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
        if not self.recurrence.events:  # a page asks both ways by turns
            name += ", rate known"
        if name not in kept or kept[name][0] != key:
            kept[name] = key, compute()
        return kept[name][1]


def solved(model: Model, context: Context, zeros: str) -> Fitted:
    """The model fitted to these values, or a FreqError that says why it cannot be."""
    values, threshold = context.values, context.threshold
    if threshold is not None:
        model, values = model.bounded, values - threshold
    theta, status, counts = engine.solve(model.estimator, values[None], one_of(zeros, "zeros", engine.ZERO_RULES))
    count = int(counts[0])
    described = np.sort(values)[count:]
    if status[0] > Status.FALLBACK.value:
        raise FreqError(engine.explain(status[0], model.estimator, described, count))
    return Fitted(
        model,
        theta[:, 0],
        described,
        count,
        context.recurrence,
        int(status[0]),
        context.continuous,
        threshold,
        context.floor,
    )


def context_of(
    x: Any,
    tail: str | None = None,
    rate: float | None = None,
    threshold: float | None = None,
    years: float | None = None,
) -> Context:
    """A sample supplies what was not given. Bare values never do, and may get a warning."""
    tail, rate = given(tail), given(rate)
    if years is None:
        context = _told(x, tail, rate)
    elif rate is not None:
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


def recurrence_of(tail: str | None, rate: float | None, usual: Recurrence | None = None) -> Recurrence:
    """With the `usual` tail and rate where none is given: by default, the upper and one a year."""
    usual, tail, rate = usual or Recurrence(), given(tail), given(rate)
    return Recurrence(usual.tail if tail is None else tail, usual.rate if rate is None else rate)


def _told(x: Any, tail: str | None, rate: float | None) -> Context:
    if isinstance(x, Sample | Record | Dataset):
        sample = as_sample(x)
        recurrence = recurrence_of(tail, rate, Recurrence(sample.tail, sample.rate))
        if rate is None and sample.observed_years and sample.period_unit == "years":
            recurrence = replace(recurrence, events=round(sample.rate * sample.observed_years))
        notes = tuple(
            note
            for note in sample.notes
            if not (note.code == "tail" and recurrence.tail == "lower")
            and not (note.code == "event_rate" and recurrence.rate != sample.rate)
        )
        values = finite_sample(sample.values.to_numpy())
        return Context(values, recurrence, sample, notes + _wrong_tail(sample.series, recurrence, values))
    recurrence, values = recurrence_of(tail, rate), finite_sample(x)
    if not isinstance(x, pd.Series):
        return Context(values, recurrence)
    continuous = isinstance(x.index, pd.DatetimeIndex) and is_continuous(np.sort(x.index.tz_localize(None).to_numpy()))
    return Context(values, recurrence, None, unsaid_notes([x], tail, rate), continuous, series=x)


def unsaid_notes(samples: Iterable[Any], tail: str | None, rate: float | None) -> tuple[Note, ...]:
    """For results of `annual_minima` and its like that are used without their tail or rate; one of each kind."""
    found = (note for x in samples if isinstance(x, pd.Series) for note in _unsaid(x, tail, rate))
    return tuple({note.code: note for note in found}.values())


def _unsaid(x: pd.Series, tail: str | None, rate: float | None) -> tuple[Note, ...]:
    notes = _wrong_tail(x.attrs.get("series"), recurrence_of(tail, None), x.to_numpy())
    if given(rate) is None and x.attrs.get("series") in ("peaks", "deficits"):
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
        "These are annual minima fitted in the upper tail, so a design value is that of a wet year. For low flows, "
        "choose the lower tail."
    )
    return (Note("tail", message),)
