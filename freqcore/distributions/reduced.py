"""Reduced variates y, and the three ways in which families are made from them.

Plain: z = y. Bent: z = (1 − exp(−ky))/k, Hosking's form. Exponentiated: z = exp(sy).
"""

from typing import ClassVar

import numpy as np
from scipy import special

from freqcore.distributions.family import HOSKING_SIGN, DensityTerms, Family, ZeroBounded
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.special import bend, log_remainder, unbend


class Variate:
    """A distribution with no parameters, such as the standard normal, from which families are made."""

    def quantile(self, p: Probabilities) -> Array:
        raise NotImplementedError

    def cdf(self, y: Array) -> Probabilities:
        raise NotImplementedError

    def log_density(self, y: Array) -> tuple[Array, Array, Array]:
        """The log density and its first two derivatives."""
        raise NotImplementedError


class GumbelVariate(Variate):
    """y = −ln(−ln F)."""

    def quantile(self, p: Probabilities) -> Array:
        return p.gumbel

    def cdf(self, y: Array) -> Probabilities:
        return Probabilities.from_log_below(-np.exp(-y))

    def log_density(self, y: Array) -> tuple[Array, Array, Array]:
        curvature = -np.exp(-y)
        return curvature - y, -1 - curvature, curvature


class ReversedGumbelVariate(GumbelVariate):
    """y = ln(−ln(1 − F)), the Gumbel for minima."""

    def quantile(self, p: Probabilities) -> Array:
        return -p.flipped.gumbel

    def cdf(self, y: Array) -> Probabilities:
        return super().cdf(-y).flipped

    def log_density(self, y: Array) -> tuple[Array, Array, Array]:
        value, slope, curvature = super().log_density(-y)
        return value, -slope, curvature


class LogisticVariate(Variate):
    """y = ln(F/(1 − F))."""

    def quantile(self, p: Probabilities) -> Array:
        return p.logit

    def cdf(self, y: Array) -> Probabilities:
        return Probabilities.from_logit(y)

    def log_density(self, y: Array) -> tuple[Array, Array, Array]:
        negative = -np.abs(y)
        total = 1 + np.exp(negative)
        size = 2 / total - 1
        return negative - 2 * np.log(total), np.copysign(size, -y), (size * size - 1) / 2


class NormalVariate(Variate):
    """y = Φ⁻¹(F), the standard normal."""

    def quantile(self, p: Probabilities) -> Array:
        return p.normal

    def cdf(self, y: Array) -> Probabilities:
        return Probabilities(special.ndtr(y), special.ndtr(-y))

    def log_density(self, y: Array) -> tuple[Array, Array, Array]:
        return -(y * y + np.log(2 * np.pi)) / 2, -y, np.full_like(y, -1)


class ExponentialVariate(Variate):
    """y = −ln(1 − F)."""

    def quantile(self, p: Probabilities) -> Array:
        return -p.log_above

    def cdf(self, y: Array) -> Probabilities:
        return Probabilities.from_log_below(-np.maximum(y, 0)).flipped

    def log_density(self, y: Array) -> tuple[Array, Array, Array]:
        return np.where(y < 0, -np.inf, -y), np.full_like(y, -1), np.zeros_like(y)


class Plain(Family):
    """A family with no shape: x = ξ + αy, for a reduced variate y."""

    variate: Variate
    parameters: ClassVar = {"xi": "location", "alpha": "scale"}

    def __init__(self, variate: Variate | None = None) -> None:
        if variate is not None:
            self.variate = variate

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return self.variate.quantile(p)

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        return self.variate.cdf(z)

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        return self.variate.log_density(z)[0]

    def density_terms(self, z: Array, *shapes: Value) -> DensityTerms:
        return DensityTerms(*self.variate.log_density(z))


class Bent(Family):
    """Hosking's three-parameter form: x = ξ + α(1 − exp(−ky))/k, for a reduced variate y. At k = 0 it is `Plain`."""

    variate: Variate
    parameters: ClassVar = {"xi": "location", "alpha": "scale", "k": "shape"}
    methods: tuple[str, ...] = ("lmom", "tlmom", "lqmom", "mom", "ml", "blend")
    convention = HOSKING_SIGN

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return bend(self.variate.quantile(p), *shapes)

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        return self.variate.cdf(unbend(z, *shapes))

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        (k,) = shapes
        y = unbend(z, k)
        return np.where(np.isfinite(y), k * y + self.variate.log_density(y)[0], -np.inf)

    def density_terms(self, z: Array, *shapes: Value) -> DensityTerms:
        (k,) = shapes
        u = z * -k
        ratio, ratio_slope, ratio_curvature = log_remainder(u, 1, derivatives=2)
        square = z * z
        y, y_z = z * ratio, 1 / (1 + u)  # y_z is the derivative of y by z, and so on
        y_k, y_kk = -square * ratio_slope, square * z * ratio_curvature
        value, slope, curvature = self.variate.log_density(y)
        slope = slope + k
        bent_curvature = curvature * y_k + 1
        return DensityTerms(
            value=value + k * y,
            z=slope * y_z,
            zz=(curvature + k * slope) * (y_z * y_z),
            k=slope * y_k + y,
            zk=(bent_curvature + slope * z * y_z) * y_z,
            kk=(bent_curvature + 1) * y_k + slope * y_kk,
        )


class Exponentiated(ZeroBounded):
    """x = scale·exp(sy), for a reduced variate y, so ln x is `Plain`. By default users see the shape as 1/s."""

    variate: Variate
    shape_limits = (0.0, 30.0)

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        return theta[1], 1 / theta[2]

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        return 0.0, params[0], 1 / params[1]

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return np.exp(shapes[0] * self.variate.quantile(p))

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        return self.variate.cdf(np.log(np.maximum(z, 0)) / shapes[0])

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        (s,) = shapes
        return self.variate.log_density(np.log(z) / s)[0] - np.log(s * z)
