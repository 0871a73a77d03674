"""The method of product moments, on the values or on their logarithms."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.distributions.reduced import Exponentiated, Plain
from freqcore.estimation.estimator import Estimator, Method, Summary
from freqcore.estimation.logarithms import OnLogarithms
from freqcore.estimation.matching import Matching, intersect
from freqcore.moments.batch import Batch
from freqcore.moments.product import product_moments
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.quadrature import FINE_NODES
from freqcore.working import by_moments


class ProductMoments(Matching):
    """Matches the mean, the deviation and any skew; for a symmetric family, the kurtosis in place of the skew.

    `corrected` applies the usual small-sample factors.
    """

    def __init__(self, family: Family, corrected: bool = True) -> None:
        # Which of mean, standard deviation, skew and kurtosis are matched.
        self.used = [0, 1, 3 if family.symmetric else 2][: len(family.parameters)]
        self.count = self.used[-1] + 1
        super().__init__(family, intersect(family.product_limits(self.count), family.root_limits()))
        self.corrected = corrected
        self.form_name = ("coefficient of variation", "skew", "kurtosis")[self.count - 2]

    def summarise(self, batch: Batch) -> Summary:
        return self._reduce(product_moments(batch.values, self.corrected))

    def population(self, *shapes: Value) -> Summary:
        return self._reduce(self.family.product_moments(self.count, *shapes))

    def _reduce(self, moments: Array) -> Summary:
        mean, deviation = moments[..., 0], moments[..., 1]
        if not self.family.located:
            return Summary(0.0, mean, deviation / mean)
        return Summary(mean, deviation, moments[..., self.count - 1] if self.family.shape_count else None)

    def expected(self, location: float, scale: float, *shapes: Value) -> Array:
        mean, deviation, *ratios = self.family.product_moments(self.count, *shapes)
        return np.array([location + scale * mean, scale * deviation, *ratios])[self.used]

    def influence(self, *shapes: Value) -> Array:
        mean, deviation, *ratios = self.family.product_moments(self.count, *(np.array([shape]) for shape in shapes))
        skew, kurtosis = [*ratios, 0, 0][:2]
        u = (self.family.standard_quantile(FINE_NODES, *shapes) - mean) / deviation
        columns = [
            deviation * u,
            deviation * u**2 / 2,
            u**3 - 3 * u - 1.5 * skew * u**2,
            u**4 - 4 * skew * u - 2 * kurtosis * u**2,
        ]
        return np.stack(columns, axis=1)[:, self.used]


def _log_moments(family: Exponentiated) -> Estimator:
    return OnLogarithms(family, ProductMoments(Plain(family.variate), corrected=False))


METHOD = Method("mom", "Product moments", ProductMoments, steps=by_moments.STEPS)
LOG_METHOD = Method("logmom", "Moments of logarithms", _log_moments, steps=by_moments.LOG_STEPS)
