"""What speaks against one fit: its tests, the values that it rules out, and the other families."""

from typing import Literal, NamedTuple

import numpy as np

from freqcore.assessment.candidates import PLAUSIBLE, Field
from freqcore.assessment.fit_notes import unlikely_extreme
from freqcore.estimation.fitted import Fitted
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.goodness import p_values_of, tail_count
from freqcore.wording import figure

Level = Literal["good", "doubtful", "poor"]
LEVELS: tuple[Level, ...] = ("good", "doubtful", "poor")

USUAL_PERIODS = {"upper": 100.0, "lower": 10.0}

_MOST_TESTED = 5000
_STRONG, _WEAK = 0.01, 0.05  # p-values
_MATTERS = 0.10  # a long record rejects every family, so a misfit in the tail must also be this large
_APART, _FAR_APART = 1.3, 2.0  # ratios of design values
_BEYOND_BELIEF = 10  # times the largest value


class Fault(NamedTuple):
    """One thing that speaks against a fit. `code` is set where some kind of fit treats it apart."""

    level: Level
    reason: str
    code: str = ""


def worst(faults: list[Fault]) -> Level:
    return max((fault.level for fault in faults), key=LEVELS.index, default="good")


def judged_period(fitted: Fitted) -> float:
    """The return period at which families are compared: the customary one for each tail."""
    return max(USUAL_PERIODS[fitted.recurrence.tail], 10 / fitted.recurrence.rate)


def faults_of(fitted: Fitted, field: Field, counted: str = "year") -> list[Fault]:
    """`counted` is what a return period counts, in the singular."""
    return [
        *_tested(fitted),
        *misses_extreme(fitted),
        *_disagreement(fitted, field, counted),
        *too_large(fitted, counted),
    ]


def misses_extreme(fitted: Fitted) -> list[Fault]:
    """Whether the fit calls the record's most extreme value impossible, or very unlikely."""
    if ruled_out(fitted)[0]:
        return [_beyond_bound(fitted)]
    if (extreme := unlikely_extreme(fitted)) is None:
        return []
    return [
        Fault("doubtful", f"It makes the observed {figure(extreme)} very unlikely in a record this long.", "extreme")
    ]


def ruled_out(fitted: Fitted) -> tuple[int, int]:
    """How many values lie beyond the bound in the tail that matters, and at the other end."""
    low, high = fitted.family.quantile(Probabilities(np.array([0.0, 1.0])), fitted.theta)
    slack = 1e-12 * np.abs(fitted.sample[[0, -1]]).max()
    above, below = int((fitted.sample > high + slack).sum()), int((fitted.sample < low - slack).sum())
    return (above, below) if fitted.recurrence.tail == "upper" else (below, above)


def _ratio(first: float, second: float, fitted: Fitted) -> float:
    """Of two sizes. Values near zero, or on a scale with a datum, must not make it large."""
    middle = float(np.median(fitted.values))
    if fitted.floor == -np.inf:
        spread = float(np.std(fitted.values))
        return (abs(first - middle) + spread) / (abs(second - middle) + spread)
    margin = 0.2 * (middle or float(fitted.values.mean())) if fitted.recurrence.tail == "lower" else 0
    return (first + margin) / (second + margin) if second + margin else 1.0


def _p_values(fitted: Fitted) -> Array:
    """A glance settles most fits, and the rest get more replicates.

    The seed follows the record, in any unit. One fixed seed would give all records of a length the same Monte Carlo
    error, and so too many false alarms at some lengths.
    """
    x = fitted.sample
    seed = int(1e4 * (x.mean() - x[0]) / (x[-1] - x[0]))
    glance = p_values_of(fitted, 49, seed)[0]
    if glance[[0, 2, 3]].min() > 0.14:
        return glance
    return p_values_of(fitted, 399 if x.size < 500 else 199, seed)[0]


def _tested(fitted: Fitted) -> list[Fault]:
    n, upper = fitted.sample.size, fitted.recurrence.tail == "upper"
    if n > _MOST_TESTED:
        return [Fault("doubtful", f"The fit was not tested, since the sample has over {_MOST_TESTED:,} values.")]
    overall, _, light, heavy = _p_values(fitted)
    if np.isnan(overall):
        return [Fault("doubtful", "The fit could not be tested: most records simulated from it cannot be fitted.")]
    rarest = slice(-tail_count(n), None) if upper else slice(tail_count(n))
    expected = fitted.family.quantile(Probabilities(plotting_positions(n)[rarest]), fitted.theta)
    pairs = zip(np.maximum(fitted.origin + expected, fitted.floor), fitted.origin + fitted.sample[rarest], strict=True)
    matters = np.sqrt(np.mean(np.log([_ratio(*pair, fitted) for pair in pairs]) ** 2)) > _MATTERS
    faults, end = [], "largest" if upper else "smallest"
    if (tail := min(light, heavy)) <= _WEAK / 2:
        words = "falls short of" if light < heavy else "runs beyond"
        faults.append(
            Fault("poor" if tail <= _STRONG and matters else "doubtful", f"The curve {words} the {end} values.")
        )
    if overall <= _WEAK:
        level: Level = "poor" if overall <= _STRONG and matters and tail <= 4 * _WEAK else "doubtful"
        chance = "p ≈ 0.01 or less" if overall <= _STRONG else f"p ≈ {overall:.2f}"
        faults.append(Fault(level, f"A quick test of fit rejects it (Anderson-Darling, {chance})."))
    return faults


def _beyond_bound(fitted: Fitted) -> Fault:
    upper = fitted.recurrence.tail == "upper"
    bound = float(fitted.family.quantile(Probabilities(np.array(float(upper))), fitted.theta)) + fitted.origin
    extreme = fitted.values[-1 if upper else 0]
    # A right model's bound often falls just inside the record, so only a wide miss is damning.
    wide = abs(np.log(_ratio(extreme, bound, fitted))) > (0.15 if upper else 0.4)
    reason = (
        f"It calls anything {'above' if upper else 'below'} {figure(bound)} impossible, yet {figure(extreme)} was seen."
    )
    return Fault("poor" if wide else "doubtful", reason, "extreme")


def _disagreement(fitted: Fitted, field: Field, counted: str) -> list[Fault]:
    T = judged_period(fitted)
    p = fitted.recurrence.probabilities(T)
    others = [float(rival.fitted.level(p)) for rival in field.plausible if rival.fitted.model != fitted.model]
    if not others:
        return []
    value, low, high = float(fitted.level(p)), min(others), max(others)
    apart = [np.exp(abs(np.log(_ratio(value, other, fitted)))) for other in others]
    span = " to ".join(dict.fromkeys([figure(low, 3), figure(high, 3)]))
    reason = f"Its {T:,.3g}-{counted} value is {figure(value, 3)}, where other families that fit give {span}."
    if not low <= value <= high and min(apart) > _FAR_APART and field.behind(fitted) > PLAUSIBLE:
        return [Fault("poor", reason)]
    return [Fault("doubtful", reason)] if np.median(apart) > _APART else []


def too_large(fitted: Fitted, counted: str) -> list[Fault]:
    """Whether the design value is beyond belief, beside the largest value on record."""
    T, largest = judged_period(fitted), fitted.values[-1]
    value = float(fitted.level(fitted.recurrence.probabilities(T)))
    times = _ratio(value, largest, fitted)
    if fitted.recurrence.tail == "lower" or times < _BEYOND_BELIEF / 3:
        return []
    reason = f"Its {T:,.3g}-{counted} value is {figure(times, 2)} times the largest on record."
    return [Fault("doubtful" if times < _BEYOND_BELIEF else "poor", reason, "too_large")]
