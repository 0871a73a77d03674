"""The doubts that a user must hear about a fit."""

import numpy as np

from freqcore.errors import Note
from freqcore.estimation.estimator import NoVariance, Status
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.wording import figure

SHORT_RECORD = 10
UNLIKELY = 0.02
FAR_BEYOND = 3  # times the record's length


def fit_notes(fitted: Fitted) -> tuple[Note, ...]:
    """Doubts about a fit to a complete sample."""
    own = fitted.model.estimator.notes(fitted.theta, fitted.working_sample)
    checks = (_continuous, _excesses, _zeros, _fallback, _support, _unlikely_extreme, _short_record, _no_variance)
    return (*own, *(note for check in checks if (note := check(fitted))))


def method_warnings(fitted: Fitted) -> list[Note]:
    """Those of `fit_notes` which say that the method has not done what was asked of it."""
    notes = (*fitted.model.estimator.notes(fitted.theta, fitted.working_sample), _fallback(fitted))
    return [note for note in notes if note and note.severity == "warning"]


def curve_notes(fitted: Fitted) -> tuple[Note, ...]:
    """Doubts about the fitted distribution itself, whatever it was fitted to."""
    return tuple(note for check in (_negative_low_flow, _no_mean) if (note := check(fitted)))


def period_notes(fitted: Fitted, periods: Array, n: int) -> tuple[Note, ...]:
    """Doubts about the design values at these return periods, for a fit that rests on `n` values."""
    notes = []
    levels = fitted.quantile(fitted.recurrence.probabilities(periods))
    record = n / fitted.recurrence.rate
    if (periods > FAR_BEYOND * record).any():
        message = (
            f"At return periods over {FAR_BEYOND} times the record's length of {record:,.0f}, the values rest on the "
            "choice of family more than on the data."
        )
        notes.append(Note.info("extrapolation", message))
    if (negative := periods[levels < fitted.floor]).size and (reaches_zero := _negative_low_flow(fitted)):
        notes.append(reaches_zero)
    elif negative.size:
        floor = "the threshold" if fitted.origin else "zero"
        message = (
            f"The fitted curve lies below {floor} at return period {negative.min():,g}, though no observation does, "
            f"so the value is cut at {floor}. A family with its bound there avoids this."
        )
        notes.append(Note("negative_quantile", message))
    return tuple(notes)


def _continuous(fitted: Fitted) -> Note | None:
    if not fitted.continuous or fitted.recurrence.rate != 1:
        return None
    return Note(
        "continuous_record",
        "These values are a continuous record, not one a year: return periods count time steps, not years, and no "
        "band holds its level. For design values, fit its annual maxima, peaks or deficits.",
    )


def _excesses(fitted: Fitted) -> Note | None:
    if fitted.threshold is None:
        return None
    message = f"The parameters describe the excesses over {fitted.threshold:,.6g}"
    if fitted.family.positive:
        return Note.info("excesses", f"{message}, which is the distribution's lower bound.")
    return Note("free_bound", f"{message}, but this model estimates its own bound. The Pareto by L-moments does not.")


def _zeros(fitted: Fitted) -> Note | None:
    if not fitted.zeros:
        return None
    if fitted.origin:
        return Note.info("zeros", f"{fitted.zeros:,} peaks equal the threshold, and are given their own probability.")
    return Note(
        "zeros",
        f"{fitted.zeros:,} of {fitted.n:,} values are zero. The distribution is fitted to the positive values, and "
        f"zero is given a probability of {fitted.zero_share:.3g}. If these zeros stand for missing data, remove them.",
    )


def _fallback(fitted: Fitted) -> Note | None:
    if fitted.status != Status.FALLBACK:
        return None
    return Note(
        "fallback",
        f"No valid {fitted.family.label} distribution has this sample's moments, so the fit falls back to the "
        "generalized Pareto, which is a special case of it.",
    )


def _support(fitted: Fitted) -> Note | None:
    low, high = fitted.family.quantile(Probabilities(np.array([0.0, 1.0])), fitted.theta)
    slack = 1e-12 * np.abs(fitted.sample[[0, -1]]).max()
    sides = [
        f"{count:,} {side} bound of {figure(fitted.origin + bound)}"
        for count, side, bound in (
            ((fitted.sample < low - slack).sum(), "below its lower", low),
            ((fitted.sample > high + slack).sum(), "above its upper", high),
        )
        if count
    ]
    if not sides:
        return None
    return Note(
        "outside_support",
        f"Observations lie outside the fitted distribution's support, which calls them impossible: "
        f"{' and '.join(sides)}. If that is the tail you design for, choose another family or method.",
    )


def unlikely_extreme(fitted: Fitted) -> float | None:
    """The record's most extreme value, if the fit allows it but makes it very unlikely."""
    upper = fitted.recurrence.tail == "upper"
    extreme = fitted.sample[-1 if upper else 0]
    p = fitted.family.cdf(np.array(extreme), fitted.theta)
    chance = -np.expm1(fitted.sample.size * (p.log_below if upper else p.log_above))
    if not chance < UNLIKELY or (chance == 0 and _support(fitted)):
        return None
    return float(fitted.origin + extreme)


def _unlikely_extreme(fitted: Fitted) -> Note | None:
    if (extreme := unlikely_extreme(fitted)) is None:
        return None
    return Note(
        "unlikely_extreme",
        f"By this fit, fewer than {UNLIKELY:.0%} of records this long would hold a value as extreme as the observed "
        f"{figure(extreme)}. Its tail is probably too light: check that value, and compare "
        "other families.",
    )


def _negative_low_flow(fitted: Fitted) -> Note | None:
    if fitted.recurrence.tail != "lower" or fitted.floor != 0 or fitted.zeros:
        return None
    period = fitted.recurrence.period(fitted.cdf(np.zeros(())))
    if period > 1000:
        return None
    return Note(
        "negative_quantile",
        f"The curve reaches zero at a return period of {period:.3g}, and values are given as zero "
        "beyond it. If the stream never runs dry, choose a family bounded at zero.",
    )


def _short_record(fitted: Fitted) -> Note | None:
    if fitted.sample.size >= SHORT_RECORD:
        return None
    return Note("short_record", f"The fit rests on only {fitted.sample.size} values. Treat it as a rough guide.")


def _no_mean(fitted: Fitted) -> Note | None:
    if fitted.family.has_mean(*fitted.theta[2:]):
        return None
    return Note("no_mean", "The fitted tail is so heavy that the distribution has no mean. Check for a stray value.")


def _no_variance(fitted: Fitted) -> Note | None:
    try:
        fitted.covariance  # noqa: B018
    except NoVariance as reason:
        return Note.info("no_variance", str(reason))
    return None
