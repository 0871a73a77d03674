"""The method of trimmed L-moments. A trim of (s, 0) gives Wang's LH-moments."""

import numpy as np

from freqcore.distributions.family import Family, Limits
from freqcore.estimation.estimator import Axis, Method, Pair
from freqcore.estimation.linear import Linear
from freqcore.moments.trimmed import Trim, checked_trim, trimmed_kernels, trimmed_moments, trimmed_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.quadrature import NODES


def trimmed_limits(family: Family, trim: Trim) -> Limits:
    """The shapes at which these trimmed L-moments can be computed.

    With t values trimmed from a tail, that tail needs only a moment of order 1/(1 + t). The factor 1.02 keeps the
    quadrature clear of the shape at which that becomes infinite.
    """
    return family.moment_limits(1.02 / (1 + trim[1]))[0], family.moment_limits(1.02 / (1 + trim[0]))[1]


class TrimmedLMoments(Linear):
    """Matches trimmed L-moments. `orders` says how many of the smallest and largest values have no weight."""

    slow_population = True

    def __init__(self, family: Family, orders: tuple[float, float]) -> None:
        self.trim = checked_trim(orders)
        super().__init__(family, trimmed_limits(family, self.trim))
        self.form_name = "trimmed L-skewness" if family.located else "trimmed L-Cv"
        self.count = len(family.parameters)
        self.level = np.eye(self.count)[0]

    @property
    def minimum_size(self) -> int:
        return super().minimum_size + sum(self.trim)

    def weights(self, n: int) -> Array:
        return trimmed_weights(n, self.count, self.trim)

    def weight_function(self, p: Probabilities) -> Array:
        return trimmed_kernels(p, self.count, self.trim)

    def standard(self, *shapes: Value) -> Array:
        return trimmed_moments(self.family.standard_quantile(NODES, *shapes), self.count, self.trim)


_HELP = "How many of the {} values of each subsample are left out. They then weigh less in the fit."
_CLASSICAL = "L-moments (0, 0)"
_PAIR = Pair(
    (
        Axis("trim_low", "Trim the smallest", _HELP.format("smallest"), 0.0, 6.0, 1.0, 1.0, (0.0, 6.0, 1.0)),
        Axis("trim_high", "Trim the largest", _HELP.format("largest"), 0.0, 4.0, 1.0, 1.0, (0.0, 4.0, 1.0)),
    ),
    {
        _CLASSICAL: (0.0, 0.0),
        "TL-moments (1, 1)": (1.0, 1.0),
        "TL-moments (0, 1)": (0.0, 1.0),
        "LH-moments (2, 0)": (2.0, 0.0),
        "LH-moments (4, 0)": (4.0, 0.0),
    },
    (_CLASSICAL,),
    unordered=False,
)
METHOD = Method("tlmom", "Trimmed L-moments", TrimmedLMoments, lambda family: _PAIR)
