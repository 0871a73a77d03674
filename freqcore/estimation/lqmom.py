"""The method of LQ-moments (Shabri & Jemain)."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.errors import FreqError, Note
from freqcore.estimation.estimator import Axis, Choice, Method, NoVariance, Pair
from freqcore.estimation.linear import Linear
from freqcore.moments.batch import Batch
from freqcore.moments.lq_moments import DEFAULT_ALPHA, DEFAULT_P, QUANTILE_ESTIMATORS, lq_weights, quantile_mix
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.working import by_lq_moments

_REMEDY = "The normalized kernel and linear interpolation do not depend on the datum."


class LQMoments(Linear):
    """Matches LQ-moments: L-moments with each expected value replaced by a weighted mean of three quantiles.

    Those at `alpha` and 1 − `alpha` have the weight `p` each, and the median has the rest.
    """

    form_name = "LQ-skewness"

    def __init__(self, family: Family, p: float, alpha: float, quantile_estimator: str) -> None:
        if not 0 <= p <= 0.5 or not (1e-6 <= alpha <= 0.5 or p == 0):
            raise FreqError(
                f"LQ-moments need p from 0 to 0.5 and alpha above 0 and up to 0.5, not p = {p:g} and "
                f"alpha = {alpha:g}. The default is p = {DEFAULT_P}, alpha = {DEFAULT_ALPHA}."
            )
        super().__init__(family, family.shape_limits)
        self.p, self.alpha, self.quantile_estimator = p, alpha, quantile_estimator
        self.depends_on_datum = quantile_estimator == "wkq"
        self.slow_population = family.slow_quantile
        self.count = len(family.parameters)
        self.level = np.eye(self.count)[0]
        levels, self._mix = quantile_mix(p, alpha, self.count)
        self._levels = Probabilities(levels)

    def weights(self, n: int) -> Array:
        return lq_weights(n, self.p, self.alpha, self.quantile_estimator, self.count)

    def standard(self, *shapes: Value) -> Array:
        return self.family.standard_quantile(self._levels, *shapes) @ self._mix

    def covariance(self, theta: Array, sample: Array) -> Array:
        raise NoVariance(
            "There is no standard error: LQ-moments use quantiles near the ends of the record, where large-sample "
            "theory does not hold. A band by simulation still applies."
        )

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        if not self.depends_on_datum:
            return []
        normalized = LQMoments(self.family, self.p, self.alpha, "wkq-normalized").estimate(Batch(sample[None]))
        return self.datum_note(theta, normalized.theta[:, 0], sample, _REMEDY)

    def why_no_solution(self, sample: Array) -> str:
        hint = f" The weighted kernel can fail on values far from zero. {_REMEDY}"
        return super().why_no_solution(sample) + (hint if self.depends_on_datum else "")


_CLASSICAL = {"Median": (0.0, 0.5), "Trimean": (0.25, 0.25), "Gastwirth": (0.3, 1 / 3)}
_P_HELP = "The weight on each outer quantile; the median takes the rest."
_ALPHA_HELP = "Where the outer quantiles lie. A smaller α reaches further into the tails."
_PAIR = Pair(
    (
        Axis("p", "Weight p", _P_HELP, 0.0, 0.5, 0.05, DEFAULT_P, (0.0, 0.5, 0.05)),
        Axis("alpha", "Level α", _ALPHA_HELP, 0.01, 0.5, 0.01, DEFAULT_ALPHA, (0.02, 0.5, 0.02)),
    ),
    {"Shabri & Jemain": (DEFAULT_P, DEFAULT_ALPHA)} | _CLASSICAL,
    tuple(_CLASSICAL),
    keyword=None,
    unordered=False,
)
_ESTIMATOR = Choice(
    "quantile_estimator",
    "Quantile estimator",
    "The weighted kernel is the paper's, and depends on the datum; the others do not.",
    QUANTILE_ESTIMATORS,
)
METHOD = Method(
    "lqmom", "LQ-moments", LQMoments, lambda family: _PAIR, lambda family: (_ESTIMATOR,), by_lq_moments.STEPS
)
