"""`fit`: from values, a sample or a chronology to the right kind of fit."""

from typing import Any

from freqcore.assessment.suggestion import suggestion_for
from freqcore.context import ONE_A_YEAR, UNSAID_METHOD, UPPER, Context, context_of, solved
from freqcore.curves.historic import BULLETIN, BulletinFit, fit_chronology
from freqcore.curves.stationary import Fit
from freqcore.distributions import find_family
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.numerics.arrays import quiet
from freqcore.series.chronology import Chronology, years_of
from freqcore.series.history import chronology
from freqcore.series.sample import Sample
from freqcore.series.years import years_from


@quiet
def fit(
    x: Any,
    dist: str = "auto",
    method: str = UNSAID_METHOD,
    *,
    tail: str = UPPER,
    rate: float = ONE_A_YEAR,
    zeros: str = "auto",
    threshold: float | None = None,
    years: float | None = None,
    **options: Any,
) -> Fit:
    """Fit the family `dist` to the sample x by `method`, with that method's options; or the model that suits it.

    `tail` says which end is rare, and `rate` how many values there are in a year; a `Sample` brings its own. `zeros`
    is "conditional" (fit the positive values and add the share of zeros), "keep" (zeros are ordinary values), or
    "auto": conditional where the family cannot hold a zero, or where the lowest values are repeated zeros. With a
    `threshold`, the excesses over it are fitted, and all answers are in the units of x. With the `years`
    observed, the rate is the count over them, and its error enters the band, as a sample's does. A `rate` is known.

    A `Chronology` is fitted by "ema" (Bulletin 17C, for "lp3") or by "ml"; docs/historic.md has their options.

    >>> peaks = [310, 455, 290, 620, 380, 505, 720, 340, 410, 950]
    >>> round(fit(peaks, "ll2", "gm", orders=(-0.5, 0.5)).return_level(100))
    1169
    """
    by_bulletin = isinstance(method, str) and method.lower() == "ema"
    if isinstance(x, Chronology) or (by_bulletin and isinstance(x, Record | Dataset)):
        if tail != "upper" or rate != 1 or threshold is not None or years is not None:
            raise FreqError("A chronology holds one flood a year, so leave out tail, rate, threshold and years.")
        return _of_chronology(x if isinstance(x, Chronology) else chronology(x), dist, method, options)
    context = context_of(x, tail, rate, threshold, years)
    if by_bulletin and named_model(dist, method, {}):
        return _by_bulletin(context, options)
    model = named_model(dist, method, options)
    return _fit(model, context, zeros) if model else _suggested(context, zeros)


def named_model(dist: Any, method: Any, options: dict[str, Any]) -> Model | None:
    """None for "auto"."""
    if not (isinstance(dist, str) and dist.lower() == "auto"):
        return Model.of(dist, method, options)
    if method is not UNSAID_METHOD or any(value is not None for value in options.values()):
        raise FreqError("The suggested model brings its own method. Name a family, or leave out method and options.")
    return None


def _suggested(context: Context, zeros: str) -> Fit:
    model, reason = suggestion_for(context)
    return _fit(model, context._replace(notes=(Note.info("suggested", reason), *context.notes)), zeros)


@quiet
def fit_model(
    sample: Sample, model: Model | None, zeros: str = "auto", rate_error: bool = True, notes: tuple[Note, ...] = ()
) -> Fit:
    """`fit`, for a model that is already checked. None is the suggested one."""
    context = context_of(sample) if rate_error else context_of(sample).with_rate_known
    context = context._replace(notes=(*context.notes, *notes))
    return _fit(model, context, zeros) if model else _suggested(context, zeros)


def _fit(model: Model, context: Context, zeros: str) -> Fit:
    return _by_bulletin(context, {}) if model == BULLETIN else Fit(solved(model, context, zeros), context)


def _by_bulletin(context: Context, options: dict[str, Any]) -> Fit:
    """Of values that were all gauged."""
    if context.recurrence != Recurrence() or context.threshold is not None or not context.independent:
        raise FreqError("Bulletin 17C needs one maximum a year. Choose annual maxima, or another method.")
    sample, values = context.sample, context.values.tolist()
    years = years_from(sample.values.index).tolist() if sample else []
    years = years if len(set(years)) == len(values) else range(1, len(values) + 1)
    peaks = [(year, x, x) for year, x in zip(years, values, strict=True)]
    return BulletinFit(Chronology(peaks, (), notes=context.notes), context, options)


def _of_chronology(floods: Chronology, dist: Any, method: Any, options: dict[str, Any]) -> Fit:
    if isinstance(dist, str) and dist.lower() == "auto":
        named_model(dist, method, options)
        # Likelihood cannot explain years without a flood, and options show what was meant.
        dist = "lp3" if not years_of(floods).upper.all() or floods.options.get("regional_skew") else "gev"
    if method is UNSAID_METHOD:
        method = "ema" if find_family(dist).code == "lp3" else "ml"
    model = Model.of(dist, method)
    return fit_chronology(floods, model if model == BULLETIN else Model.of(dist, method, options), options)
