"""The uniform distribution."""

from typing import ClassVar

import numpy as np

from freqcore.distributions.family import Family
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities


class Uniform(Family):
    """x(F) = α + (β − α)F, from α to β. It has no shape."""

    code, label = "uni", "Uniform"
    parameters: ClassVar = {"alpha": "lower bound", "beta": "upper bound"}
    methods = ("lmom", "mom", "ml")

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        return theta[0], theta[0] + theta[1]

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        return params[0], params[1] - params[0]

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return p.below

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        return Probabilities(np.clip(z, 0, 1))

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        return np.where((z >= 0) & (z <= 1), 0.0, -np.inf)
