"""`fit`: from values, a sample or a chronology to the right kind of fit."""

from typing import Any

from freqcore.assessment.borrowing import AUTO, OWN, may_borrow
from freqcore.assessment.suggestion import suggestion_for
from freqcore.context import NO_METHOD, NO_RATE, NO_TAIL, Context, context_of, given, solved
from freqcore.curves.blended import BlendedFit
from freqcore.curves.bulletin17c import BulletinFit
from freqcore.curves.curve import Fit
from freqcore.curves.dry import DryFit, dries_up
from freqcore.curves.historic import BULLETIN, LikelihoodFit, gauged_fit, gauged_sample, uses_history
from freqcore.curves.stationary import SampleFit
from freqcore.distributions import find_family
from freqcore.errors import FreqError, Note, TooFewPeaks
from freqcore.estimation.censored import FAMILIES_WITH_HISTORY
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.numerics.arrays import quiet
from freqcore.series.chronology import Chronology, years_of
from freqcore.series.history import chronology
from freqcore.series.history_checks import with_peaks_left_out
from freqcore.series.sample import Sample, with_estimates_of
from freqcore.series.years import years_from


@quiet
def fit(
    x: Any,
    dist: str = "auto",
    method: str = NO_METHOD,
    *,
    tail: str = NO_TAIL,
    rate: float = NO_RATE,
    zeros: str = "auto",
    threshold: float | None = None,
    years: float | None = None,
    **options: Any,
) -> Fit:
    """Fit a distribution to a sample, or to a chronology with historic floods.

    Parameters
    ----------
    x : Sample, Record, Dataset, Chronology or sequence of numbers
        A `Sample` brings its own tail, rate and threshold. A `Chronology` is fitted by "ema" (Bulletin 17C, for
        "lp3") or by "ml". A record fitted by "ema" is taken with its historic peaks and codes.
    dist : str
        A family's code from docs/methods.md, or "auto" for the model that suits the sample. For a short record that
        is named as a river's floods, that borrows from other rivers. "own" suggests from the record alone.
    method : str, optional
        A method's code. Unless given it is "lmom", or for a chronology "ema" or "ml".
    tail : {"upper", "lower"}, optional
        Whether large or small values are rare. Unless given it is the sample's, and "upper" for bare values.
    rate : float, optional
        Values a year, taken as known. Unless given it is the sample's, and 1 for bare values.
    zeros : {"auto", "conditional", "keep"}
        "conditional" fits the positive values and adds the share of zeros. "keep" takes zeros as ordinary values.
        "auto" is conditional where the family cannot hold a zero, or where the lowest values are repeated zeros.
        Low flows with too few values above zero for the family get a curve that counts the zeros, and has no `params`.
    threshold : float, optional
        Fit the excesses over it. All answers are still in the units of x.
    years : float, optional
        The time observed, in place of `rate`. The rate is then the count over it, and its error enters the band.
    **options
        The method's own, such as `orders`, or the `prior` of a blend. docs/historic.md has those of Bulletin 17C.

    Returns
    -------
    Fit

    Raises
    ------
    FreqError
        If the model cannot be fitted. The message says why, and what to try.

    Examples
    --------
    >>> peaks = [310, 455, 290, 620, 380, 505, 720, 340, 410, 950]
    >>> round(fit(peaks, "ll2", "gm", orders=(-0.5, 0.5)).return_level(100))
    1169
    """
    tail, rate, named = given(tail), given(rate), given(method)
    by_bulletin = isinstance(named, str) and named.lower() == "ema"
    if isinstance(x, Chronology) or (by_bulletin and isinstance(x, Record | Dataset)):
        if tail not in (None, "upper") or rate not in (None, 1) or threshold is not None or years is not None:
            raise FreqError("A chronology holds one flood a year, so leave out tail, rate, threshold and years.")
        return _of_chronology(x if isinstance(x, Chronology) else chronology(x), dist, named, options)
    context = context_of(x, tail, rate, threshold, years)
    if by_bulletin and named_model(dist, named, {}):
        return _by_bulletin(context, options)
    return fit_model(context, named_model(dist, named, options), zeros, may_borrow(dist))


def _is_left_open(dist: Any) -> bool:
    return isinstance(dist, str) and dist.lower() in (AUTO, OWN)


def named_model(dist: Any, method: Any, options: dict[str, Any]) -> Model | None:
    """The model that these arguments name, by L-moments if the method is None. None is the suggested one."""
    if not _is_left_open(dist):
        return Model.of(dist, "lmom" if method is None else method, options)
    if method is not None or any(value is not None for value in options.values()):
        raise FreqError("The suggested model brings its own method. Name a family, or leave out method and options.")
    return None


@quiet
def fit_model(context: Context, model: Model | None, zeros: str = "auto", borrow: bool = True) -> Fit:
    """`fit`, for values and a model that are already checked. None is the suggested model."""
    if model is None:
        model, reason = suggestion_for(context, borrow)
        context = context._replace(notes=(Note.info("suggested", reason), *context.notes))
    if model.prior:
        return BlendedFit(model, context, zeros)
    if model == BULLETIN:
        return _by_bulletin(context, {})
    try:
        return SampleFit(solved(model, context, zeros), context)
    except FreqError:
        if dries_up(context, model, zeros):
            return DryFit(model, context)
        raise


@quiet
def fit_chronology(floods: Chronology, model: Model, options: dict[str, Any], sample: Sample | None = None) -> Fit:
    """`fit`, for a model that is already checked. `sample` is the one that the chronology was made from, if any."""
    if floods.has_history and not uses_history(model):
        raise FreqError(
            f"{model.label} cannot use historic floods or intervals. Use Bulletin 17C (lp3, ema), or maximum "
            f"likelihood (ml) with {', '.join(FAMILIES_WITH_HISTORY)}; or fit the gauged values alone."
        )
    made_from = sample
    if any(note.code == "excluded_peaks" for note in floods.notes):
        sample = None  # so that the screening does not judge peaks that the fit leaves out
    try:
        sample = sample or with_estimates_of(gauged_sample(floods), made_from)
    except FreqError as error:
        raise with_peaks_left_out(str(error), floods.notes) from None
    context = context_of(sample)._replace(notes=floods.notes)
    try:
        if model == BULLETIN:
            return BulletinFit(floods, context, options)
        return LikelihoodFit(model, floods, context) if floods.has_history else gauged_fit(floods, model, made_from)
    except TooFewPeaks as error:
        raise with_peaks_left_out(error.shortfall, floods.notes, error.way_out) from None


def _by_bulletin(context: Context, options: dict[str, Any]) -> Fit:
    """Of values that were all gauged."""
    if context.recurrence != Recurrence() or context.threshold is not None or not context.independent:
        raise FreqError("Bulletin 17C needs one maximum a year. Choose annual maxima, or another method.")
    sample, values = context.sample, context.values.tolist()
    years = years_from(sample.values.index).tolist() if sample else []
    years = years if len(set(years)) == len(values) else range(1, len(values) + 1)
    peaks = [(year, x, x) for year, x in zip(years, values, strict=True)]
    estimated = sample.added.index if sample else ()
    return BulletinFit(Chronology(peaks, (), notes=context.notes, estimated=estimated), context, options)


def _of_chronology(floods: Chronology, dist: Any, method: Any, options: dict[str, Any]) -> Fit:
    if _is_left_open(dist):
        named_model(dist, method, options)
        # Likelihood cannot explain years without a flood, and options show what was meant.
        dist = "lp3" if not years_of(floods).upper.all() or floods.options.get("regional_skew") else "gev"
    if method is None:
        method = "ema" if find_family(dist).code == "lp3" else "ml"
    model = Model.of(dist, method)
    return fit_chronology(floods, model if model == BULLETIN else Model.of(dist, method, options), options)
