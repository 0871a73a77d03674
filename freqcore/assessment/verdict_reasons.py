"""What speaks against one fit: its tests, the values that it rules out, and the other families."""

from typing import Any, Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from freqcore.assessment.candidates import PLAUSIBLE, Field
from freqcore.assessment.fit_notes import method_warnings, unlikely_extreme
from freqcore.estimation.fitted import Fitted
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.goodness import p_values_of, tail_count
from freqcore.wording import figure

Level = Literal["good", "doubtful", "poor"]
LEVELS: tuple[Level, ...] = ("good", "doubtful", "poor")

USUAL_PERIODS = {"upper": 100.0, "lower": 10.0}

USUAL_TABLE = (2.0, 5.0, 10.0, 25.0, 50.0, 100.0)

_MOST_TESTED = 5000
_STRONG, _WEAK = 0.01, 0.05  # p-values
_MATTERS = 0.10  # a long record rejects every family, so a misfit in the tail must also be this large
_APART, _FAR_APART = 1.3, 2.0  # ratios of design values
_BEYOND_BELIEF = 10  # times the largest value
# Of the median, added to low flows before their ratio is taken: at the period that is designed for, and otherwise.
_NARROW_MARGIN, _MARGIN = 0.03, 0.2


class Fault(NamedTuple):
    """One thing that speaks against a fit. Where a note says the same, the two have the same `code`."""

    level: Level
    reason: str
    code: str = ""


_TESTED: WeakKeyDictionary[Fitted, list[Fault]] = WeakKeyDictionary()


def worst(faults: list[Fault]) -> Level:
    return max((fault.level for fault in faults), key=LEVELS.index, default="good")


def judged_period(fitted: Fitted) -> float:
    """The return period that is customary for the tail."""
    return max(USUAL_PERIODS[fitted.recurrence.tail], 10 / fitted.recurrence.rate)


def judged_periods(fitted: Fitted) -> Array:
    """The rows of the usual table, which every verdict covers, and the customary period."""
    return np.union1d([T for T in USUAL_TABLE if T * fitted.recurrence.rate > 1], judged_period(fitted))


def faults_of(fitted: Fitted, field: Field, counted: str = "year") -> list[Fault]:
    """All that can be told without a band. `counted` is what a return period counts, in the singular."""
    return [
        *(_family_tested(fitted) if fitted.model.prior else _tested_once(fitted, field)),
        *misses_extreme(fitted),
        *too_large(fitted, counted),
        *disagreement(fitted, field, judged_periods(fitted), counted),
        *(Fault("doubtful", note.message, note.code) for note in method_warnings(fitted)),
    ]


def misses_extreme(fitted: Fitted) -> list[Fault]:
    """Whether the fit calls the record's most extreme value impossible, or very unlikely."""
    in_tail, _ = ruled_out(fitted)
    if in_tail:
        return [_beyond_bound(fitted)]
    if (extreme := unlikely_extreme(fitted)) is None:
        return []
    reason = f"It makes the observed {figure(extreme)} very unlikely in a record this long."
    return [Fault("doubtful", reason, "unlikely_extreme")]


def ruled_out(fitted: Fitted) -> tuple[int, int]:
    """How many values lie beyond the bound in the tail that matters, and at the other end."""
    low, high = fitted.family.quantile(Probabilities(np.array([0.0, 1.0])), fitted.theta)
    slack = 1e-12 * np.abs(fitted.sample[[0, -1]]).max()
    above, below = int((fitted.sample > high + slack).sum()), int((fitted.sample < low - slack).sum())
    return (above, below) if fitted.recurrence.tail == "upper" else (below, above)


def ratio(first: Value, second: Value, fitted: Fitted, margin: Value = _MARGIN) -> Any:
    """Of two sizes. Low flows near zero, or values on a scale with a datum, must not make it large."""
    values, added = fitted.values, np.zeros(())
    if fitted.floor == -np.inf:
        middle, spread = np.median(values), values.std()
        return (np.abs(first - middle) + spread) / (np.abs(second - middle) + spread)
    if fitted.recurrence.tail == "lower":
        added = margin * (np.median(values) or values.mean())
    return np.where(second + added == 0, 1.0, (first + added) / (second + added))[()]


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


def _family_tested(blend: Fitted) -> list[Fault]:
    """A blend is meant to miss its record a little, so its family is tested as the record alone would fit it."""
    if (alone := blend.unblended) is None:
        return [Fault("doubtful", "The family could not be tested, since the record alone has no fit.", "untested")]
    faults = [fault for fault in _tested(alone) if fault.code in ("test", "untested")]
    rejected = "Even fitted to this record alone, the family fails a quick test of fit (Anderson-Darling)."
    return [fault._replace(reason=rejected) if fault.code == "test" else fault for fault in faults]


def _tested_once(fitted: Fitted, field: Field) -> list[Fault]:
    """The tests are slow, and the suggestion has often made them already, on the candidate that this fit repeats."""
    for rival in (each.fitted for each in field.rivals if each.fitted.model == fitted.model):
        same_values = np.array_equal(rival.sample, fitted.sample) and rival.recurrence == fitted.recurrence
        if same_values and np.array_equal(rival.theta, fitted.theta):
            if rival not in _TESTED:
                _TESTED[rival] = _tested(rival)
            return _TESTED[rival]
    return _tested(fitted)


def _tested(fitted: Fitted) -> list[Fault]:
    n, upper = fitted.sample.size, fitted.recurrence.tail == "upper"
    if n > _MOST_TESTED:
        return [
            Fault("doubtful", f"The fit was not tested, since the sample has over {_MOST_TESTED:,} values.", "untested")
        ]
    overall, _, light, heavy = _p_values(fitted)
    if np.isnan(overall):
        return [
            Fault(
                "doubtful", "The fit could not be tested: most records simulated from it cannot be fitted.", "untested"
            )
        ]
    rarest = slice(-tail_count(n), None) if upper else slice(tail_count(n))
    expected = fitted.family.quantile(Probabilities(plotting_positions(n)[rarest]), fitted.theta)
    misses = ratio(np.maximum(fitted.origin + expected, fitted.floor), fitted.origin + fitted.sample[rarest], fitted)
    matters = np.sqrt(np.mean(np.log(misses) ** 2)) > _MATTERS
    faults, end = [], "largest" if upper else "smallest"
    if (tail := min(light, heavy)) <= _WEAK / 2:
        words, code = ("falls short of", "light_tail") if light < heavy else ("runs beyond", "heavy_tail")
        faults.append(
            Fault("poor" if tail <= _STRONG and matters else "doubtful", f"The curve {words} the {end} values.", code)
        )
    if overall <= _WEAK:
        level: Level = "poor" if overall <= _STRONG and matters and tail <= 4 * _WEAK else "doubtful"
        chance = "p ≈ 0.01 or less" if overall <= _STRONG else f"p ≈ {overall:.2f}"
        faults.append(Fault(level, f"A quick test of fit rejects it (Anderson-Darling, {chance}).", "test"))
    return faults


def _beyond_bound(fitted: Fitted) -> Fault:
    upper = fitted.recurrence.tail == "upper"
    bound = float(fitted.family.quantile(Probabilities(np.array(float(upper))), fitted.theta)) + fitted.origin
    extreme = fitted.values[-1 if upper else 0]
    # A right model's bound often falls just inside the record, so only a wide miss is damning.
    wide = abs(np.log(ratio(extreme, bound, fitted))) > (0.15 if upper else 0.4)
    reason = (
        f"It calls anything {'above' if upper else 'below'} {figure(bound)} impossible, yet {figure(extreme)} was seen."
    )
    return Fault("poor" if wide else "doubtful", reason, "outside_support")


def rival_values(fitted: Fitted, field: Field, periods: Array) -> Array:
    """The design values of the other plausible families, a row each."""
    p = fitted.recurrence.probabilities(periods)
    rivals = [rival.fitted for rival in field.plausible if rival.fitted.model != fitted.model]
    # The same family by another method is the last resort.
    others = [rival.level(p) for rival in [each for each in rivals if each.family is not fitted.family] or rivals]
    return np.reshape(others, (len(others), periods.size))


def span_of(values: Array) -> str:
    return " to ".join(dict.fromkeys([figure(values.min(), 3), figure(values.max(), 3)]))


def disagreement(fitted: Fitted, field: Field, periods: Array, counted: str) -> list[Fault]:
    """The row of the table at which the other plausible families are furthest from this fit, if they are far."""
    values, others = fitted.level(fitted.recurrence.probabilities(periods)), rival_values(fitted, field, periods)
    if not others.size:
        return []
    margins = np.where(periods <= judged_period(fitted), _NARROW_MARGIN, _MARGIN)
    apart = np.exp(np.abs(np.log(ratio(values, others, fitted, margins))))
    typical = np.median(apart, axis=0)
    far = (typical > _APART) | (apart.max(axis=0) > _FAR_APART)
    if not far.any():
        return []
    outside = (values < others.min(axis=0)) | (values > others.max(axis=0))
    poor = outside & (apart.min(axis=0) > _FAR_APART) & (field.behind(fitted) > PLAUSIBLE)
    row = max(np.flatnonzero(far), key=lambda row: (poor[row], periods[row] == judged_period(fitted), typical[row]))
    own = f"Its {periods[row]:,.7g}-{counted} value is {figure(values[row], 3)}"
    reason = f"{own}, where other families that fit give {span_of(others[:, row])}."
    return [Fault("poor" if poor[row] else "doubtful", reason, "apart")]


def too_large(fitted: Fitted, counted: str) -> list[Fault]:
    """Whether the design value is beyond belief, beside the largest value on record."""
    T, largest = judged_period(fitted), fitted.values[-1]
    value = float(fitted.level(fitted.recurrence.probabilities(T)))
    times = ratio(value, largest, fitted)
    if fitted.recurrence.tail == "lower" or times < _BEYOND_BELIEF / 3:
        return []
    reason = f"Its {T:,.3g}-{counted} value is {figure(times, 2)} times the largest on record."
    return [Fault("doubtful" if times < _BEYOND_BELIEF else "poor", reason, "too_large")]
