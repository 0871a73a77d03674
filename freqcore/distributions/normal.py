"""The normal and the lognormal distributions."""

from typing import ClassVar

import numpy as np
from scipy import special

from freqcore.distributions.reduced import Bent, Exponentiated, NormalVariate, Plain
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.special import bend


class Normal(Plain):
    """x(F) = μ + σ·Φ⁻¹(F), on the whole line. It is symmetric and has no shape."""

    code, label = "nor", "Normal"
    parameters: ClassVar = {"mu": "mean", "sigma": "standard deviation"}
    methods = ("lmom", "mom", "ml")
    variate = NormalVariate()


class Lognormal(Bent):
    """x(F) = ξ + α(1 − exp(−k·Φ⁻¹(F)))/k, Hosking's generalized normal.

    With k < 0 the skew is positive and ξ + α/k is a lower bound. With k > 0 it is an upper bound.
    """

    code, label, aliases = "ln3", "Lognormal, 3 parameters", ("gno",)
    variate = NormalVariate()
    shape_limits = (-7.0, 7.0)

    def other_params(self, *theta: Value) -> dict[str, Value]:
        xi, alpha, k = theta
        return {"zeta": xi + alpha / k, "mu_y": np.log(-alpha / k), "sigma_y": -k} if np.all(k < 0) else {}

    def lmoments(self, count: int, *shapes: Value) -> Array:
        (k,) = shapes
        if count > 3:
            return super().lmoments(count, k)
        k = np.where(k == 0, 1e-50, k)
        l2 = np.exp(k * k / 2) * special.erf(k / 2) / k
        # τ3·erf(k/2) = 12·T(k/√2, 1/√3) − 1, with Owen's T; the series replaces it where that cancels.
        closed = (12 * special.owens_t(k / np.sqrt(2), 1 / np.sqrt(3)) - 1) / special.erf(k / 2)
        t3 = np.where(np.abs(k) < 0.003, -k * np.sqrt(3 / np.pi) / 2 * (1 - k * k / 18), closed)
        return np.concatenate([bend(-k / 2, k), l2, l2 * t3][:count], axis=-1)

    def product_moments(self, count: int, *shapes: Value) -> Array:
        (k,) = shapes
        excess, ratio = np.expm1(k * k), np.sqrt(special.exprel(k * k))
        w = 1 + excess
        moments = [bend(-k / 2, k), np.sqrt(w) * ratio, -k * ratio * (w + 2), w**4 + 2 * w**3 + 3 * w**2 - 3]
        return np.concatenate(moments[:count], axis=-1)


class ZeroBoundedLognormal(Exponentiated):
    """x(F) = exp(μ + σ·Φ⁻¹(F)), from 0 upwards. σ is positive, and a larger one is a heavier upper tail."""

    code, label = "ln2", "Lognormal, 2 parameters"
    parameters: ClassVar = {"mu": "mean of ln x", "sigma": "standard deviation of ln x"}
    methods = ("lmom", "gm", "mom", "ml")
    variate = NormalVariate()
    shape_limits = (0.0, 12.0)

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        return np.log(theta[1]), theta[2]

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        return 0.0, np.exp(params[0]), params[1]

    def lmoments(self, count: int, *shapes: Value) -> Array:
        (sigma,) = shapes
        moments = sigma * Lognormal().lmoments(count, -sigma)
        moments[..., 0] += 1
        return moments

    def log_power_mean(self, order: Value, shape: Value) -> Array:
        return order * shape * shape / 2
