"""The method of L-moments."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.estimator import Method
from freqcore.estimation.linear import Linear
from freqcore.moments.linear import lmoment_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities


class LMoments(Linear):
    def __init__(self, family: Family) -> None:
        super().__init__(family, family.moment_limits(1))
        self.count = len(family.parameters)
        self.level = np.eye(self.count)[0]
        self.form_name = "L-skewness" if family.located else "L-Cv"

    def weights(self, n: int) -> Array:
        return lmoment_weights(n, self.count)

    def weight_function(self, p: Probabilities) -> Array:
        return np.polynomial.legendre.legvander(p.below - p.above, self.count - 1)

    def standard(self, *shapes: Value) -> Array:
        return self.family.lmoments(self.count, *shapes)


METHOD = Method("lmom", "L-moments", LMoments)
